//! A frequency shifter.

mod settings;

pub use settings::{Hilbert, LfoShape, NoteValue, Readout, Settings};

use crate::Processor;
use crate::blocks::mixer::Mixer;

/// The frequency shifter.
pub struct Shifter {
    mixer: Mixer,
}

impl Processor for Shifter {
    type Settings = Settings;
    type Readout = Readout;

    fn new(sample_rate: f32, settings: &Settings) -> Self {
        let mut processor = Self { mixer: Mixer::new(sample_rate, 0) };
        processor.set(settings);
        processor.reset();
        processor
    }

    fn set(&mut self, settings: &Settings) {
        self.mixer.set(&settings.blend, self.latency());
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.mixer.process(left, right, |_, _| {});
    }

    fn reset(&mut self) {
        self.mixer.reset();
    }

    fn latency(&self) -> usize {
        0
    }

    fn tail(&self) -> Option<usize> {
        Some(self.latency())
    }

    fn readout(&self) -> Readout {
        Readout::default()
    }
}
