//! Smoothing and modulation of the vowel and the formant shift.
//!
//! Retuning every resonator is costly, so it happens only when the vowel has moved far enough: once a tick at
//! rest, a few times in a slow sweep, and on every sample at audio rate.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;
use crate::blocks::ranges;
use crate::blocks::units::semitones_to_ratio;
use crate::choir::ChainSettings;
use crate::choir::clock::Segment;

/// Smooths Vowel, Vowel Depth and Formant. A chosen value, about as long as a formant transition in speech.
const MOVE_SECONDS: f32 = 0.04;

/// The step at which resonators are retuned, in vowels. It moves no formant by more than 3 Hz.
const FINEST_STEP: f32 = 0.002;

/// A change of scale moves the upper formants about as far as this many vowels move the second.
const VOWELS_PER_SCALE: f32 = 3.0;

/// Faster modulation than this is heard as a timbre, whose loudness is not steered from moment to moment.
const SYLLABLE_HZ: f32 = 20.0;

/// The vowel and formant shift that all singers share.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::choir) struct VowelState {
    /// 0 to 4, through A, E, I, O and U.
    pub vowel: f32,
    /// The ratio by which the Formant control raises every resonance.
    pub scale: f32,
}

/// Some frames of a segment that share a state.
#[derive(Clone, Debug)]
pub(in crate::choir) struct VowelSpan {
    pub frames: Range<usize>,
    pub state: VowelState,
    /// False if the state only goes on from the last segment.
    pub is_new: bool,
}

pub(in crate::choir) struct VowelModulator {
    sample_rate: f32,
    vowel: Ramp,
    depth: Ramp,
    scale: Ramp,
    rate_hz: f32,
    /// The modulation's phase, from 0 to 1.
    turns: f64,
    state: VowelState,
    spans: Vec<VowelSpan>,
}

impl VowelModulator {
    pub(in crate::choir) fn new(sample_rate: f32) -> Self {
        let [vowel, depth, scale] = [0.0, 0.0, 1.0].map(|value| Ramp::new(value, MOVE_SECONDS, sample_rate));
        let spans = Vec::with_capacity(MAX_CHUNK);
        Self {
            sample_rate,
            vowel,
            depth,
            scale,
            rate_hz: 0.0,
            turns: 0.0,
            state: VowelState::default(),
            spans,
        }
    }

    pub(in crate::choir) fn set(&mut self, settings: &ChainSettings) {
        self.vowel.aim(ranges::VOWEL.clamp(settings.vowel));
        self.depth.aim(ranges::FRACTION.clamp(settings.vowel_depth));
        self.scale.aim(semitones_to_ratio(ranges::FORMANT_SEMITONES.clamp(settings.formant_semitones)));
        self.rate_hz = ranges::VOWEL_RATE_HZ.clamp(settings.vowel_rate_hz).min(0.25 * self.sample_rate);
    }

    pub(in crate::choir) fn reset(&mut self) {
        [&mut self.vowel, &mut self.depth, &mut self.scale].into_iter().for_each(Ramp::settle);
        self.turns = 0.0;
        self.state = self.modulated(1.0);
    }

    /// Moves through a segment, and cuts it into [`spans`](Self::spans).
    pub(in crate::choir) fn advance(&mut self, segment: &Segment) {
        self.spans.clear();
        let is_still = self.depth.value() == 0.0
            && ![&self.vowel, &self.depth, &self.scale].into_iter().any(Ramp::is_moving);
        for frame in 0..if is_still { 1 } else { segment.frames() } {
            let state = self.step();
            let moved = (state.vowel - self.state.vowel).abs()
                + VOWELS_PER_SCALE * (state.scale - self.state.scale).abs();
            let is_new = moved > FINEST_STEP || (frame == 0 && segment.starts_on_tick());
            if is_new {
                self.state = state;
            }
            if is_new || frame == 0 {
                if let Some(last) = self.spans.last_mut() {
                    last.frames.end = frame;
                }
                self.spans.push(VowelSpan { frames: frame..segment.frames(), state: self.state, is_new });
            }
        }
    }

    pub(in crate::choir) fn spans(&self) -> &[VowelSpan] {
        &self.spans
    }

    pub(in crate::choir) fn state(&self) -> VowelState {
        self.state
    }

    /// The vowel that the makeup gain is computed for: the present one, or the middle of a fast modulation.
    pub(in crate::choir) fn mean_state(&self) -> VowelState {
        self.modulated(1.0 / (1.0 + (self.rate_hz / SYLLABLE_HZ).powi(4)))
    }

    fn step(&mut self) -> VowelState {
        for ramp in [&mut self.vowel, &mut self.depth, &mut self.scale] {
            ramp.advance(1);
        }
        if self.depth.value() > 0.0 {
            self.turns += f64::from(self.rate_hz / self.sample_rate);
            self.turns -= f64::from(self.turns >= 1.0);
        }
        self.modulated(1.0)
    }

    /// Depth pulls the vowel towards a point that swings from A to U, so it never needs clamping.
    fn modulated(&self, swing: f32) -> VowelState {
        let (mut vowel, depth) = (self.vowel.value(), self.depth.value());
        if depth > 0.0 {
            let pull = 0.5 * ranges::VOWEL.max * (1.0 - swing * ((TAU * self.turns) as f32).cos());
            vowel += depth * (pull - vowel);
        }
        VowelState { vowel, scale: self.scale.value() }
    }
}
