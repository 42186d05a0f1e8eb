//! Divides the frame's spectrum into regions, each of which a voice moves as one.

use std::f32::consts::TAU;

use super::focus::{BAND_BINS, Focus};
use super::layout::{FRAME_HOPS, Layout};
use super::peaks::{border, has_offset};
use super::view::{LONG, POWER_FLOOR, View, Views};

/// How many bins either side of a border the two regions are cross-faded over, for each view. Moving the
/// regions apart makes a border ring, and the wider its fade, the sooner it stops.
pub(super) const FEATHERS: [usize; 3] = [0, 4, 9];

/// A run of bins around a peak. It ends where the next begins.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Region {
    pub start: usize,
    pub peak: usize,
    /// How far the cross-fade at `start` reaches either way.
    pub feather: usize,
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
    pub(super) fn divide(&mut self, views: &Views, focus: &Focus, phase_locking: bool) {
        std::mem::swap(&mut self.list, &mut self.last_list);
        self.list.clear();
        if phase_locking && !views[LONG].peaks.bins().is_empty() {
            self.divide_around_peaks(views, focus);
        } else if views[LONG].at(0).power.iter().any(|&power| power > 2.0 * POWER_FLOOR) {
            self.divide_into_bins(&views[LONG]);
        }
        self.find_parents();
    }

    /// Walks up the spectrum, taking each next peak from the view that is in focus there.
    #[inline(always)]
    fn divide_around_peaks(&mut self, views: &Views, focus: &Focus) {
        // An offset stays where it is: it would whistle if it moved with the lowest peak.
        let power = &views[LONG].at(0).power;
        if has_offset(power) {
            self.list.push(Region { power: power[0], ..Region::default() });
        }

        let (mut reached, mut next_peaks, mut last_view) = (0, [0; 3], LONG);
        while reached < power.len() {
            let which = focus.at(reached + BAND_BINS / 4);
            let (view, index) = (&views[which], &mut next_peaks[which]);
            let peak_at = |index: usize| view.peaks.bins().get(index).map(|&bin| bin as usize * view.stride);
            while peak_at(*index).is_some_and(|peak| peak < reached) {
                *index += 1;
            }
            let in_focus = |&peak: &usize| peak <= reached + BAND_BINS || focus.at(peak) == which;
            let Some(peak) = peak_at(*index).filter(in_focus) else {
                reached += BAND_BINS;
                continue;
            };

            reached = (view.peaks.region(*index).end - 1) * view.stride + 1;
            let (power, centre) = view.peaks.weigh(*index, &view.at(0).power);
            let (start, feather) = self.list.last().map_or((0, 0), |below| {
                let start = border(below.peak, peak);
                (start, FEATHERS[which.min(last_view)].min(start - below.peak - 1).min(peak - start))
            });
            let stride = view.stride as f32;
            let (frequency, power) = (centre * stride, power * stride);
            self.list.push(Region { start, peak, feather, frequency, power, parent: 0 });
            last_view = which;
        }
        if self.list.is_empty() {
            self.list.push(Region::default());
        }
    }

    /// The plain phase vocoder: every bin is alone, and its frequency is how far its phase has turned.
    fn divide_into_bins(&mut self, long: &View) {
        let ([left, right], [last_left, last_right]) = (&long.spectra, &long.last_spectra);
        self.list.extend(long.at(0).power.iter().enumerate().map(|(bin, &power)| {
            let turned = left[bin] * last_left[bin].conj() + right[bin] * last_right[bin].conj();
            let excess_turns = turned.arg() / TAU - (bin % FRAME_HOPS) as f32 / FRAME_HOPS as f32;
            let frequency = bin as f32 + (excess_turns - excess_turns.round()) * FRAME_HOPS as f32;
            Region { start: bin, peak: bin, feather: 0, frequency: frequency.max(0.0), power, parent: 0 }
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
