//! A single-sideband (SSB) frequency shifter (Bode and Moog, "A High-Accuracy Frequency Shifter for
//! Professional Audio Applications", 1972). It adds the same number of hertz to every frequency.
//!
//! A Hilbert transform makes the analytic signal, a complex carrier multiplies it, and the real part of the
//! product is the output.

mod analytic;
mod anti_fold;
mod carrier;
mod envelope;
mod feedback;
mod lfo;
mod modulation;
mod playhead;
mod settings;
#[cfg(test)]
mod tests;
mod wet;

pub use settings::{Hilbert, LfoShape, NoteValue, Readout, Settings};

use crate::blocks::mixer::Mixer;
use crate::blocks::units::supported_rate;
use crate::{Processor, Transport};
use wet::WetPath;

/// Long enough that a jump across a whole range does not click, short enough to feel immediate.
const GLIDE_SECONDS: f32 = 0.02;

/// The frequency shifter.
///
/// ```
/// use descant_dsp::shifter::{Settings, Shifter};
/// use descant_dsp::{Blend, Processor};
///
/// let mut settings = Settings::default();
/// settings.shift_hz = 100.0;
/// settings.blend = Blend::WET;
/// let mut shifter = Shifter::new(48_000.0, &settings);
///
/// // Two seconds of 440 Hz go in, and 540 Hz comes out.
/// let tone = |n: i32| (std::f32::consts::TAU * 440.0 * n as f32 / 48_000.0).sin();
/// let mut left: Vec<f32> = (0..96_000).map(tone).collect();
/// let mut right = left.clone();
/// shifter.process(&mut left, &mut right);
/// let cycles = left[47_999..].windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
/// assert_eq!(cycles, 540);
/// ```
pub struct Shifter {
    mixer: Mixer,
    wet: WetPath,
}

impl Processor for Shifter {
    type Settings = Settings;
    type Readout = Readout;

    fn new(sample_rate: f32, settings: &Settings) -> Self {
        let sample_rate = supported_rate(sample_rate);
        let wet = WetPath::new(sample_rate);
        let mut shifter = Self { mixer: Mixer::new(sample_rate, wet.latency_with(Hilbert::Linear)), wet };
        shifter.set(settings);
        shifter.reset();
        shifter
    }

    fn set(&mut self, settings: &Settings) {
        self.wet.set(settings);
        self.mixer.set(&settings.blend, self.latency());
    }

    fn set_transport(&mut self, transport: Transport) {
        self.wet.set_transport(transport);
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.mixer.process(left, right, |left, right| self.wet.process(left, right));
    }

    fn reset(&mut self) {
        self.mixer.reset();
        self.wet.reset();
    }

    fn latency(&self) -> usize {
        self.wet.latency()
    }

    fn tail(&self) -> Option<usize> {
        self.wet.tail()
    }

    fn readout(&self) -> Readout {
        self.wet.readout()
    }
}
