//! The clock that the Choir decides on, and the straight lines that lead from one decision to the next.
//!
//! Between ticks every control is a function of the place in the tick alone. Any block size and any
//! oversampled rate can therefore follow it, and two rates can follow it at once.

use std::ops::Range;

use fearless_simd::{Simd, SimdBase, f32x8};

use super::lanes::{Lanes, wrapped};
use crate::blocks::grid::Grid;
use crate::blocks::units::samples_in;

/// 128 samples at 48 kHz: a dozen points on the fastest flutter, and two on the shortest attack.
const TICK_SECONDS: f32 = 1.0 / 375.0;

#[derive(Clone, Debug)]
pub(super) struct Clock {
    grid: Grid,
    period: usize,
    sample_rate: f32,
}

impl Clock {
    pub(super) fn new(sample_rate: f32) -> Self {
        let period = samples_in(TICK_SECONDS, sample_rate);
        Self { grid: Grid::new(period), period, sample_rate }
    }

    pub(super) fn reset(&mut self) {
        self.grid.reset();
    }

    pub(super) fn sample_rate(&self) -> f32 {
        self.sample_rate
    }

    pub(super) fn tick_seconds(&self) -> f32 {
        self.period as f32 / self.sample_rate
    }

    /// The share of the way to its target that a value with this time constant goes in one tick.
    pub(super) fn easing(&self, seconds: f32) -> f32 {
        1.0 - (-self.tick_seconds() / seconds).exp()
    }

    /// Moves on by a block, and cuts it at the ticks.
    pub(super) fn advance(&mut self, frames: usize) -> impl Iterator<Item = Stretch> + use<> {
        let pace = 1.0 / self.period as f32;
        self.grid.advance(frames).map(move |span| Stretch {
            range: span.range,
            since_tick: span.since_tick,
            pace,
        })
    }
}

/// A run of samples at the host's rate, with no tick inside it.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    /// Where it lies in the block.
    pub range: Range<usize>,
    since_tick: usize,
    /// The share of a tick that one sample takes.
    pub pace: f32,
}

impl Stretch {
    pub(super) fn frames(&self) -> usize {
        self.range.len()
    }

    pub(super) fn starts_on_tick(&self) -> bool {
        self.since_tick == 0
    }

    /// Whether filters should drop what has died away. The widest takes 30 samples from there to a denormal.
    #[inline(always)]
    pub(super) fn is_due_a_flush(&self, frame: usize) -> bool {
        (self.since_tick + frame).is_multiple_of(16)
    }

    /// How much of the tick has gone by before one of the stretch's samples, from 0 to 1.
    #[inline(always)]
    pub(super) fn progress(&self, frame: usize) -> f32 {
        (self.since_tick + frame) as i32 as f32 * self.pace
    }
}

/// Eight values on their way from one tick to the next.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Line {
    pub from: Lanes,
    pub to: Lanes,
}

impl Line {
    pub(super) const fn level(value: Lanes) -> Self {
        Self { from: value, to: value }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.from == Lanes::ZERO && self.to == Lanes::ZERO
    }

    /// The line between the products of two lines' ends.
    #[inline(always)]
    pub(super) fn times(&self, other: &Self) -> Self {
        Self { from: self.from * other.from, to: self.to * other.to }
    }

    /// Sets off from where the last tick ended.
    #[inline(always)]
    pub(super) fn lead_to(&mut self, target: Lanes) {
        *self = Self { from: self.to, to: target };
    }

    #[inline(always)]
    pub(super) fn at(&self, progress: f32) -> Lanes {
        self.from + (self.to - self.from) * progress
    }
}

/// Eight phases whose speeds follow a line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Phase {
    /// In periods, at the last tick. It counts two periods before it wraps, for the octave below.
    start: Lanes,
    /// In periods a tick.
    speed: Line,
}

impl Phase {
    #[inline(always)]
    pub(super) fn lead_to(&mut self, speed: Lanes) {
        self.start = (self.end() * 0.5).wrapped() * 2.0;
        self.speed.lead_to(speed);
    }

    /// As the tick ends.
    pub(super) fn speed(&self) -> Lanes {
        self.speed.to
    }

    /// Makes one lane pass through `periods` at `progress`, at a steady speed.
    pub(super) fn place(&mut self, lane: usize, periods: f32, speed: f32, progress: f32) {
        self.start[lane] = periods - speed * progress;
        (self.speed.from[lane], self.speed.to[lane]) = (speed, speed);
    }

    /// In periods, as the tick ends.
    #[inline(always)]
    pub(super) fn end(&self) -> Lanes {
        self.start + self.speed.at(0.5)
    }

    /// The distance from the nearest start of a period, from −½ to ½.
    #[inline(always)]
    pub(super) fn within_period(&self, simd: impl Simd, progress: f32) -> Lanes {
        Lanes(wrapped(self.at(simd, progress)).to_array())
    }

    /// A sine of half the frequency.
    #[inline(always)]
    pub(super) fn octave_below(&self, simd: impl Simd, progress: f32) -> Lanes {
        Lanes((self.at(simd, progress) * 0.5).to_array()).cosine(simd)
    }

    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, progress: f32) -> f32x8<S> {
        let (from, to) = (self.speed.from.vector(simd), self.speed.to.vector(simd));
        self.start.vector(simd) + (from + (to - from) * (0.5 * progress)) * progress
    }
}
