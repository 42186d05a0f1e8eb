//! Polyphase windowed-sinc interpolation, for reading the input between its samples and at any speed.

use std::array::from_fn;
use std::f64::consts::PI;

use fearless_simd::{Simd, SimdFloat, f32x8};

use crate::blocks::kaiser;
use crate::blocks::lanes::{LANES, load};

/// The samples that a read weighs. Half of them lie after the place that is read.
pub(in crate::harmonizer) const TAPS: usize = 2 * LANES;
/// The fastest that the input is read, and the inverse of the slowest.
pub(super) const MAX_SPEED: f32 = 4.0;

/// Kernels are stored for this many places between two samples, and blended. The blend's error, at most
/// (π/32)²/8, is then 58 dB down at Nyquist and 12 dB lower with each octave under it.
const PHASES: usize = 32;
/// A fast read needs a lower cut-off, or it would alias. One is stored for each of this many in an octave.
const CUTOFFS_AN_OCTAVE: usize = 4;
const CUTOFFS: usize = 2 * CUTOFFS_AN_OCTAVE + 1;
/// Flat within 0.01 dB up to three quarters of the cut-off.
const STOP_BAND_DB: f64 = 65.0;

/// The kernels of one cut-off, each with its difference from the next.
pub(in crate::harmonizer) struct Kernels([[[f32; TAPS]; 2]; PHASES]);

impl Kernels {
    /// The cut-off is a share of Nyquist.
    pub(in crate::harmonizer) fn new(cutoff: f64) -> Self {
        let kernel = |phase: usize| -> [f32; TAPS] {
            let taps: [f64; TAPS] = from_fn(|tap| {
                let distance = tap as f64 + 1.0 - (TAPS / 2) as f64 - phase as f64 / PHASES as f64;
                let angle = PI * cutoff * distance;
                let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
                sinc * kaiser::window(distance / (TAPS / 2) as f64, kaiser::beta(STOP_BAND_DB))
            });
            taps.map(|tap| (tap / taps.iter().sum::<f64>()) as f32)
        };
        Self(from_fn(|phase| {
            let (this, next) = (kernel(phase), kernel(phase + 1));
            [this, from_fn(|tap| next[tap] - this[tap])]
        }))
    }

    /// For a place among some samples: the first that is weighed, counted from `TAPS / 2 - 1` before place 0,
    /// and the two halves of the weights.
    #[inline(always)]
    pub(in crate::harmonizer) fn at<S: Simd>(&self, simd: S, place: f32) -> (usize, [f32x8<S>; 2]) {
        let scaled = place * PHASES as f32;
        let whole = scaled as i32;
        let blend = scaled - whole as f32;
        let [kernel, difference] = &self.0[whole as usize % PHASES];
        let early = load(simd, difference, 0).mul_add(blend, load(simd, kernel, 0));
        let late = load(simd, difference, LANES).mul_add(blend, load(simd, kernel, LANES));
        (whole as usize / PHASES, [early, late])
    }
}

pub(super) struct Sinc(Vec<Kernels>);

impl Sinc {
    pub(super) fn new() -> Self {
        Self((0..CUTOFFS).map(|n| Kernels::new((-(n as f64) / CUTOFFS_AN_OCTAVE as f64).exp2())).collect())
    }

    /// Which kernels suit a speed.
    pub(super) fn cutoff_for(speed: f32) -> usize {
        if speed <= 1.0 {
            return 0;
        }
        ((speed.log2() * CUTOFFS_AN_OCTAVE as f32).round() as usize).min(CUTOFFS - 1)
    }

    #[inline(always)]
    pub(super) fn kernels(&self, cutoff: usize) -> &Kernels {
        &self.0[cutoff]
    }
}
