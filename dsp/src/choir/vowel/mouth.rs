//! How the vowel and the size of the tract move, sample by sample.
//!
//! Retuning every resonator is dear, so it happens only when the mouth has moved far enough to matter: once
//! a tick at rest, a few times in a slow sweep, and on every sample at audio rate.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;
use crate::blocks::units::{semitones_to_ratio, within};
use crate::choir::ChainSettings;
use crate::choir::clock::Stretch;

const LAST_VOWEL: f32 = 4.0;

/// About as fast as a tongue can go.
const MOVE_SECONDS: f32 = 0.04;

/// The step at which resonators are retuned, in vowels. It moves no formant by more than 3 Hz.
const FINEST_STEP: f32 = 0.002;

/// A change of scale moves the upper formants about as far as this many vowels move the second.
const VOWELS_PER_SCALE: f32 = 3.0;

/// Faster modulation than this is heard as a timbre, whose loudness is not steered from moment to moment.
const SYLLABLE_HZ: f32 = 20.0;

/// The shape that every mouth holds.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::choir) struct Pose {
    /// 0 to 4, through A, E, I, O and U.
    pub vowel: f32,
    /// The ratio by which the Formant control raises every resonance.
    pub scale: f32,
}

/// Some frames of a stretch that share a pose.
#[derive(Clone, Debug)]
pub(in crate::choir) struct Hold {
    pub frames: Range<usize>,
    pub pose: Pose,
    /// False if the pose only goes on from the last stretch.
    pub is_new: bool,
}

pub(in crate::choir) struct Mouth {
    sample_rate: f32,
    vowel: Ramp,
    depth: Ramp,
    scale: Ramp,
    rate_hz: f32,
    /// The modulation's phase, from 0 to 1.
    turns: f64,
    pose: Pose,
    holds: Vec<Hold>,
}

impl Mouth {
    pub(in crate::choir) fn new(sample_rate: f32) -> Self {
        let [vowel, depth, scale] = [0.0, 0.0, 1.0].map(|value| Ramp::new(value, MOVE_SECONDS, sample_rate));
        let holds = Vec::with_capacity(MAX_CHUNK);
        Self { sample_rate, vowel, depth, scale, rate_hz: 0.0, turns: 0.0, pose: Pose::default(), holds }
    }

    pub(in crate::choir) fn set(&mut self, settings: &ChainSettings) {
        self.vowel.aim(within(settings.vowel, 0.0, LAST_VOWEL));
        self.depth.aim(within(settings.vowel_depth, 0.0, 1.0));
        self.scale.aim(semitones_to_ratio(within(settings.formant_semitones, -12.0, 12.0)));
        self.rate_hz = within(settings.vowel_rate_hz, 0.05, 2000.0).min(0.25 * self.sample_rate);
    }

    pub(in crate::choir) fn reset(&mut self) {
        [&mut self.vowel, &mut self.depth, &mut self.scale].into_iter().for_each(Ramp::settle);
        self.turns = 0.0;
        self.pose = self.swung(1.0);
    }

    /// Moves through a stretch, and cuts it into [`holds`](Self::holds).
    pub(in crate::choir) fn advance(&mut self, stretch: &Stretch) {
        self.holds.clear();
        let is_still = self.depth.value() == 0.0
            && ![&self.vowel, &self.depth, &self.scale].into_iter().any(Ramp::is_moving);
        for frame in 0..if is_still { 1 } else { stretch.frames() } {
            let pose = self.step();
            let moved = (pose.vowel - self.pose.vowel).abs()
                + VOWELS_PER_SCALE * (pose.scale - self.pose.scale).abs();
            let is_new = moved > FINEST_STEP || (frame == 0 && stretch.starts_on_tick());
            if is_new {
                self.pose = pose;
            }
            if is_new || frame == 0 {
                if let Some(last) = self.holds.last_mut() {
                    last.frames.end = frame;
                }
                self.holds.push(Hold { frames: frame..stretch.frames(), pose: self.pose, is_new });
            }
        }
    }

    pub(in crate::choir) fn holds(&self) -> &[Hold] {
        &self.holds
    }

    pub(in crate::choir) fn pose(&self) -> Pose {
        self.pose
    }

    /// The pose that loudness is judged at: the present one, or the middle of a fast modulation.
    pub(in crate::choir) fn heard_pose(&self) -> Pose {
        self.swung(1.0 / (1.0 + (self.rate_hz / SYLLABLE_HZ).powi(4)))
    }

    fn step(&mut self) -> Pose {
        for ramp in [&mut self.vowel, &mut self.depth, &mut self.scale] {
            ramp.advance(1);
        }
        if self.depth.value() > 0.0 {
            self.turns += f64::from(self.rate_hz / self.sample_rate);
            self.turns -= f64::from(self.turns >= 1.0);
        }
        self.swung(1.0)
    }

    /// Depth pulls the vowel towards a point that swings from A to U, so it never meets an end and sticks.
    fn swung(&self, swing: f32) -> Pose {
        let (mut vowel, depth) = (self.vowel.value(), self.depth.value());
        if depth > 0.0 {
            let pull = 0.5 * LAST_VOWEL * (1.0 - swing * ((TAU * self.turns) as f32).cos());
            vowel += depth * (pull - vowel);
        }
        Pose { vowel, scale: self.scale.value() }
    }
}
