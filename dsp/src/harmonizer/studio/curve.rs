//! A piecewise-linear curve along the spectrum, through a list of knots.
//!
//! Its heights are the sixteenth root of a power, so a height of h is 160·log10(h) dB. Like decibels, that makes a
//! formant's slopes nearly straight, but it takes only square roots to get there and squares to get back.

use std::ops::Range;

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8, i32x8};

use super::peaks::total_and_moment;
use super::stft::Stft;
use crate::blocks::lanes::{LANES, gather};

/// A curve has a point on every this many bins.
const POINT_BINS: f32 = 4.0;
/// Nothing is more than 130 dB under the height of 1.
const DEPTH: f32 = 1e-13;

/// The height of a power.
#[inline(always)]
pub(super) fn height<S: Simd>(power: f32x8<S>) -> f32x8<S> {
    power.sqrt().sqrt().sqrt().sqrt()
}

/// The amplitude ratio of a ratio of heights.
#[inline(always)]
pub(super) fn amplitude<S: Simd>(heights: f32x8<S>) -> f32x8<S> {
    let square = heights * heights;
    (square * square) * (square * square)
}

/// A place that a curve goes through.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    /// In bins.
    pub frequency: f32,
    pub power: f32,
}

impl Knot {
    /// All the power in some of an STFT's bins, at its centre.
    #[inline(always)]
    pub(super) fn of(stft: &Stft, bins: Range<usize>) -> Self {
        let (total, moment) = total_and_moment(&stft.at(0).power[bins.clone()]);
        let stride = stft.stride as f32;
        Self { frequency: (bins.start as f32 + moment / total) * stride, power: total * stride }
    }
}

pub(super) struct Curve {
    heights: Vec<f32>,
    /// The lines through the latest knots, with room for a segment to overshoot.
    drawn: Vec<f32>,
}

impl Curve {
    pub(super) fn new(bins: usize) -> Self {
        let points = bins / POINT_BINS as usize + 2;
        Self { heights: vec![1.0; points], drawn: vec![1.0; points + LANES] }
    }

    /// The heights at some frequencies, in bins.
    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, frequency: f32x8<S>) -> f32x8<S> {
        let place = (frequency * POINT_BINS.recip()).min((self.heights.len() - 2) as f32);
        let points = place.to_int::<i32x8<S>>().to_array();
        let below = gather(place.simd, &points, |&point| self.heights[point as usize]);
        let above = gather(place.simd, &points, |&point| self.heights[point as usize + 1]);
        below + (above - below) * (place - place.floor())
    }

    /// Moves part of the way to the lines through the knots. A power of `unit` has the height 1.
    #[inline(always)]
    pub(super) fn approach<S: Simd>(&mut self, simd: S, knots: &[Knot], unit: f32, smoothing: f32) {
        self.draw(simd, knots, unit);
        for (height, drawn) in self.heights.iter_mut().zip(&self.drawn) {
            *height = *height * (1.0 - smoothing) + drawn * smoothing;
        }
    }

    /// The lines are level before the first knot and after the last.
    #[inline(always)]
    fn draw<S: Simd>(&mut self, simd: S, knots: &[Knot], unit: f32) {
        let steps = f32x8::from_fn(simd, |lane| lane as f32);
        let (mut next_point, mut last) = (0, None);
        for batch in knots.chunks(LANES) {
            let heights = height(gather(simd, batch, |knot| knot.power) / unit + DEPTH).to_array();
            for (knot, to_height) in batch.iter().zip(heights) {
                let to = knot.frequency / POINT_BINS;
                let (from, from_height) = last.replace((to, to_height)).unwrap_or((-1.0, to_height));
                let slope = (to_height - from_height) / (to - from);
                let end = self.heights.len().min(to as i32 as usize + 1);
                // A segment may overshoot its knot: the next one draws over it.
                for point in (next_point..end).step_by(LANES) {
                    let segment = (steps + (point as f32 - from)) * slope + from_height;
                    segment.store_slice(&mut self.drawn[point..][..LANES]);
                }
                next_point = end;
            }
        }
        self.drawn[next_point..].fill(last.map_or(1.0, |(_, height)| height));
    }
}
