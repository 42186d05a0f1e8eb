//! Pitch marks: one in each period of the input, each at the same point of the waveform.
//!
//! The tracker says roughly how long a period is. Correlating each period with the one before gives its
//! length to a fraction of a sample, and so the next mark. A grain keeps the formants best if it is centred
//! on the glottal pulse, so the marks also creep towards the loudest part of the period. That *slip* is
//! recorded, and the voices slip by as much, so that it does not bend their pitch.

use std::collections::VecDeque;
use std::f32::consts::TAU;

use fearless_simd::Simd;

use super::STEP;
use super::tape::{LANES, Tape, dot};
use crate::blocks::pitch::Pitch;

/// More than the marks of the highest note within the latency.
const KEPT: usize = 64;
/// The period is sought within this share of the expected one.
const SEARCH: f32 = 0.06;
/// A short period is measured over several, so that noise does not shake it.
const SHORTEST_WINDOW_SECONDS: f32 = 0.003;
/// Lags are first tried this far apart, which is under a quarter cycle of any strong formant.
const COARSE_SECONDS: f32 = 1.0 / 12_000.0;
/// The parts of a period whose energies are compared.
const PARTS: usize = 8;
/// Keeps silence from dividing by zero.
const ENERGY_FLOOR: f32 = 1e-18;

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    /// The place on the tape.
    pub at: f64,
    /// The samples that one cycle took, around `period_at`.
    pub period: f32,
    pub period_at: f64,
    /// How many samples all marks up to this one have crept by.
    pub slip: f64,
}

pub(super) struct Marks {
    sample_rate: f32,
    latency: f32,
    /// Oldest first.
    marks: VecDeque<Mark>,
    /// Whether the newest mark will have a successor.
    running: bool,
}

impl Marks {
    pub(super) fn new(sample_rate: f32, latency: usize) -> Self {
        Self { sample_rate, latency: latency as f32, marks: VecDeque::with_capacity(KEPT), running: false }
    }

    pub(super) fn reset(&mut self) {
        self.marks.clear();
        self.running = false;
    }

    /// Marks what has come onto the tape.
    #[inline(always)]
    pub(super) fn extend<S: Simd>(&mut self, simd: S, tape: &Tape, pitch: Pitch) {
        let heard = self.sample_rate / pitch.hz;
        if !pitch.voiced {
            self.running = false;
            return;
        }
        if !std::mem::replace(&mut self.running, true) {
            self.begin(simd, tape, heard);
        }
        while let Some(&last) = self.marks.back() {
            let expected = if (last.period / heard - 1.0).abs() < 0.06 { last.period } else { heard };
            let window = self.window(expected);
            let window_end = (last.at + f64::from(expected + self.reach(expected))) as i64;
            if window_end > tape.end() {
                break;
            }
            let from = window_end - window as i64;
            let period = self.measure(simd, tape, from, window, expected);
            let at = last.at + f64::from(period);
            let (along, across) = pulse(simd, tape, at, window_end, period);
            let _ = along;
            let slip = f64::from(0.3 * across * period / TAU);
            let period_at = from as f64 + 0.5 * f64::from(window as f32 - period);
            self.push(Mark { at: at + slip, period, period_at, slip: last.slip + slip });
        }
    }

    /// The mark nearest a time and no later than `latest`, if the input had a pitch then.
    pub(super) fn near(&self, time: f64, latest: f64) -> Option<Mark> {
        let usable = self.marks.partition_point(|mark| mark.at <= latest);
        let after = self.marks.partition_point(|mark| mark.at <= time).min(usable.checked_sub(1)?);
        let (before, after) = (self.marks[after.saturating_sub(1)], self.marks[after]);
        let mark = if time - before.at < after.at - time { before } else { after };
        let goes_on = self.running && time > mark.at;
        (goes_on || (time.min(latest) - mark.at).abs() < f64::from(1.0 * mark.period)).then_some(mark)
    }

    /// The period at a time, from the marks either side.
    pub(super) fn period(&self, time: f64) -> Option<f32> {
        let after =
            self.marks.partition_point(|mark| mark.period_at <= time).min(self.marks.len().checked_sub(1)?);
        let (before, after) = (self.marks[after.saturating_sub(1)], self.marks[after]);
        let apart = (after.period_at - before.period_at) as f32;
        let share = (time - before.period_at) as f32 / apart.max(1.0);
        Some(if (after.period / before.period - 1.0).abs() < 0.15 && apart < 1.5 * after.period {
            before.period + (after.period - before.period) * share.clamp(0.0, 1.0 + 0.0)
        } else if share < 0.5 {
            before.period
        } else {
            after.period
        })
    }

    /// Puts a first mark on the pulse of the period that the voices are about to sing.
    #[inline(always)]
    fn begin<S: Simd>(&mut self, simd: S, tape: &Tape, period: f32) {
        let age = (self.latency - 1.5 * period).max(self.reach(period));
        let end = tape.end() - age as i64;
        let middle = end as f64 - f64::from(0.5 * period);
        let (along, across) = pulse(simd, tape, middle, end, period);
        let at = middle + f64::from(across.atan2(along) * period / TAU);
        while self.marks.pop_back_if(|mark| mark.at > at - f64::from(0.5 * period)).is_some() {}
        let slip = self.marks.back().map_or(0.0, |mark| mark.slip);
        self.push(Mark { at, period, period_at: at - f64::from(0.5 * period), slip });
    }

    /// How many samples are correlated.
    fn window(&self, period: f32) -> usize {
        ((period * 1.0).max(SHORTEST_WINDOW_SECONDS * self.sample_rate) as usize).next_multiple_of(LANES)
    }

    /// How far past a mark its window reaches: half of it, or less where the latency does not allow that.
    fn reach(&self, period: f32) -> f32 {
        let allowed = self.latency - 1.5 * period - STEP as f32;
        allowed.max(0.3 * period).min(0.5 * self.window(period) as f32)
    }

    /// The lag near `expected` at which a stretch is most like what came before it.
    #[inline(always)]
    fn measure<S: Simd>(&self, simd: S, tape: &Tape, from: i64, frames: usize, expected: f32) -> f32 {
        let search = SEARCH;
        let (shortest, longest) =
            (((1.0 - search) * expected) as i64, ((1.0 + search) * expected) as i64 + 1);
        let mut stride = ((COARSE_SECONDS * self.sample_rate) as usize).next_power_of_two() as i64;
        let (mut lag, mut best) = (expected.round() as i64, f32::MIN);
        for tried in (shortest..=longest).step_by(stride as usize) {
            let value = likeness(simd, tape, from, frames, tried);
            if value > best {
                (lag, best) = (tried, value);
            }
        }
        while stride > 1 {
            stride /= 2;
            for tried in [lag - stride, lag + stride] {
                let value = likeness(simd, tape, from, frames, tried);
                if value > best {
                    (lag, best) = (tried, value);
                }
            }
        }
        let (before, after) =
            (likeness(simd, tape, from, frames, lag - 1), likeness(simd, tape, from, frames, lag + 1));
        if best <= before.max(after) {
            return expected;
        }
        lag as f32 + 0.5 * (after - before) / ((best - before) + (best - after))
    }

    fn push(&mut self, mark: Mark) {
        if self.marks.len() == KEPT {
            self.marks.pop_front();
        }
        self.marks.push_back(mark);
    }
}

/// Where the energy of the period that ends at `end` lies, as a point in a circle whose zero is at `mark`.
/// The point is at the rim for a sharp pulse, and in the centre for an even tone.
#[inline(always)]
fn pulse<S: Simd>(simd: S, tape: &Tape, mark: f64, end: i64, period: f32) -> (f32, f32) {
    let _ = simd;
    let frames = period.round().max(1.0) as usize;
    let from = end - frames as i64;
    let (mut along, mut across, mut total) = (0.0, 0.0, ENERGY_FLOOR);
    let lag = 4;
    let ([left, right], [l0, r0]) = (tape.stretch(from, frames), tape.stretch(from - lag, frames));
    let e = 0.0;
    for part in 0..PARTS {
        let (a, b) = (part * frames / PARTS, (part + 1) * frames / PARTS);
        let energy: f32 =
            (a..b).map(|n| (left[n] - e * l0[n]).powi(2) + (right[n] - e * r0[n]).powi(2)).sum();
        let place = (from as f64 - mark) as f32 + 0.5 * (a + b) as f32;
        let (sine, cosine) = (TAU * (place / period - 0.0)).sin_cos();
        (along, across, total) = (along + energy * cosine, across + energy * sine, total + energy);
    }
    (along / total, across / total)
}

/// The correlation of a stretch with the one `lag` before it, whatever the level of that one.
#[inline(always)]
fn likeness<S: Simd>(simd: S, tape: &Tape, from: i64, frames: usize, lag: i64) -> f32 {
    let (newer, older) = (tape.stretch(from, frames), tape.stretch(from - lag, frames));
    dot(simd, newer, older) / (dot(simd, older, older) + ENERGY_FLOOR).sqrt()
}
