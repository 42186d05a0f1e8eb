//! The interpolation kernel, which moves bins by any distance onto a spectrum with half as many.
//!
//! Convolving a spectrum multiplies the frame's sound by a window, the kernel's transform. Keeping every other
//! bin adds the two halves of the frame together. This kernel's window is nearly zero on what would land on the
//! grain, and the inverse STFT divides out what it does to the grain itself. The inverse FFT is then half as
//! long. It is the gridding of a non-uniform FFT (Beylkin, "On the fast Fourier transform of functions with
//! singularities", 1995), with a cubic B-spline for the fraction and five more taps for the halving.

use std::f32::consts::PI;

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};

pub(super) const TAPS: usize = 8;

/// The window is zero 0.045 and 0.11 of a frame from either end, which keeps it 60 dB down over all that lands on
/// the grain. These are the cosines of those phases.
const ZEROS: [f32; 2] = [0.960, 0.771];

/// The five taps that have those zeros, and add up to 1.
const HALVING: [f32; 5] = {
    let [a, b] = ZEROS;
    let outer = 0.25 / ((1.0 + a) * (1.0 + b));
    let inner = 2.0 * (a + b) * outer;
    [outer, inner, (2.0 + 4.0 * a * b) * outer, inner, outer]
};

/// For a shift of `whole + fraction` bins, bin m of the half-length spectrum takes these weights of the bins from
/// 2m − whole − 4 up.
#[inline(always)]
pub(super) fn taps<S: Simd>(fraction: f32x8<S>) -> [[f32; 8]; TAPS] {
    let (x, y) = (fraction, -fraction + 1.0);
    let outer = |x: f32x8<S>| x * x * x * (1.0 / 6.0);
    let inner = |x: f32x8<S>| (x * 0.5 - 1.0) * x * x + 2.0 / 3.0;
    let mut taps = [f32x8::splat(fraction.simd, 0.0); TAPS];
    for (first, spline) in [outer(x), inner(y), inner(x), outer(y)].into_iter().enumerate() {
        for (tap, weight) in taps[first..].iter_mut().zip(HALVING) {
            *tap = spline.mul_add(weight, *tap);
        }
    }
    let mut weights = [[0.0; 8]; TAPS];
    for (weights, tap) in weights.iter_mut().zip(taps) {
        *weights = tap.to_array();
    }
    weights
}

/// The kernel's gain on the sound at a time, in frames from the centre.
pub(super) fn window(time: f32) -> f32 {
    let sinc = if time == 0.0 { 1.0 } else { (PI * time).sin() / (PI * time) };
    let halving: f32 = ZEROS.iter().map(|zero| ((2.0 * PI * time).cos() + zero) / (1.0 + zero)).product();
    sinc.powi(4) * halving
}
