//! Pitch marks: one in each period of the input, each at the same point of the waveform.
//!
//! The tracker says roughly how long a period is. Correlating each period with the one before gives its
//! length to a fraction of a sample, and so the next mark. A grain keeps the formants best if it is centred
//! on the glottal pulse, so the marks are also moved gradually towards the pulse. That alignment is recorded,
//! and the output grains move by as much, so that it does not bend their pitch. The shares below are tuned.

use std::collections::VecDeque;
use std::f32::consts::TAU;

use fearless_simd::Simd;

use super::STEP;
use super::cycle::{self, CorrelationWindow, CycleShape};
use super::input::InputBuffer;
use crate::blocks::lanes::LANES;
use crate::blocks::pitch::Pitch;

/// More than the marks of the highest note within the latency.
const MAX_MARKS: usize = 64;
/// Two periods that differ by more than this share are not the same note.
const SAME_NOTE: f32 = 0.06;
/// A short period is measured over several, so that noise does not shake it.
const SHORTEST_WINDOW_SECONDS: f32 = 0.005;
/// The least of a period after a mark that is waited for: enough to hold the pulse.
const MIN_LOOKAHEAD: f32 = 0.3;
/// The share of the way to the pulse that a mark moves, and to its own brightness.
const ALIGNMENT_RATE: f32 = 0.2;
/// Jitter turns back where a slide goes on. So a change of period is a trend only as far as this many times
/// the change before it.
const TREND_LIMIT: f32 = 1.5;

#[derive(Clone, Copy, Debug)]
pub(super) struct PitchMark {
    /// The place in the input.
    pub at: f64,
    /// In samples.
    pub period: f32,
    /// How many samples all marks up to this one have been moved by.
    pub alignment: f64,
    /// See [`CycleShape::brightness`].
    pub brightness: f32,
    /// The place that the period was measured around.
    measured_at: f64,
    /// How much the period has grown since the last mark, and how much of that is expected to go on.
    growth: f32,
    trend: f32,
}

pub(super) struct PitchMarks {
    sample_rate: f32,
    latency: f32,
    stride: usize,
    /// Oldest first.
    marks: VecDeque<PitchMark>,
    /// Whether the newest mark will have a successor.
    running: bool,
}

impl PitchMarks {
    pub(super) fn new(sample_rate: f32, latency: f32) -> Self {
        let stride = cycle::stride(sample_rate);
        Self { sample_rate, latency, stride, marks: VecDeque::with_capacity(MAX_MARKS), running: false }
    }

    pub(super) fn reset(&mut self) {
        self.marks.clear();
        self.running = false;
    }

    /// Marks the input that has come in.
    #[inline(always)]
    pub(super) fn extend<S: Simd>(&mut self, simd: S, input: &InputBuffer, pitch: Pitch) {
        let tracked = self.sample_rate / pitch.hz;
        if pitch.voiced && !self.running {
            self.begin(input, tracked);
        }
        self.running = pitch.voiced;
        while let Some(&last) = self.marks.back().filter(|_| self.running) {
            let expected = if same_note(last.period, tracked) { last.period } else { tracked };
            let end = (last.at + f64::from(expected + self.lookahead(expected))) as i64;
            if end > input.end() {
                break;
            }
            let frames = self.window_frames(expected);
            let window = CorrelationWindow { from: end - frames as i64, frames };
            let period = window.period(simd, input, expected, self.stride);
            self.follow(&last, input, window, period);
        }
    }

    /// The mark nearest a time, if the input had a pitch then.
    pub(super) fn near(&self, time: f64) -> Option<PitchMark> {
        let [before, after] = self.around(|mark| mark.at <= time)?;
        let mark = if time - before.at < after.at - time { before } else { after };
        let goes_on = self.running && time > mark.at;
        (goes_on || (time - mark.at).abs() < f64::from(mark.period)).then_some(*mark)
    }

    /// The period at a time. A low note's grains are planned before it is measured, and follow the trend.
    pub(super) fn period(&self, time: f64) -> Option<f32> {
        let [before, after] = self.around(|mark| mark.measured_at <= time)?;
        let since = (time - before.measured_at) as f32;
        let apart = (after.measured_at - before.measured_at) as f32;
        Some(if since < apart && apart < 2.0 * before.period {
            before.period + (after.period - before.period) * since.max(0.0) / apart.max(1.0)
        } else if since < apart && since > 0.5 * apart {
            after.period
        } else {
            before.period + before.trend * (since / before.period).clamp(0.0, 1.0)
        })
    }

    /// The last mark that `is_past` and the first that is not. At either end they are the same.
    fn around(&self, is_past: impl Fn(&PitchMark) -> bool) -> Option<[&PitchMark; 2]> {
        let newest = self.marks.len().checked_sub(1)?;
        let next = self.marks.iter().rposition(is_past).map_or(0, |past| past + 1);
        Some([&self.marks[next.saturating_sub(1)], &self.marks[next.min(newest)]])
    }

    /// Puts a first mark on the pulse of the period that the voices are about to play.
    fn begin(&mut self, input: &InputBuffer, period: f32) {
        let end = input.end() - (self.latency - 1.5 * period).max(self.lookahead(period)) as i64;
        let half = f64::from(0.5 * period);
        let CycleShape { pulse, brightness } =
            CycleShape::of(input, end, period, end as f64 - half, self.stride);
        let at = end as f64 - half + f64::from(pulse.arg() * period / TAU);
        while self.marks.pop_back_if(|mark| mark.at > at - half).is_some() {}
        let alignment = self.marks.back().map_or(0.0, |mark| mark.alignment);
        self.push(PitchMark {
            at,
            period,
            alignment,
            brightness,
            measured_at: at - half,
            growth: 0.0,
            trend: 0.0,
        });
    }

    /// Adds the mark that comes a `period` after the last.
    fn follow(&mut self, last: &PitchMark, input: &InputBuffer, window: CorrelationWindow, period: f32) {
        let at = last.at + f64::from(period);
        let shape = CycleShape::of(input, window.from + window.frames as i64, period, at, self.stride);
        let alignment = f64::from(ALIGNMENT_RATE * shape.pulse.im * period / TAU);
        let growth = if same_note(period, last.period) { period - last.period } else { 0.0 };
        let limit = TREND_LIMIT * last.growth;
        self.push(PitchMark {
            at: at + alignment,
            period,
            alignment: last.alignment + alignment,
            brightness: last.brightness + ALIGNMENT_RATE * (shape.brightness - last.brightness),
            measured_at: window.from as f64 + 0.5 * f64::from(window.frames as f32 - period),
            growth,
            trend: growth.clamp(limit.min(0.0), limit.max(0.0)),
        });
    }

    fn window_frames(&self, period: f32) -> usize {
        (period.max(SHORTEST_WINDOW_SECONDS * self.sample_rate) as usize).next_multiple_of(LANES)
    }

    /// How far past a mark its window reaches: half of it, or less where the latency does not allow that.
    fn lookahead(&self, period: f32) -> f32 {
        let allowed = self.latency - 1.5 * period - STEP as f32;
        allowed.max(MIN_LOOKAHEAD * period).min(0.5 * self.window_frames(period) as f32)
    }

    fn push(&mut self, mark: PitchMark) {
        if self.marks.len() == MAX_MARKS {
            self.marks.pop_front();
        }
        self.marks.push_back(mark);
    }
}

fn same_note(period: f32, other: f32) -> bool {
    (period - other).abs() < SAME_NOTE * other
}
