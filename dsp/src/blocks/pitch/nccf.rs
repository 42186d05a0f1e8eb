//! The normalised cross-correlation function (NCCF) of the newest window with the signal before it.
//!
//! Each hop correlates only its own samples, and the window is the sum of the last few hops. Every hop
//! therefore costs the same, and a loud moment is wholly forgotten once it has left the window.

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};

use super::HOP;
use crate::blocks::lanes::{LANES, load};

/// At 12 kHz the last lag is a period of 50 Hz.
pub(super) const LAGS: usize = 240;

/// About one period of the lowest notes, so that the window holds a glottal pulse.
const WINDOW_SECONDS: f32 = 0.016;
const MAX_WINDOW_HOPS: usize = 8;
/// Keeps silence from dividing by zero, and the product of two energies from turning denormal.
const ENERGY_FLOOR: f32 = 1e-14;

/// Every history here is newest first, so that an index is a lag.
pub(super) struct Nccf {
    window_hops: usize,
    samples: [f32; HOP + LAGS],
    /// Each of the last hops' sums of products, as a ring, and the place of the newest.
    products: [[f32; LAGS]; MAX_WINDOW_HOPS],
    newest: usize,
    /// The energy of the hop, and of the window, that ends at each lag.
    hop_energy: [f32; HOP * MAX_WINDOW_HOPS],
    window_energy: [f32; LAGS],
    correlation: [f32; LAGS],
}

impl Nccf {
    pub(super) fn new(rate: f32) -> Self {
        let hops = (WINDOW_SECONDS * rate / HOP as f32).round() as usize;
        Self::empty(hops.clamp(1, MAX_WINDOW_HOPS))
    }

    fn empty(window_hops: usize) -> Self {
        Self {
            window_hops,
            samples: [0.0; _],
            products: [[0.0; _]; _],
            newest: 0,
            hop_energy: [0.0; _],
            window_energy: [ENERGY_FLOOR; _],
            correlation: [0.0; _],
        }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::empty(self.window_hops);
    }

    /// Takes a hop, and updates [`Self::correlation`]. Nothing here is fused, so every instruction set rounds alike.
    #[inline(always)]
    pub(super) fn correlate<S: Simd>(&mut self, simd: S, hop: &[f32; HOP]) {
        self.samples.copy_within(..LAGS, HOP);
        self.samples.iter_mut().zip(hop.iter().rev()).for_each(|(to, sample)| *to = *sample);
        self.multiply(simd);
        self.update_energies();
        for first in (0..LAGS).step_by(LANES) {
            // The rows past a shorter window stay zero.
            let mut sum = load(simd, &self.products[0], first);
            for products in &self.products[1..] {
                sum += load(simd, products, first);
            }
            let energy = load(simd, &self.window_energy, first) * self.window_energy[0];
            (sum / energy.sqrt()).store_slice(&mut self.correlation[first..][..LANES]);
        }
    }

    #[inline(always)]
    fn multiply<S: Simd>(&mut self, simd: S) {
        /// Independent sums, which hide the latency of an addition.
        const VECTORS: usize = 6;
        self.newest = (self.newest + 1) % self.window_hops;
        for (block, products) in self.products[self.newest].chunks_exact_mut(VECTORS * LANES).enumerate() {
            let earlier = &self.samples[block * VECTORS * LANES..][..VECTORS * LANES + HOP];
            let mut sums = [f32x8::splat(simd, 0.0); VECTORS];
            for age in 0..HOP {
                for (vector, sum) in sums.iter_mut().enumerate() {
                    *sum += load(simd, earlier, vector * LANES + age) * self.samples[age];
                }
            }
            for (sum, products) in sums.iter().zip(products.chunks_exact_mut(LANES)) {
                sum.store_slice(products);
            }
        }
    }

    #[inline(always)]
    fn update_energies(&mut self) {
        let power: [f32; 2 * HOP] = std::array::from_fn(|age| self.samples[age].powi(2));
        let mut energy = [0.0; HOP];
        for powers in power.windows(HOP).take(HOP) {
            energy.iter_mut().zip(powers).for_each(|(sum, power)| *sum += power);
        }
        self.hop_energy.copy_within(..HOP * (MAX_WINDOW_HOPS - 1), HOP);
        self.hop_energy[..HOP].copy_from_slice(&energy);

        energy.fill(ENERGY_FLOOR);
        for hop in self.hop_energy.chunks_exact(HOP).take(self.window_hops) {
            energy.iter_mut().zip(hop).for_each(|(sum, energy)| *sum += energy);
        }
        self.window_energy.copy_within(..LAGS - HOP, HOP);
        self.window_energy[..HOP].copy_from_slice(&energy);
    }

    /// The normalised correlation at each lag, from −1 to 1.
    pub(super) fn correlation(&self) -> &[f32; LAGS] {
        &self.correlation
    }

    /// The window's mean power.
    pub(super) fn power(&self) -> f32 {
        self.window_energy[0] / (self.window_hops * HOP) as f32
    }

    /// The window's energy over what it was `lag` samples ago.
    pub(super) fn growth(&self, lag: usize) -> f32 {
        self.window_energy[0] / self.window_energy[lag.min(LAGS - 1)]
    }

    /// How many decimated samples back the middle of the window lies.
    pub(super) fn mean_age(&self) -> f32 {
        0.5 * (self.window_hops * HOP) as f32
    }
}
