//! The Choir effect.

use super::{FxSettings, Readout};
use crate::Processor;
use crate::blocks::mixer::Mixer;

/// The effect.
pub struct ChoirFx {
    mixer: Mixer,
}

impl Processor for ChoirFx {
    type Settings = FxSettings;
    type Readout = Readout;

    fn new(sample_rate: f32, settings: &FxSettings) -> Self {
        let mut processor = Self { mixer: Mixer::new(sample_rate, 0) };
        processor.set(settings);
        processor.reset();
        processor
    }

    fn set(&mut self, settings: &FxSettings) {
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
