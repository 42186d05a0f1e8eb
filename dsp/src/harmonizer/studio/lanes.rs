//! Arithmetic on eight regions at once.

use std::f32::consts::FRAC_PI_2;

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};

pub(super) const LANES: usize = 8;

/// One figure from each of up to eight items. Lanes with no item are zero.
#[inline(always)]
pub(super) fn gather<S: Simd, T>(simd: S, items: &[T], figure: impl Fn(&T) -> f32) -> f32x8<S> {
    let mut lanes = [0.0; LANES];
    match items.first_chunk::<LANES>() {
        Some(items) => lanes.iter_mut().zip(items).for_each(|(lane, item)| *lane = figure(item)),
        None => lanes.iter_mut().zip(items).for_each(|(lane, item)| *lane = figure(item)),
    }
    f32x8::load_array(simd, lanes)
}

/// The same angle, from minus half a turn to half a turn.
#[inline(always)]
pub(super) fn wrapped<S: Simd>(turns: f32x8<S>) -> f32x8<S> {
    turns - turns.round_ties_even()
}

/// The cosine and sine of a wrapped angle, to within −110 dB.
#[inline(always)]
pub(super) fn phasor<S: Simd>(turns: f32x8<S>) -> [f32x8<S>; 2] {
    // The Taylor series at a quarter of the angle, which is then doubled twice.
    let x = turns * FRAC_PI_2;
    let square = x * x;
    let cos =
        (((square * (1.0 / 40_320.0) - 1.0 / 720.0) * square + 1.0 / 24.0) * square - 0.5) * square + 1.0;
    let sin = (((square * (-1.0 / 5040.0) + 1.0 / 120.0) * square - 1.0 / 6.0) * square + 1.0) * x;
    let (cos, sin) = (cos * cos - sin * sin, cos * sin * 2.0);
    [cos * cos - sin * sin, cos * sin * 2.0]
}
