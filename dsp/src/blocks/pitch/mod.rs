//! A causal pitch tracker for one voice or instrument.
//!
//! ```text
//! input → decimator → NCCF → peak picking → voicing decision
//! ```
//!
//! The method is the normalised cross-correlation function (NCCF) of D. Talkin, "A robust algorithm for
//! pitch tracking (RAPT)", 1995, over the newest 16 ms, and without RAPT's look-ahead.

mod decimator;
mod nccf;
mod picker;
#[cfg(test)]
mod tests;

use super::simd::{Cpu, vectorized};
use super::units::supported_rate;
use decimator::Decimator;
use nccf::{HOP, Nccf};
use picker::Picker;

/// One estimate of a [`PitchTracker`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pitch {
    /// The fundamental. Through consonants and silence it stays at the last voiced value.
    pub hz: f32,
    /// Whether the sound has a pitch now.
    pub voiced: bool,
}

impl Pitch {
    /// The estimate before the first voiced sound.
    pub(crate) const UNHEARD: Self = Self { hz: 220.0, voiced: false };
}

/// Estimates the pitch every 2 to 3 ms. The block size does not change the estimates, and only
/// [`Self::new`] allocates.
///
/// ```
/// use descant_dsp::blocks::pitch::PitchTracker;
///
/// let tone = |n: u16| 0.3 * (std::f32::consts::TAU * 330.0 * f32::from(n) / 48_000.0).sin();
/// let mono: Vec<f32> = (0..4800).map(tone).collect();
///
/// let mut tracker = PitchTracker::new(48_000.0);
/// tracker.process(&mono, &mono);
/// let pitch = tracker.latest();
/// assert!(pitch.voiced && (pitch.hz - 330.0).abs() < 0.5);
/// ```
pub struct PitchTracker {
    cpu: Cpu,
    sample_rate: f32,
    decimator: Decimator,
    nccf: Nccf,
    picker: Picker,
}

impl PitchTracker {
    /// A rate outside [`SAMPLE_RATES`](crate::SAMPLE_RATES) is taken as the nearest inside.
    pub fn new(sample_rate: f32) -> Self {
        let sample_rate = supported_rate(sample_rate);
        let decimator = Decimator::new(sample_rate);
        let rate = sample_rate / decimator.factor() as f32;
        Self { cpu: Cpu::detect(), sample_rate, decimator, nccf: Nccf::new(rate), picker: Picker::new(rate) }
    }

    /// Forgets all input.
    pub fn reset(&mut self) {
        self.decimator.reset();
        self.nccf.reset();
        self.picker.reset();
    }

    /// Analyses a block of any length. Pass a mono signal twice. Samples that are not finite count as silence.
    pub fn process(&mut self, left: &[f32], right: &[f32]) {
        self.decimator.process(left, right, |frame| {
            if self.nccf.push(frame) {
                vectorized!(self.cpu, simd => self.nccf.correlate(simd));
                self.picker.pick(self.nccf.correlation(), self.nccf.power());
            }
        });
    }

    /// The newest estimate.
    pub fn latest(&self) -> Pitch {
        self.picker.latest()
    }

    /// The samples between two estimates, counting from reset.
    pub fn hop(&self) -> usize {
        HOP * self.decimator.factor()
    }

    /// How many samples before the end of its hop lies the moment that [`Self::latest`] describes.
    pub fn lag(&self) -> f32 {
        let window = self.nccf.mean_age() * self.decimator.factor() as f32;
        self.decimator.delay() + window + 0.5 * self.sample_rate / self.latest().hz
    }
}
