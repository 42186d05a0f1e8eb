//! Turns the shifted complex signal back into sound, without what has folded if Anti-Fold is on.
//!
//! A tone that is pushed under 0 Hz, or over Nyquist, has a negative frequency, and the real part alone
//! would bring it back mirrored. A second Hilbert pair turns the imaginary part a further 90°. That is then
//! the real part inverted for positive frequencies and the real part itself for negative ones, so half the
//! difference of the two holds the positive ones alone.

use super::{GLIDE_SECONDS, Settings};
use crate::blocks::hilbert::{AllpassPair, LinearPair, Parts};
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;

pub(super) struct AntiFold {
    amount: Ramp,
    /// The amount at each sample of the latest piece.
    amounts: [f32; MAX_CHUNK],
    allpass: AllpassPair,
    linear: LinearPair,
    turned: [Parts; 2],
}

impl AntiFold {
    pub(super) fn new(sample_rate: f32, allpass: AllpassPair, linear: LinearPair) -> Self {
        let amount = Ramp::new(0.0, GLIDE_SECONDS, sample_rate);
        Self { amount, amounts: [0.0; MAX_CHUNK], allpass, linear, turned: [Parts::SILENT; 2] }
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        self.amount.aim(f32::from(settings.anti_fold));
    }

    pub(super) fn reset(&mut self) {
        self.amount.settle();
        self.allpass.reset();
        self.linear.reset();
    }

    /// Takes the next piece through allpass filters. They run while it is off too, to come in settled.
    pub(super) fn without_latency(&mut self, signal: &[Parts; 2], output: &mut [&mut [f32]; 2]) {
        let frames = output[0].len();
        self.amount.fill(&mut self.amounts[..frames]);
        self.copy(signal, frames);
        self.allpass.process(&mut self.turned, frames);
        for ((output, turned), signal) in output.iter_mut().zip(&self.turned).zip(signal) {
            blend(&signal.real, turned, &self.amounts, output);
        }
    }

    /// Takes the same piece through the FIR filter.
    pub(super) fn in_linear_phase(&mut self, signal: &[Parts; 2], output: &mut [&mut [f32]; 2]) {
        self.copy(signal, output[0].len());
        self.linear.process(&mut self.turned, output[0].len());
        for (output, turned) in output.iter_mut().zip(&self.turned) {
            blend(&turned.real, turned, &self.amounts, output);
        }
    }

    fn copy(&mut self, signal: &[Parts; 2], frames: usize) {
        for (turned, signal) in self.turned.iter_mut().zip(signal) {
            turned.real[..frames].copy_from_slice(&signal.real[..frames]);
            turned.imaginary[..frames].copy_from_slice(&signal.imaginary[..frames]);
        }
    }
}

fn blend(folded: &[f32; MAX_CHUNK], turned: &Parts, amounts: &[f32; MAX_CHUNK], output: &mut [f32]) {
    for (n, output) in output.iter_mut().enumerate().take(MAX_CHUNK) {
        let positive = 0.5 * (turned.real[n] - turned.imaginary[n]);
        *output = amounts[n] * positive + (1.0 - amounts[n]) * folded[n];
    }
}
