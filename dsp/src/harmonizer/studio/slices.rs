//! Cuts regions out of the frame's spectrum, once for all voices, and pastes them elsewhere.
//!
//! Moving a run of bins multiplies its sound by a complex tone, which changes its frequency and leaves its
//! timing alone. A fraction of a bin takes interpolation. Four points are enough, since their error lies at
//! the ends of the frame and only the middle is heard.

use std::f32::consts::FRAC_PI_2;

use fearless_simd::{Simd, SimdBase, f32x8};
use realfft::num_complex::Complex32;

use super::layout::Layout;
use super::regions::{FEATHERS, Region};

/// Both channels at one frequency: left and right real parts, then left and right imaginary parts.
pub(super) type Bin = [f32; 4];

/// The empty bins around each slice, into which the interpolation may read.
const GAP: usize = 4;
const WIDEST_FEATHER: usize = FEATHERS[FEATHERS.len() - 1];

/// One region's bins.
#[derive(Clone, Copy)]
pub(super) struct Slice {
    /// Where its first bin came from.
    home: usize,
    /// Where it is kept.
    at: usize,
    length: usize,
    /// The gain that makes up for the power its feathered edges lose once they no longer meet their
    /// neighbours' in phase.
    pub makeup: f32,
}

pub(super) struct Slices {
    list: Vec<Slice>,
    bins: Vec<Bin>,
    /// The rising half of the cross-fade for each width of feather.
    fades: [[f32; 2 * WIDEST_FEATHER]; WIDEST_FEATHER + 1],
}

impl Slices {
    pub(super) fn new(layout: &Layout) -> Self {
        let fade = |feather: usize, n: usize| (FRAC_PI_2 * (n as f32 + 0.5) / (2 * feather) as f32).sin();
        Self {
            list: Vec::with_capacity(layout.bins),
            // The most is needed when every bin is a slice.
            bins: vec![[0.0; 4]; GAP + layout.bins * (1 + GAP)],
            fades: std::array::from_fn(|feather| std::array::from_fn(|n| fade(feather.max(1), n).powi(2))),
        }
    }

    #[inline(always)]
    pub(super) fn list(&self) -> &[Slice] {
        &self.list
    }

    /// Cuts a slice for each region.
    #[inline(always)]
    pub(super) fn cut(&mut self, spectrum: &[Bin], power: &[f32], regions: &[Region]) {
        self.list.clear();
        let mut at = GAP;
        for (index, region) in regions.iter().enumerate() {
            let above = regions.get(index + 1);
            let (end, end_feather) = above.map_or((spectrum.len(), 0), |above| (above.start, above.feather));
            let from = region.start - region.feather..end + end_feather;
            let (home, length) = (from.start, from.len());
            let (rising, falling) = (&self.fades[region.feather][..2 * region.feather], 2 * end_feather);

            let (slice, gap) = self.bins[at..][..length + GAP].split_at_mut(length);
            let (mut share, mut kept) = (0.0, 0.0);
            for (n, (cut, (bin, power))) in
                slice.iter_mut().zip(spectrum[from.clone()].iter().zip(&power[from])).enumerate()
            {
                let fall = self.fades[end_feather][..falling].get(length - 1 - n).unwrap_or(&1.0);
                let weight = rising.get(n).unwrap_or(&1.0) * fall;
                *cut = bin.map(|part| part * weight);
                share += power * weight;
                kept += power * weight * weight;
            }
            gap.fill([0.0; 4]);
            self.list.push(Slice { home, at, length, makeup: (share / kept).sqrt().min(2.0) });
            at += length + GAP;
        }
    }

    /// Makes a slice of every bin.
    #[inline(always)]
    pub(super) fn cut_singly(&mut self, spectrum: impl Iterator<Item = Bin>) {
        self.list.clear();
        for (home, bin) in spectrum.enumerate() {
            let at = GAP + home * (1 + GAP);
            self.bins[at] = bin;
            self.bins[at + 1..][..GAP].fill([0.0; 4]);
            self.list.push(Slice { home, at, length: 1, makeup: 1.0 });
        }
    }

    /// Adds a slice to a spectrum of an even length, `shift` bins from home and multiplied by `factor`.
    /// What falls off either end is dropped.
    #[inline(always)]
    pub(super) fn paste<S: Simd>(
        &self,
        simd: S,
        slice: Slice,
        shift: f32,
        factor: Complex32,
        onto: &mut [Bin],
    ) {
        let whole = shift.floor();
        let taps = lagrange(shift - whole).map(|tap| f32x8::splat(simd, tap));
        // The lowest tap puts the slice's first bin here. Bins are written in aligned pairs.
        let lands = slice.home as isize + whole as isize - 1;
        let start = lands.max(0) & !1;
        let end = ((lands + slice.length as isize + 4) & !1).min(onto.len() as isize);
        if start >= end {
            return;
        }

        let (cos, sin) = (f32x8::splat(simd, factor.re), factor.im);
        let signed_sin = f32x8::load_array(simd, [-sin, -sin, sin, sin, -sin, -sin, sin, sin]);
        let sums = onto[start as usize..end as usize].as_flattened_mut().as_chunks_mut::<8>().0;
        let source = self.bins[slice.at.wrapping_add_signed(start - lands - 3)..].as_flattened();
        for (sum, around) in sums.iter_mut().zip(source.windows(20).step_by(8)) {
            let term = |tap: usize| taps[tap] * f32x8::from_slice(simd, &around[4 * (3 - tap)..][..8]);
            let moved = (term(0) + term(1)) + (term(2) + term(3));
            let turned = moved * cos + moved.slide_within_blocks::<2>(moved) * signed_sin;
            (f32x8::load_array_ref(simd, sum) + turned).store_array(sum);
        }
    }
}

/// The weights of the points −1, 0, 1 and 2 in the cubic through them, at `x`.
#[inline(always)]
fn lagrange(x: f32) -> [f32; 4] {
    let (a, b, c, d) = (x + 1.0, x, x - 1.0, x - 2.0);
    [b * c * d * (-1.0 / 6.0), a * c * d * 0.5, a * b * d * -0.5, a * b * c * (1.0 / 6.0)]
}
