//! Additive synthesis of a pad's partials: a bank of complex oscillators, eight at a time.

use fearless_simd::{Simd, SimdBase};
use realfft::num_complex::Complex32;

use crate::blocks::lanes::{LANES, Lanes, gather, wrapped};
use crate::blocks::sine::phasor;

/// The harmonics of the lowest note up to 14 kHz. Any more stay in the residual.
pub(super) const MAX_PARTIALS: usize = 256;

/// A steady sinusoid.
#[derive(Clone, Copy)]
pub(super) struct Partial {
    /// In turns a sample.
    pub frequency: f32,
    /// Each channel's amplitude and phase, at the pad's first sample.
    pub amplitudes: [Complex32; 2],
}

pub(super) struct OscillatorBank {
    partials: Vec<Partial>,
    /// In turns.
    phases: [Lanes; MAX_PARTIALS / LANES],
    /// Each sample's left and right sum, before the lanes are added.
    sums: Vec<[Lanes; 2]>,
}

impl OscillatorBank {
    /// A bank that renders `hop` samples at a time.
    pub(super) fn new(hop: usize) -> Self {
        let partials = Vec::with_capacity(MAX_PARTIALS);
        Self { partials, phases: [Lanes::ZERO; _], sums: vec![[Lanes::ZERO; 2]; hop] }
    }

    pub(super) fn start(&mut self, partials: &[Partial]) {
        self.partials.clear();
        self.partials.extend_from_slice(partials);
        self.phases.fill(Lanes::ZERO);
    }

    /// Overwrites `output`, with every frequency multiplied by `speed`.
    #[inline(always)]
    pub(super) fn render<S: Simd>(&mut self, simd: S, speed: f32, output: &mut [Vec<f32>; 2]) {
        self.sums.fill([Lanes::ZERO; 2]);
        for (batch, phase) in self.partials.chunks(LANES).zip(&mut self.phases) {
            let frequency = gather(simd, batch, |partial| partial.frequency) * speed;
            let left_re = gather(simd, batch, |partial| partial.amplitudes[0].re);
            let left_im = gather(simd, batch, |partial| partial.amplitudes[0].im);
            let right_re = gather(simd, batch, |partial| partial.amplitudes[1].re);
            let right_im = gather(simd, batch, |partial| partial.amplitudes[1].im);

            // Each hop starts from the exact phase, so the rounding errors of the rotation do not add up.
            let ([mut cos, mut sin], [step_cos, step_sin]) = (phasor(phase.vector(simd)), phasor(frequency));
            for [left, right] in &mut self.sums {
                left.0 = (left.vector(simd) + (cos * left_re - sin * left_im)).to_array();
                right.0 = (right.vector(simd) + (cos * right_re - sin * right_im)).to_array();
                (cos, sin) = (cos * step_cos - sin * step_sin, cos * step_sin + sin * step_cos);
            }
            phase.0 = wrapped(phase.vector(simd) + frequency * self.sums.len() as f32).to_array();
        }
        for (channel, output) in output.iter_mut().enumerate() {
            output.iter_mut().zip(&self.sums).for_each(|(sample, sums)| *sample = sums[channel].sum());
        }
    }
}
