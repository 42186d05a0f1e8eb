//! The control-rate clock. It counts from reset, so a host's block size cannot move it.

use std::ops::Range;

/// Ticks once in every `period` samples, starting on the first.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    period: usize,
    since_tick: usize,
}

/// A run of samples with no tick inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    /// Where the run lies in the block.
    pub range: Range<usize>,
    /// How many samples after a tick it starts: 0 when control-rate work is due.
    pub since_tick: usize,
}

impl Grid {
    pub(crate) fn new(period: usize) -> Self {
        Self { period: period.max(1), since_tick: 0 }
    }

    pub(crate) fn reset(&mut self) {
        self.since_tick = 0;
    }

    /// Advances by a block, and splits it at the ticks. The spans do not borrow the grid.
    pub(crate) fn advance(&mut self, frames: usize) -> impl Iterator<Item = Span> + use<> {
        let (period, mut since_tick, mut start) = (self.period, self.since_tick, 0);
        self.since_tick = (since_tick + frames) % period;
        std::iter::from_fn(move || {
            let range = start..frames.min(start + period - since_tick);
            start = range.end;
            (!range.is_empty()).then(|| Span { range, since_tick: std::mem::take(&mut since_tick) })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_fall_on_the_same_samples_whatever_the_blocks() {
        let (mut grid, mut done, mut ticks) = (Grid::new(16), 0, vec![]);
        for frames in [5, 0, 11, 1, 40, 7] {
            ticks.extend(grid.advance(frames).filter(|s| s.since_tick == 0).map(|s| done + s.range.start));
            done += frames;
        }
        assert_eq!(ticks, [0, 16, 32, 48]);
    }
}
