//! The octave below each note: a sine that follows the mean pitch and the level of the note's singers.
//!
//! One for each singer would beat, and the bass would drop out at each null.

use std::f32::consts::SQRT_2;

use fearless_simd::Simd;

use super::allocator::PARTS;
use super::singer::SingerFrame;
use crate::blocks::lanes::{LANES, Lanes};
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;
use crate::blocks::ranges;
use crate::choir::FULL_SUB;
use crate::choir::clock::{Clock, Lerp, Phase, Segment};

const FADE_SECONDS: f32 = 0.03;

/// The tones under eight notes.
#[derive(Clone, Copy, Debug, Default)]
struct Tones {
    phase: Phase,
    gains: [Lerp; 2],
    /// Sums over the singers of this tick: the power on each side, and pitch times power.
    powers: [Lanes; 2],
    weighed_hz: Lanes,
}

pub(super) struct SubOctave {
    tick_seconds: f32,
    amount: Ramp,
    tones: [Tones; PARTS / LANES],
}

impl SubOctave {
    pub(super) fn new(clock: &Clock) -> Self {
        Self {
            tick_seconds: clock.tick_seconds(),
            amount: Ramp::new(0.0, FADE_SECONDS, 1.0 / clock.tick_seconds()),
            tones: Default::default(),
        }
    }

    pub(super) fn set(&mut self, amount: f32) {
        self.amount.aim(SQRT_2 * FULL_SUB * ranges::FRACTION.clamp(amount));
    }

    pub(super) fn reset(&mut self) {
        self.amount.settle();
        self.tones = Default::default();
    }

    /// Adds one singer of a part.
    pub(super) fn add(&mut self, part: usize, frame: &SingerFrame, voicing: f32) {
        let (tones, lane) = (&mut self.tones[part / LANES], part % LANES);
        for (powers, gain) in tones.powers.iter_mut().zip(frame.gains.map(|gain| gain * voicing)) {
            powers[lane] += gain * gain;
            tones.weighed_hz[lane] += gain * gain * frame.pitch_hz;
        }
    }

    /// Starts a new tick, once every singer has been added.
    pub(super) fn start_tick(&mut self) {
        let amount = self.amount.advance(1);
        for tones in &mut self.tones {
            let (powers, weighed_hz) =
                (std::mem::take(&mut tones.powers), std::mem::take(&mut tones.weighed_hz));
            let power = powers[0] + powers[1];
            if (amount == 0.0 || power == Lanes::ZERO) && tones.gains.iter().all(Lerp::is_zero) {
                continue;
            }
            // A tone whose singers have all stopped keeps its pitch as it fades.
            let pitch_hz = (weighed_hz + tones.phase.speed() * (1e-12 / self.tick_seconds)) / (power + 1e-12);
            tones.phase.ramp_to(pitch_hz * self.tick_seconds);
            for (gain, power) in tones.gains.iter_mut().zip(powers) {
                gain.ramp_to(power.sqrt() * amount);
            }
        }
    }

    /// Adds a segment to two channels, rounded up to whole vectors. The lanes run along time, so a tone that is
    /// silent costs nothing.
    #[inline(always)]
    pub(super) fn render(
        &self,
        simd: impl Simd,
        segment: &Segment,
        [left, right]: &mut [[f32; MAX_CHUNK]; 2],
    ) {
        let vectors = segment.frames().div_ceil(LANES);
        for tones in self.tones.iter().filter(|tones| !tones.gains.iter().all(Lerp::is_zero)) {
            for lane in 0..LANES {
                let gains = [tones.gains[0].broadcast(lane), tones.gains[1].broadcast(lane)];
                if gains.iter().all(Lerp::is_zero) {
                    continue;
                }
                let phase = tones.phase.broadcast(lane);
                let channels = left.as_chunks_mut().0.iter_mut().zip(right.as_chunks_mut().0);
                for (vector, (left, right)) in channels.enumerate().take(vectors) {
                    let progress = segment.progress_from(vector * LANES);
                    let tone = phase.octave_below(simd, progress);
                    *left = tone.mul_add(simd, gains[0].quick_at(simd, progress), Lanes(*left)).0;
                    *right = tone.mul_add(simd, gains[1].quick_at(simd, progress), Lanes(*right)).0;
                }
            }
        }
    }
}
