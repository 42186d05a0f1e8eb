//! Divides the frame's spectrum into regions of influence, one around each peak, which a voice moves whole.

use std::f32::consts::TAU;

use super::layout::{FRAME_HOPS, Layout};
use super::peaks::{border, has_offset};
use super::resolution::{BAND_BINS, ResolutionSelector};
use super::stft::{LONG, POWER_FLOOR, Stft, Stfts};

/// How many bins either side of a border the two regions are cross-faded over, for each STFT. Moving the
/// regions apart makes a border ring, and the wider its fade, the sooner it stops. Tuned.
pub(super) const OVERLAPS: [usize; 3] = [0, 4, 9];

/// A run of bins around a peak. It ends where the next begins.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Region {
    pub start: usize,
    pub peak: usize,
    /// How far the cross-fade at `start` reaches either way.
    pub overlap: usize,
    /// In bins.
    pub frequency: f32,
    pub power: f32,
    /// The index of the last frame's region that held this one's peak, and whose rotation it carries on.
    pub parent: usize,
}

pub(super) struct Regions {
    list: Vec<Region>,
    last_list: Vec<Region>,
}

impl Regions {
    pub(super) fn new(layout: &Layout) -> Self {
        Self { list: Vec::with_capacity(layout.bins), last_list: Vec::with_capacity(layout.bins) }
    }

    pub(super) fn reset(&mut self) {
        self.list.clear();
    }

    /// Lowest first. Together they hold every bin once, or there are none because the frame is silent.
    #[inline(always)]
    pub(super) fn list(&self) -> &[Region] {
        &self.list
    }

    #[inline(always)]
    pub(super) fn divide(&mut self, stfts: &Stfts, resolution: &ResolutionSelector, phase_locking: bool) {
        std::mem::swap(&mut self.list, &mut self.last_list);
        self.list.clear();
        if phase_locking && !stfts[LONG].peaks.bins().is_empty() {
            self.divide_around_peaks(stfts, resolution);
        } else if stfts[LONG].at(0).power.iter().any(|&power| power > 2.0 * POWER_FLOOR) {
            self.divide_into_bins(&stfts[LONG]);
        }
        self.find_parents();
    }

    /// Walks up the spectrum, taking each next peak from the STFT that is selected there.
    #[inline(always)]
    fn divide_around_peaks(&mut self, stfts: &Stfts, resolution: &ResolutionSelector) {
        // A DC offset stays where it is: it would whistle if it moved with the lowest peak.
        let power = &stfts[LONG].at(0).power;
        if has_offset(power) {
            self.list.push(Region { power: power[0], ..Region::default() });
        }

        let (mut reached, mut next_peaks, mut last_stft) = (0, [0; 3], LONG);
        while reached < power.len() {
            let which = resolution.at(reached + BAND_BINS / 4);
            let (stft, index) = (&stfts[which], &mut next_peaks[which]);
            let peak_at = |index: usize| stft.peaks.bins().get(index).map(|&bin| bin as usize * stft.stride);
            while peak_at(*index).is_some_and(|peak| peak < reached) {
                *index += 1;
            }
            let is_selected = |&peak: &usize| peak <= reached + BAND_BINS || resolution.at(peak) == which;
            let Some(peak) = peak_at(*index).filter(is_selected) else {
                reached += BAND_BINS;
                continue;
            };

            reached = (stft.peaks.region(*index).end - 1) * stft.stride + 1;
            let (power, centre) = stft.peaks.centroid(*index, &stft.at(0).power);
            let (start, overlap) = self.list.last().map_or((0, 0), |below| {
                let start = border(below.peak, peak);
                (start, OVERLAPS[which.min(last_stft)].min(start - below.peak - 1).min(peak - start))
            });
            let stride = stft.stride as f32;
            let (frequency, power) = (centre * stride, power * stride);
            self.list.push(Region { start, peak, overlap, frequency, power, parent: 0 });
            last_stft = which;
        }
        if self.list.is_empty() {
            self.list.push(Region::default());
        }
    }

    /// The plain phase vocoder: every bin is alone, and its frequency is how far its phase has turned.
    fn divide_into_bins(&mut self, long: &Stft) {
        let ([left, right], [last_left, last_right]) = (&long.spectra, &long.last_spectra);
        self.list.extend(long.at(0).power.iter().enumerate().map(|(bin, &power)| {
            let turned = left[bin] * last_left[bin].conj() + right[bin] * last_right[bin].conj();
            let excess_turns = turned.arg() / TAU - (bin % FRAME_HOPS) as f32 / FRAME_HOPS as f32;
            let frequency = bin as f32 + (excess_turns - excess_turns.round()) * FRAME_HOPS as f32;
            Region { start: bin, peak: bin, overlap: 0, frequency: frequency.max(0.0), power, parent: 0 }
        }));
    }

    #[inline(always)]
    fn find_parents(&mut self) {
        let mut parent = 0;
        for region in &mut self.list {
            while self.last_list.get(parent + 1).is_some_and(|above| above.start <= region.peak) {
                parent += 1;
            }
            region.parent = parent;
        }
    }
}
