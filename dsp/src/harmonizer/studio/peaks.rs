//! Peak picking: the peaks of a power spectrum, and the bins that belong to each.

use std::ops::Range;

/// A peak counts only if it clears the skirt of every stronger one, which hides the windows' side lobes.
/// A skirt starts 30 dB down and falls by 3 dB a bin.
const SKIRT_TOP: f32 = 1e-3;
const SKIRT_FALL: f32 = 0.5;
/// Skirts are spread by each of these distances in turn, which reaches 15 bins either way.
const SKIRT_STEPS: [usize; 4] = [1, 2, 4, 8];
const MARGIN: usize = 8;

/// There is room for a peak on every other bin, so none is ever left out.
pub(super) struct Peaks {
    bins: Vec<u32>,
    count: usize,
    /// How many bins were searched.
    searched: usize,
    is_peak: Vec<bool>,
    skirts: [Vec<f32>; 2],
}

impl Peaks {
    /// For no more than the first `bins` bins of a spectrum.
    pub(super) fn new(bins: usize) -> Self {
        let skirt = vec![0.0; bins + 2 * MARGIN];
        Self {
            bins: vec![0; bins / 2 + 1],
            count: 0,
            searched: 0,
            is_peak: vec![false; bins],
            skirts: [skirt.clone(), skirt],
        }
    }

    /// A peak is strictly above both its neighbours, so a plateau and the two ends are none.
    #[inline(always)]
    pub(super) fn find(&mut self, power: &[f32]) {
        self.searched = power.len().min(self.is_peak.len());
        let power = &power[..self.searched];
        self.spread_skirts(power);
        let neighbours = power.iter().zip(&power[1..]).zip(&power[2..]);
        let candidates = neighbours.zip(&self.skirts[0][MARGIN + 1..]);
        for (is_peak, (((below, here), above), skirt)) in self.is_peak[1..].iter_mut().zip(candidates) {
            *is_peak = (here > below) & (here > above) & (*here > skirt * SKIRT_TOP);
        }

        // Always written and seldom kept: a branch here could not be predicted.
        let mut count = 0;
        for (bin, &is_peak) in self.is_peak[..self.searched - 1].iter().enumerate() {
            self.bins[count] = bin as u32;
            count += usize::from(is_peak);
        }
        self.count = count;
    }

    /// The peaks, lowest first.
    #[inline(always)]
    pub(super) fn bins(&self) -> &[u32] {
        &self.bins[..self.count]
    }

    pub(super) fn searched(&self) -> usize {
        self.searched
    }

    /// The bins that are nearer to this one of the peaks than to any other.
    #[inline(always)]
    pub(super) fn region(&self, index: usize) -> Range<usize> {
        let under = |index: usize| border(self.bins[index - 1] as usize, self.bins[index] as usize);
        let start = if index == 0 { 0 } else { under(index) };
        start..if index + 1 == self.count { self.searched } else { under(index + 1) }
    }

    /// The power in a peak's region, and the fractional bin at its centre.
    ///
    /// For a steady partial that centre is its frequency. For one that moves, it is the mean frequency
    /// under the window, with none of the lag of a phase difference between frames.
    #[inline(always)]
    pub(super) fn centroid(&self, index: usize, power: &[f32]) -> (f32, f32) {
        let (mut bins, peak) = (self.region(index), self.bins[index]);
        if index == 0 && has_offset(power) {
            bins.start = border(0, peak as usize);
        }
        // A bin halfway between two peaks counts half for each here, or every centre would lean upwards.
        let half_if_tied =
            |neighbour: Option<&u32>| neighbour.map_or(0.0, |bin| 0.5 * (!(bin + peak) & 1) as f32);
        let below = half_if_tied(self.bins()[..index].last()) * power[bins.start.saturating_sub(1)];
        let above = half_if_tied(self.bins().get(index + 1)) * power[bins.end - 1];
        let (total, moment) = total_and_moment(&power[bins.clone()]);
        let (total, moment) = (total + below - above, moment - below - above * (bins.len() - 1) as f32);
        (total, bins.start as f32 + moment / total)
    }

    #[inline(always)]
    fn spread_skirts(&mut self, power: &[f32]) {
        let [from, to] = &mut self.skirts;
        from[MARGIN..][..power.len()].copy_from_slice(power);
        for skirts in [&mut *from, &mut *to] {
            skirts[MARGIN + power.len()..][..MARGIN].fill(0.0);
        }
        for step in SKIRT_STEPS {
            let fall = SKIRT_FALL.powi(step as i32);
            let around = from[MARGIN - step..].iter().zip(&from[MARGIN..]).zip(&from[MARGIN + step..]);
            for (skirt, ((below, here), above)) in to[MARGIN..][..power.len()].iter_mut().zip(around) {
                *skirt = here.max(below.max(*above) * fall);
            }
            std::mem::swap(from, to);
        }
    }
}

/// Whether there is a lobe on 0 Hz. It is no peak, but it has no part in the lowest one either.
#[inline(always)]
pub(super) fn has_offset(power: &[f32]) -> bool {
    power[0] > power[1]
}

/// The first bin that belongs to the upper of two neighbouring peaks. A tie goes to the lower.
#[inline(always)]
pub(super) fn border(lower_peak: usize, upper_peak: usize) -> usize {
    (lower_peak + upper_peak) / 2 + 1
}

/// The sum of some powers, and the sum of each times its index.
#[inline(always)]
pub(super) fn total_and_moment(power: &[f32]) -> (f32, f32) {
    let (mut total, mut moment, mut index) = (0.0, 0.0, 0.0);
    for power in power {
        total += power;
        moment += power * index;
        index += 1.0;
    }
    (total, moment)
}
