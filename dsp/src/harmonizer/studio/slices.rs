//! Cuts regions out of the frame's spectrum, once for all voices, and adds them at other frequencies.
//!
//! Moving a run of bins multiplies its sound by a complex tone, which changes its frequency and leaves its
//! timing alone. A fraction of a bin takes interpolation. A four-point Lagrange kernel is enough, since its
//! error lies at the ends of the frame and only the middle is output.

use std::f32::consts::FRAC_PI_2;

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8, i32x8};

use super::layout::Layout;
use super::regions::{OVERLAPS, Region};
use crate::blocks::sine::phasor;

/// Both channels at one frequency: left and right real parts, then left and right imaginary parts.
pub(super) type Bin = [f32; 4];

/// The empty bins around each slice, into which the interpolation may read.
const GAP: usize = 4;
/// A slice 140 dB under the strongest holds only rounding error, as above the cut-off of a filtered sound.
const NEGLIGIBLE: f32 = 1e-14;
const MAX_OVERLAP: usize = OVERLAPS[OVERLAPS.len() - 1];

/// One region's bins.
#[derive(Clone, Copy)]
pub(super) struct Slice {
    /// Where its first bin came from.
    pub source_bin: usize,
    /// Where it is kept.
    at: usize,
    /// Zero if it holds nothing worth moving.
    length: usize,
    /// The gain that makes up for the power its cross-faded edges lose once they no longer meet their
    /// neighbours' in phase.
    pub makeup: f32,
}

/// What to do to each of eight slices.
pub(super) struct SliceShifts<S: Simd> {
    /// In bins.
    pub shift: f32x8<S>,
    /// In turns, wrapped.
    pub rotation: f32x8<S>,
    pub gain: f32x8<S>,
}

pub(super) struct Slices {
    list: Vec<Slice>,
    bins: Vec<Bin>,
    /// The rising half of the cross-fade for each width of overlap.
    fades: [[f32; 2 * MAX_OVERLAP]; MAX_OVERLAP + 1],
}

impl Slices {
    pub(super) fn new(layout: &Layout) -> Self {
        let fade = |overlap: usize, n: usize| (FRAC_PI_2 * (n as f32 + 0.5) / (2 * overlap) as f32).sin();
        Self {
            list: Vec::with_capacity(layout.bins),
            // The most is needed when every bin is a slice.
            bins: vec![[0.0; 4]; GAP + layout.bins * (1 + GAP)],
            fades: std::array::from_fn(|overlap| std::array::from_fn(|n| fade(overlap.max(1), n).powi(2))),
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
        let negligible = NEGLIGIBLE * regions.iter().map(|region| power[region.peak]).fold(0.0, f32::max);
        let mut at = GAP;
        for (index, region) in regions.iter().enumerate() {
            let above = regions.get(index + 1);
            let (end, end_overlap) = above.map_or((spectrum.len(), 0), |above| (above.start, above.overlap));
            let from = region.start - region.overlap..end + end_overlap;
            let (source_bin, length) = (from.start, from.len());
            let (rising, falling) = (&self.fades[region.overlap][..2 * region.overlap], 2 * end_overlap);

            let (slice, gap) = self.bins[at..][..length + GAP].split_at_mut(length);
            let (mut share, mut kept) = (0.0, 0.0);
            for (n, (cut, (bin, power))) in
                slice.iter_mut().zip(spectrum[from.clone()].iter().zip(&power[from])).enumerate()
            {
                let fall = self.fades[end_overlap][..falling].get(length - 1 - n).unwrap_or(&1.0);
                let weight = rising.get(n).unwrap_or(&1.0) * fall;
                *cut = bin.map(|part| part * weight);
                share += power * weight;
                kept += power * weight * weight;
            }
            gap.fill([0.0; 4]);
            let length = if share > negligible { length } else { 0 };
            self.list.push(Slice { source_bin, at, length, makeup: (share / kept).sqrt().min(2.0) });
            at += length + GAP * usize::from(length > 0);
        }
    }

    /// Makes a slice of every bin.
    #[inline(always)]
    pub(super) fn cut_singly(&mut self, spectrum: impl Iterator<Item = Bin>) {
        self.list.clear();
        for (source_bin, bin) in spectrum.enumerate() {
            let at = GAP + source_bin * (1 + GAP);
            self.bins[at] = bin;
            self.bins[at + 1..][..GAP].fill([0.0; 4]);
            self.list.push(Slice { source_bin, at, length: 1, makeup: 1.0 });
        }
    }

    /// Adds up to eight slices to a spectrum of an even length. What falls off either end is dropped.
    #[inline(always)]
    pub(super) fn add_shifted<S: Simd>(&self, batch: &[Slice], shifts: SliceShifts<S>, onto: &mut [Bin]) {
        let (simd, whole) = (shifts.shift.simd, shifts.shift.floor());
        let taps = lagrange(shifts.shift - whole);
        let [cos, sin] = phasor(shifts.rotation);
        let (cos, sin) = (cos * shifts.gain, sin * shifts.gain);
        let signs = f32x8::load_array(simd, [-1.0, -1.0, 1.0, 1.0, -1.0, -1.0, 1.0, 1.0]);
        let pairs = onto.as_flattened_mut().as_chunks_mut::<8>().0;

        for ((lane, slice), whole) in batch.iter().enumerate().zip(whole.to_int::<i32x8<S>>().to_array()) {
            // The lowest tap puts the slice's first bin here. Bins are written in aligned pairs.
            let lands = slice.source_bin as isize + whole as isize - 1;
            let (start, end) = (lands.max(0) / 2, (lands + slice.length as isize + 4) / 2);
            let end = end.min(pairs.len() as isize);
            if start >= end || slice.length == 0 {
                continue;
            }

            let (cos, signed_sin) = (cos[lane], signs * sin[lane]);
            let taps = [taps[0][lane], taps[1][lane], taps[2][lane], taps[3][lane]];
            let sums = &mut pairs[start as usize..end as usize];
            let first = slice.at.wrapping_add_signed(2 * start - lands - 3);
            let source = self.bins[first..][..2 * sums.len() + 3].as_flattened();
            // What the two lower taps read for one pair, the two upper taps read for the next.
            let mut read = [f32x8::from_slice(simd, &source[..8]), f32x8::from_slice(simd, &source[4..12])];
            let further = source[8..].as_chunks::<8>().0.iter().zip(source[12..].as_chunks::<8>().0);
            for (sum, (even, odd)) in sums.iter_mut().zip(further) {
                let (even, odd) = (f32x8::load_array_ref(simd, even), f32x8::load_array_ref(simd, odd));
                let moved = (odd * taps[0] + even * taps[1]) + (read[1] * taps[2] + read[0] * taps[3]);
                let turned = moved * cos + moved.slide_within_blocks::<2>(moved) * signed_sin;
                (f32x8::load_array_ref(simd, sum) + turned).store_array(sum);
                read = [even, odd];
            }
        }
    }
}

/// The weights of the points −1, 0, 1 and 2 in the cubic through them, at `x`.
#[inline(always)]
fn lagrange<S: Simd>(x: f32x8<S>) -> [f32x8<S>; 4] {
    let (a, b, c, d) = (x + 1.0, x, x - 1.0, x - 2.0);
    [b * c * d * (-1.0 / 6.0), a * c * d * 0.5, a * b * d * -0.5, a * b * c * (1.0 / 6.0)]
}
