//! Time warping: resamples the end of a note so that its pitch is constant.
//!
//! Vibrato would otherwise spread each harmonic over a band, and the pad would be noise. The period is
//! followed back in time by cross-correlation, for as long as the sound is periodic and on the same note.

use fearless_simd::{Simd, SimdBase};

use crate::blocks::lanes::{LANES, load};
use crate::blocks::units::samples_in;
use crate::harmonizer::live::{CorrelationWindow, InputBuffer, Kernels, TAPS, stride};

/// A short period is measured over several, as in the Live engine.
const SHORTEST_STEP_SECONDS: f32 = 0.005;
/// A correlation that a vowel has while its harmonics are 6 dB over its noise.
const MIN_CORRELATION: f32 = 0.8;
/// 2.5 semitones, which holds the widest vibrato. A period further from the newest is another note.
const MAX_PERIOD_RATIO: f32 = 1.155;
/// With fewer periods the window's lobes would merge. The time keeps a high note's lobes under 150 Hz.
const MIN_PERIODS: f32 = 4.0;
const MIN_SECONDS: f32 = 0.04;
/// Over roughly one cycle of a vibrato, the mean and the median differ by less than this share of the range.
const VIBRATO_SKEW: f32 = 0.125;

/// An attack is a rise of 5 dB between spans that each hold a period of the lowest note. At least three spans are
/// kept after it, which resolves partials 100 Hz apart.
const ATTACK_STEP_SECONDS: f32 = 0.02;
const ATTACK_RISE: f32 = 3.0;
const MIN_ATTACK_STEPS: usize = 3;

/// The period around one moment.
#[derive(Clone, Copy)]
struct Point {
    /// In samples before the end of the input.
    age: f32,
    period: f32,
}

/// The stretch of the input that is to be analysed.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    /// How many samples before the end of the input it ends.
    age: usize,
    pub length: usize,
    /// Its central period, if it has one, and whether it is to be warped to that.
    pub period: Option<f32>,
    is_warped: bool,
    /// Its newest pitch over the pitch that it is warped to.
    pub speed: f32,
}

impl Segment {
    pub(super) fn unwarped(self) -> Self {
        Self { is_warped: false, speed: 1.0, ..self }
    }
}

pub(super) struct TimeWarp {
    sample_rate: f32,
    kernels: Box<Kernels>,
    /// Newest first.
    points: Vec<Point>,
    sorted: Vec<f32>,
}

impl TimeWarp {
    pub(super) fn new(sample_rate: f32, longest: usize) -> Self {
        let most = longest / samples_in(SHORTEST_STEP_SECONDS, sample_rate) + 2;
        let (points, sorted) = (Vec::with_capacity(most), Vec::with_capacity(most));
        Self { sample_rate, kernels: Box::new(Kernels::new(1.0)), points, sorted }
    }

    /// Finds the last note near `hz` in the last `available` samples, and takes up to `longest` of it. The note
    /// may have ended half that time ago, as before a consonant. With no note, it takes the samples since the
    /// last attack.
    #[inline(always)]
    pub(super) fn find<S: Simd>(
        &mut self,
        simd: S,
        input: &InputBuffer,
        [available, longest]: [usize; 2],
        hz: f32,
    ) -> Segment {
        let tracked = (self.sample_rate / hz).clamp(MIN_PERIODS, longest as f32 / MIN_PERIODS);
        let shortest = (MIN_PERIODS * tracked).max(MIN_SECONDS * self.sample_rate) as usize;
        let step =
            (tracked.max(SHORTEST_STEP_SECONDS * self.sample_rate).ceil() as usize).next_multiple_of(LANES);
        let (mut end_age, mut age) = (0, 0);
        self.points.clear();
        while end_age <= longest / 2 && age - end_age < longest && age + step <= available {
            age += step;
            let window = CorrelationWindow { from: input.end() - age as i64, frames: step };
            let expected = self.points.last().map_or(tracked, |point| point.period);
            let period = window.period(simd, input, expected, stride(self.sample_rate));
            let ratio = self.points.first().map_or(1.0, |newest| period / newest.period);
            if window.correlation(simd, input, period) > MIN_CORRELATION
                && ratio.max(1.0 / ratio) < MAX_PERIOD_RATIO
            {
                self.points.push(Point { age: age as f32 + 0.5 * (period - step as f32), period });
            } else if self.points.len() * step >= shortest {
                break;
            } else {
                self.points.clear();
                end_age = age;
            }
        }
        if self.points.len() * step < shortest {
            let length = self.since_attack(input, 0, longest.min(available));
            return Segment { age: 0, length, period: None, is_warped: false, speed: 1.0 };
        }
        let length = self.since_attack(input, end_age, longest.min(self.points.len() * step)).max(shortest);
        self.points.truncate(length.div_ceil(step));
        let period = self.central_period();
        Segment {
            age: end_age,
            length,
            period: Some(period),
            is_warped: true,
            speed: period / self.points[0].period,
        }
    }

    /// Writes the segment to the start of each channel.
    #[inline(always)]
    pub(super) fn resample<S: Simd>(
        &self,
        simd: S,
        input: &InputBuffer,
        segment: Segment,
        output: &mut [Vec<f32>; 2],
    ) {
        let (mut age, mut next) = (segment.age as f64, 0);
        let warped_to = segment.period.filter(|_| segment.is_warped);
        for n in (0..segment.length).rev() {
            age += f64::from(warped_to.map_or(1.0, |period| self.period_at(age as f32, &mut next) / period));
            let whole = age as i64 + 1;
            let (skipped, [early, late]) = self.kernels.at(simd, (whole as f64 - age) as f32);
            let first = input.end() - whole + 1 - (TAPS / 2) as i64 + skipped as i64;
            for (output, taps) in output.iter_mut().zip(input.slice(first, TAPS)) {
                output[n] = (load(simd, taps, 0) * early + load(simd, taps, LANES) * late).reduce_sum();
            }
        }
    }

    /// How many of the `longest` samples before `end_age` come after an attack, which would spread partials
    /// into noise. An attack is a rise in the energy of the slope.
    fn since_attack(&self, input: &InputBuffer, end_age: usize, longest: usize) -> usize {
        let step = samples_in(ATTACK_STEP_SECONDS, self.sample_rate);
        let energy = |age: usize| -> f32 {
            let channels = input.slice(input.end() - (end_age + age + step) as i64, step);
            channels
                .iter()
                .flat_map(|channel| channel.windows(2))
                .map(|pair| (pair[1] - pair[0]).powi(2))
                .sum()
        };
        let mut ages = (0..longest).step_by(step).skip(MIN_ATTACK_STEPS);
        ages.find(|&age| energy(age) > ATTACK_RISE * energy(age + step).min(energy(age + 2 * step)))
            .unwrap_or(longest)
    }

    /// The middle of a vibrato is its mean. Across a step between two notes the mean would be neither, so the
    /// median is taken.
    fn central_period(&mut self) -> f32 {
        self.sorted.clear();
        self.sorted.extend(self.points.iter().map(|point| point.period));
        self.sorted.sort_unstable_by(f32::total_cmp);
        let (periods, count) = (&self.sorted, self.sorted.len());
        let (mean, median) = (periods.iter().sum::<f32>() / count as f32, periods[count / 2]);
        if (mean - median).abs() < VIBRATO_SKEW * (periods[count - 1] - periods[0]) { mean } else { median }
    }

    /// Interpolates between the points. `next` is the index of the first that is older than the last call's age.
    #[inline(always)]
    fn period_at(&self, age: f32, next: &mut usize) -> f32 {
        while self.points.get(*next).is_some_and(|point| point.age <= age) {
            *next += 1;
        }
        let (newer, older) =
            (self.points[next.saturating_sub(1)], self.points[(*next).min(self.points.len() - 1)]);
        newer.period + (older.period - newer.period) * (age - newer.age) / (older.age - newer.age).max(1.0)
    }
}
