//! What one cycle of the input is like: how long it is, where its pulse lies, and how bright it is.

use std::f32::consts::TAU;

use fearless_simd::Simd;
use realfft::num_complex::Complex32;

use super::tape::{Tape, dot};

/// The period is sought within this share of the expected one: a semitone.
const SEARCH: f32 = 0.06;
/// A cycle is first looked at this often, which is twice in each swing of the highest formants.
const COARSE_HZ: f32 = 12_000.0;
/// Keeps silence from dividing by zero.
const ENERGY_FLOOR: f32 = 1e-18;

/// The samples between two coarse looks. It is a power of two.
pub(super) fn stride(sample_rate: f32) -> usize {
    ((sample_rate / COARSE_HZ) as usize).next_power_of_two()
}

/// A stretch of the tape. Its length is a whole number of vectors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub from: i64,
    pub frames: usize,
}

impl Window {
    /// The lag near `expected` at which the stretch is most like what came before it.
    #[inline(always)]
    pub(super) fn period<S: Simd>(self, simd: S, tape: &Tape, expected: f32, mut stride: usize) -> f32 {
        let mut lags = ((1.0 - SEARCH) * expected) as i64..=((1.0 + SEARCH) * expected) as i64 + 1;
        let (mut lag, mut best) = (*lags.start(), f32::MIN);
        while stride > 0 {
            for tried in lags.step_by(stride) {
                let likeness = self.likeness(simd, tape, tried);
                if likeness > best {
                    (lag, best) = (tried, likeness);
                }
            }
            stride /= 2;
            lags = lag - stride as i64..=lag + stride as i64;
        }
        let (before, after) = (self.likeness(simd, tape, lag - 1), self.likeness(simd, tape, lag + 1));
        let is_peak = best > before.max(after);
        if is_peak {
            lag as f32 + 0.5 * (after - before) / ((best - before) + (best - after))
        } else {
            expected
        }
    }

    /// The correlation with the stretch `lag` earlier, whatever the level of that one.
    #[inline(always)]
    fn likeness<S: Simd>(self, simd: S, tape: &Tape, lag: i64) -> f32 {
        let (newer, older) =
            (tape.stretch(self.from, self.frames), tape.stretch(self.from - lag, self.frames));
        dot(simd, newer, older) / (dot(simd, older, older) + ENERGY_FLOOR).sqrt()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// Where the energy lies, with the cycle bent into a circle that starts at the mark. It is on the rim for
    /// a sharp pulse, and in the centre for an even tone.
    pub pulse: Complex32,
    /// The RMS frequency over the fundamental: 1 for a sine, and 3 to 10 for a man's vowel.
    pub brightness: f32,
}

impl Shape {
    /// Of the cycle that ends at `end`. Its slope shows the pulse better than it does itself, because the
    /// high formants die away soonest.
    pub(super) fn of(tape: &Tape, end: i64, period: f32, mark: f64, stride: usize) -> Self {
        let looks = ((period / stride as f32).round() as usize).max(1);
        let from = end - 1 - (looks * stride) as i64;
        let [left, right] = tape.stretch(from, looks * stride + 1);
        let turn = Complex32::cis(TAU / looks as f32);
        let mut angle = Complex32::cis(TAU * ((from as f64 - mark) as f32 + 0.5 * stride as f32) / period);
        let (mut pulse, mut slopes, mut energy) = (Complex32::ZERO, ENERGY_FLOOR, ENERGY_FLOOR);
        for n in (0..looks).map(|look| look * stride) {
            let slope = (left[n + stride] - left[n]).powi(2) + (right[n + stride] - right[n]).powi(2);
            pulse += angle * slope;
            slopes += slope;
            energy += left[n].powi(2) + right[n].powi(2);
            angle *= turn;
        }
        let brightness = (slopes / energy).sqrt() * looks as f32 / TAU;
        Self { pulse: pulse / slopes, brightness: brightness.clamp(1.0, looks as f32) }
    }
}
