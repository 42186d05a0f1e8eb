//! Keeps a voice as loud as the input.
//!
//! New harmonics fall on other parts of the formants than the singer's did, so overlap-add alone can be
//! many decibels off, either way.

use fearless_simd::Simd;

use super::tape::{Stretch, dot};
use super::{STEP, Step};
use crate::blocks::units::flushed;

/// Each of the two poles that smooth a power. Together they take a bass's pulses 30 dB down.
const SMOOTHING_SECONDS: f32 = 0.015;
/// 12 dB either way.
const MAX_GAIN: f32 = 4.0;
/// Grains whose formants move with the pitch lose little. If they seem to, the slow ones are merely late.
const MAX_GAIN_RESAMPLED: f32 = 1.25;
/// The most that the gain may exceed what the first pole alone asks for, so that a sudden sound is not loud.
const MAX_OVERSHOOT: f32 = 1.25;
/// −140 dB. Below it the gain goes to 1.
const ENERGY_FLOOR: f32 = 1e-14 * STEP as f32;

/// A signal's energy in a step, after one pole and after both.
#[derive(Clone, Copy, Debug)]
pub(super) struct Meter {
    pole: f32,
    energy: [f32; 2],
}

impl Meter {
    pub(super) fn new(sample_rate: f32) -> Self {
        Self { pole: 1.0 - (-(STEP as f32) / (SMOOTHING_SECONDS * sample_rate)).exp(), energy: [0.0; 2] }
    }

    pub(super) fn reset(&mut self) {
        self.energy = [0.0; 2];
    }

    #[inline(always)]
    pub(super) fn measure<S: Simd>(&mut self, simd: S, step: Stretch) {
        let mut energy = dot(simd, step, step);
        for smoothed in &mut self.energy {
            *smoothed = flushed(*smoothed + self.pole * (energy - *smoothed));
            energy = *smoothed;
        }
    }
}

pub(super) struct Leveller {
    meter: Meter,
    max_gain: f32,
    share: f32,
    gain: f32,
}

impl Leveller {
    /// For a voice that starts now.
    pub(super) fn new(input: &Meter) -> Self {
        Self { meter: *input, max_gain: MAX_GAIN, share: 1.0, gain: 1.0 }
    }

    /// Says whether the voice's formants move by just as much as its pitch.
    pub(super) fn expect_resampled(&mut self, resampled: bool) {
        self.max_gain = if resampled { MAX_GAIN_RESAMPLED } else { MAX_GAIN };
    }

    /// Brings a step to a `share` of the input's amplitude.
    #[inline(always)]
    pub(super) fn process<S: Simd>(&mut self, simd: S, step: &mut Step, input: &Meter, share: f32) {
        self.meter.measure(simd, [&step[0], &step[1]]);
        let gain = |pole: usize| {
            ((input.energy[pole] + ENERGY_FLOOR) / (self.meter.energy[pole] + ENERGY_FLOOR)).sqrt()
        };
        let gain = gain(1).min(MAX_OVERSHOOT * gain(0)).clamp(1.0 / MAX_GAIN, self.max_gain);
        self.share += self.meter.pole * (share - self.share);
        let from = std::mem::replace(&mut self.gain, gain * self.share);
        let slope = (self.gain - from) / STEP as f32;
        for channel in step {
            (1..).zip(channel).for_each(|(n, sample)| *sample *= from + slope * n as f32);
        }
    }
}
