//! The pitch and voicing of one voice or instrument, from 70 to 1100 Hz, every 2 to 3 ms.
//!
//! ```text
//! input → low band at 8–12 kHz → correlation at every lag → the peak that is the period → voicing
//! ```
//!
//! The measure is the normalised cross-correlation of the newest 16 ms with what came before. The two
//! channels' correlations are added, not their samples, so a singer in anti-phase is heard as well as any.

mod band;
mod correlator;
mod picker;
#[cfg(test)]
mod tests;

use super::simd::{Cpu, vectorized};
use band::LowBand;
use correlator::{Correlator, HOP};
use picker::Picker;

/// What was last heard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pitch {
    /// The fundamental. Through consonants and silence it stays at the last voiced value.
    pub hz: f32,
    /// Whether the sound has a pitch now.
    pub voiced: bool,
    /// How alike one period is to the next, from 0 to 1.
    pub clarity: f32,
}

impl Pitch {
    /// Before anything has been sung.
    pub(crate) const UNHEARD: Self = Self { hz: 220.0, voiced: false, clarity: 0.0 };
}

/// Follows a pitch. Its answers depend on the samples alone, not on the blocks or the instruction set.
pub(crate) struct PitchTracker {
    cpu: Cpu,
    sample_rate: f32,
    band: LowBand,
    correlator: Correlator,
    picker: Picker,
}

impl PitchTracker {
    pub(crate) fn new(sample_rate: f32) -> Self {
        let band = LowBand::new(sample_rate);
        let band_rate = sample_rate / band.factor() as f32;
        let (correlator, picker) = (Correlator::new(band_rate), Picker::new(band_rate));
        Self { cpu: Cpu::detect(), sample_rate, band, correlator, picker }
    }

    pub(crate) fn reset(&mut self) {
        self.band.reset();
        self.correlator.reset();
        self.picker.reset();
    }

    /// Listens to any number of finite samples.
    pub(crate) fn process(&mut self, left: &[f32], right: &[f32]) {
        self.band.process(left, right, |frame| {
            if self.correlator.push(frame) {
                vectorized!(self.cpu, simd => self.correlator.correlate(simd));
                self.picker.pick(self.correlator.likeness(), self.correlator.power());
            }
        });
    }

    pub(crate) fn latest(&self) -> Pitch {
        self.picker.latest()
    }

    /// [`Self::latest`] is renewed each time that this many samples have been heard, counting from reset.
    pub(crate) fn hop(&self) -> usize {
        HOP * self.band.factor()
    }

    /// How many samples before its renewal lies the moment that [`Self::latest`] describes.
    pub(crate) fn lag(&self) -> f32 {
        let window = self.correlator.mean_age() * self.band.factor() as f32;
        self.band.delay() + window + 0.5 * self.sample_rate / self.latest().hz
    }
}
