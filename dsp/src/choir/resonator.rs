//! Eight two-pole resonators in coupled form: the phasor filter of Mathews and Smith (2003).
//!
//! Retuning leaves the magnitude of the state unchanged, so the filter is stable and free of clicks under any
//! modulation. Its impulse response is a sampled damped sine, and so is the same at every rate.

use std::f32::consts::{PI, TAU};

use fearless_simd::Simd;

use crate::blocks::lanes::Lanes;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Resonator {
    real: Lanes,
    imaginary: Lanes,
    cosine: Lanes,
    sine: Lanes,
    input_gain: Lanes,
}

impl Resonator {
    /// `peak` is the gain at `hz`, which must be under 0.45 of the rate.
    #[inline(always)]
    pub(super) fn tune(&mut self, hz: Lanes, bandwidth_hz: Lanes, peak: Lanes, sample_rate: f32) {
        // The tangent of half the angle, as a ratio. Whatever its error, the turn has a length of exactly 1.
        let half_angle = hz * (PI / sample_rate);
        let opposite = half_angle * (15.0 - half_angle.squared());
        let adjacent = 15.0 - 6.0 * half_angle.squared();
        let decay = bandwidth_hz * (PI / sample_rate);
        let scale = 1.0 / ((adjacent.squared() + opposite.squared()) * rough_exp(decay));
        self.cosine = (adjacent.squared() - opposite.squared()) * scale;
        self.sine = 2.0 * adjacent * opposite * scale;
        self.input_gain = peak * bandwidth_hz * (TAU / sample_rate);
    }

    /// The low-pass response, which is that of a resonance of the vocal tract.
    #[inline(always)]
    pub(super) fn ring(&mut self, simd: impl Simd, input: Lanes) -> Lanes {
        (self.real, self.imaginary) = (
            self.real.mul_add(
                simd,
                self.cosine,
                (-self.imaginary).mul_add(simd, self.sine, input * self.input_gain),
            ),
            self.real.mul_add(simd, self.sine, self.imaginary * self.cosine),
        );
        self.imaginary
    }

    /// The band-pass response, which is in phase with the input at the centre. `damping` is half the
    /// bandwidth over the frequency.
    #[inline(always)]
    pub(super) fn pass_band(&mut self, simd: impl Simd, input: Lanes, damping: Lanes) -> Lanes {
        let low = self.ring(simd, input);
        // The response to an impulse starts with a jump, and a sample on a jump takes its midpoint.
        (-low).mul_add(simd, damping, (input * self.input_gain).mul_add(simd, -0.5, self.real))
    }

    /// Silences the lanes where `kept` is 0, and flushes tiny state.
    #[inline(always)]
    pub(super) fn keep(&mut self, kept: impl Into<Lanes>) {
        let kept = kept.into();
        (self.real, self.imaginary) = ((self.real * kept).flushed(), (self.imaginary * kept).flushed());
    }
}

/// Three terms of the exponential: close for small values, and growing gently for large ones.
#[inline(always)]
pub(super) fn rough_exp(x: Lanes) -> Lanes {
    1.0 + x * (1.0 + x * 0.5)
}
