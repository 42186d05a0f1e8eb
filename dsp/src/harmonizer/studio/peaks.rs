//! Cuts a spectrum into regions, one around each peak.

use std::ops::Range;

/// The bins that are strictly above both neighbours.
pub(super) fn peaks(power: &[f32]) -> impl Iterator<Item = usize> {
    power.windows(3).enumerate().filter(|(_, p)| p[1] > p[0] && p[1] > p[2]).map(|(bin, _)| bin + 1)
}

/// The bins nearest to one of the peaks. A tie goes to the lower peak.
pub(super) fn region(peaks: &[usize], index: usize, bins: usize) -> Range<usize> {
    let border = |above: usize| (peaks[above - 1] + peaks[above]) / 2 + 1;
    let start = if index == 0 { 0 } else { border(index) };
    start..if index + 1 == peaks.len() { bins } else { border(index + 1) }
}
