//! The normalised cross-correlation function (NCCF) of the newest window with the signal before it.
//!
//! Each hop correlates only its own samples, and the window is the sum of the last few hops. Every hop
//! therefore costs the same, and a loud moment is wholly forgotten once it has left the window.

use fearless_simd::{Simd, SimdBase, f32x8};

use crate::blocks::lanes::LANES;

/// Decimated samples between two estimates.
pub(super) const HOP: usize = 24;
/// At 12 kHz the last lag is a period of 50 Hz.
pub(super) const LAGS: usize = 240;

/// A little over one period of the lowest note, so that the window always holds a glottal pulse.
const WINDOW_SECONDS: f32 = 0.016;
const MAX_WINDOW_HOPS: usize = 8;
/// Keeps silence from dividing by zero, and the product of two energies from turning denormal.
const ENERGY_FLOOR: f32 = 1e-14;

/// Every history here is newest first, so that an index is a lag.
pub(super) struct Nccf {
    window_hops: usize,
    /// How many samples of the newest hop are still to come.
    missing: usize,
    samples: [[f32; HOP + LAGS]; 2],
    /// Each of the last hops' sums of products.
    products: [[f32; LAGS]; MAX_WINDOW_HOPS],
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
            missing: HOP,
            samples: [[0.0; _]; _],
            products: [[0.0; _]; _],
            hop_energy: [0.0; _],
            window_energy: [ENERGY_FLOOR; _],
            correlation: [0.0; _],
        }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::empty(self.window_hops);
    }

    /// Takes a left and a right sample. True when a hop is full, and [`Self::correlate`] is due.
    #[inline(always)]
    pub(super) fn push(&mut self, frame: [f32; 2]) -> bool {
        self.missing -= 1;
        for (samples, sample) in self.samples.iter_mut().zip(frame) {
            samples[self.missing] = sample;
        }
        self.missing == 0
    }

    /// Updates [`Self::correlation`]. Nothing here is fused, so every instruction set rounds alike.
    #[inline(always)]
    pub(super) fn correlate<S: Simd>(&mut self, simd: S) {
        self.multiply(simd);
        self.update_energies();
        self.correlation = self.products[0];
        for products in &self.products[1..self.window_hops] {
            self.correlation.iter_mut().zip(products).for_each(|(sum, product)| *sum += product);
        }
        for (correlation, energy) in self.correlation.iter_mut().zip(&self.window_energy) {
            *correlation /= (energy * self.window_energy[0]).sqrt();
        }
        self.samples.iter_mut().for_each(|samples| samples.copy_within(..LAGS, HOP));
        self.missing = HOP;
    }

    #[inline(always)]
    fn multiply<S: Simd>(&mut self, simd: S) {
        self.products.copy_within(..self.window_hops - 1, 1);
        let [left, right] = &self.samples;
        for first in (0..LAGS).step_by(LANES) {
            let mut sum = f32x8::splat(simd, 0.0);
            for age in 0..HOP {
                let earlier_left = f32x8::from_slice(simd, &left[first + age..][..LANES]);
                let earlier_right = f32x8::from_slice(simd, &right[first + age..][..LANES]);
                sum += earlier_left * left[age] + earlier_right * right[age];
            }
            sum.store_slice(&mut self.products[0][first..][..LANES]);
        }
    }

    #[inline(always)]
    fn update_energies(&mut self) {
        let [left, right] = &self.samples;
        let power: [f32; 2 * HOP] = std::array::from_fn(|age| left[age].powi(2) + right[age].powi(2));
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

    /// The window's mean power, both channels together.
    pub(super) fn power(&self) -> f32 {
        self.window_energy[0] / (self.window_hops * HOP) as f32
    }

    /// How many decimated samples back the middle of the window lies.
    pub(super) fn mean_age(&self) -> f32 {
        0.5 * (self.window_hops * HOP) as f32
    }
}
