//! The sizes of everything, which follow from the sample rate.

/// A frame is 96 ms, which resolves the harmonics of a 41 Hz bass.
pub(super) const FRAME_HOPS: usize = 12;
/// A grain, the part of a frame that is output, is its middle 24 ms. A sung pitch is nearly linear over that.
pub(super) const GRAIN_HOPS: usize = 3;
/// Attacks are timed in cells of 0.7 ms.
pub(super) const HOP_CELLS: usize = 12;

/// Keeps the latency under 67 ms.
const MAX_HOP_SECONDS: f32 = 0.0082;
/// Above this, sound is still shifted, but with the least analysis.
const AUDIBLE_HZ: f32 = 20_000.0;

/// Lengths are in samples.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub cell: usize,
    pub hop: usize,
    /// The part of a hop over which a frame's work is spread. It adds to the latency.
    pub work: usize,
    pub grain: usize,
    pub frame: usize,
    /// The bins of a frame, from 0 Hz to Nyquist. "Bin" means one of these unless a shorter STFT is named.
    pub bins: usize,
    pub audible_bins: usize,
    pub bin_hz: f32,
}

impl Layout {
    pub(super) fn new(sample_rate: f32) -> Self {
        let longest_cell = (MAX_HOP_SECONDS * sample_rate) as usize / HOP_CELLS;
        let cell = (1..=longest_cell).rev().find(|&cell| suits_an_fft(cell)).unwrap_or(1);
        let hop = HOP_CELLS * cell;
        let frame = FRAME_HOPS * hop;
        let (bins, bin_hz) = (frame / 2 + 1, sample_rate / frame as f32);
        let audible_bins = bins.min((AUDIBLE_HZ / bin_hz) as usize);
        Self { cell, hop, work: hop * 2 / 3, grain: GRAIN_HOPS * hop, frame, bins, audible_bins, bin_hz }
    }

    /// One for each bin. Peaks take no more than half of these, and pairs of partials fit in the rest.
    pub(super) fn max_regions(&self) -> usize {
        self.bins
    }
}

/// Whether a number has no prime factor over 5.
fn suits_an_fft(mut number: usize) -> bool {
    for factor in [2, 3, 5] {
        while number.is_multiple_of(factor) {
            number /= factor;
        }
    }
    number == 1
}
