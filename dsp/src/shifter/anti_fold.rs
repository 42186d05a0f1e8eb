//! Takes the real output from the shifted complex signal. Anti-Fold removes its negative frequencies first.
//!
//! A tone that is pushed under 0 Hz, or over Nyquist, has a negative frequency, and the real part alone
//! would bring it back mirrored. A second Hilbert pair turns the imaginary part a further 90°. That is then
//! the real part inverted for positive frequencies and the real part itself for negative ones, so half the
//! difference of the two holds the positive ones alone.

use super::{GLIDE_SECONDS, Settings};
use crate::blocks::hilbert::{AllpassPair, ComplexChunk, LinearPair};
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;

pub(super) struct AntiFold {
    amount: Ramp,
    /// The amount at each sample of the latest chunk.
    amounts: [f32; MAX_CHUNK],
    allpass: AllpassPair,
    linear: LinearPair,
    filtered: [ComplexChunk; 2],
}

impl AntiFold {
    pub(super) fn new(sample_rate: f32, allpass: AllpassPair, linear: LinearPair) -> Self {
        let amount = Ramp::new(0.0, GLIDE_SECONDS, sample_rate);
        Self { amount, amounts: [0.0; MAX_CHUNK], allpass, linear, filtered: [ComplexChunk::SILENT; 2] }
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        self.amount.aim(f32::from(settings.anti_fold));
    }

    pub(super) fn reset(&mut self) {
        self.amount.settle();
        self.allpass.reset();
        self.linear.reset();
    }

    /// Takes the next chunk through allpass filters. They also run while it is off, so they stay settled.
    pub(super) fn without_latency(&mut self, signal: &[ComplexChunk; 2], output: &mut [&mut [f32]; 2]) {
        let frames = output[0].len();
        self.amount.fill(&mut self.amounts[..frames]);
        self.copy(signal, frames);
        self.allpass.process(&mut self.filtered, frames);
        for ((output, filtered), signal) in output.iter_mut().zip(&self.filtered).zip(signal) {
            blend(&signal.real, filtered, &self.amounts, output);
        }
    }

    /// Takes the same chunk through the FIR filter.
    pub(super) fn in_linear_phase(&mut self, signal: &[ComplexChunk; 2], output: &mut [&mut [f32]; 2]) {
        self.copy(signal, output[0].len());
        self.linear.process(&mut self.filtered, output[0].len());
        for (output, filtered) in output.iter_mut().zip(&self.filtered) {
            blend(&filtered.real, filtered, &self.amounts, output);
        }
    }

    fn copy(&mut self, signal: &[ComplexChunk; 2], frames: usize) {
        for (filtered, signal) in self.filtered.iter_mut().zip(signal) {
            filtered.real[..frames].copy_from_slice(&signal.real[..frames]);
            filtered.imaginary[..frames].copy_from_slice(&signal.imaginary[..frames]);
        }
    }
}

fn blend(folded: &[f32; MAX_CHUNK], filtered: &ComplexChunk, amounts: &[f32; MAX_CHUNK], output: &mut [f32]) {
    for (n, output) in output.iter_mut().enumerate().take(MAX_CHUNK) {
        let positive = 0.5 * (filtered.real[n] - filtered.imaginary[n]);
        *output = amounts[n] * positive + (1.0 - amounts[n]) * folded[n];
    }
}
