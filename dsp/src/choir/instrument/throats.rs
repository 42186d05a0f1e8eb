//! The singers' sound at one oversampled rate, eight singers at a time.

use std::f32::consts::SQRT_2;
use std::ops::Range;

use super::glottis::Glottis;
use super::row::Row;
use super::tract::Resonators;
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::simd::{Cpu, vectorized};
use crate::choir::SEATS;
use crate::choir::chain::{Rate, Voice};
use crate::choir::clock::Stretch;
use crate::choir::lanes::{LANES, Lanes};
use crate::choir::vowel::{Chart, Mouth};

/// What the singers are to do in one stretch.
pub(super) struct Score<'a> {
    pub rows: &'a [Row],
    pub chart: &'a Chart,
    pub mouth: &'a Mouth,
    /// The level of the octave below, for each frame, or `None` if it is silent throughout.
    pub sub: Option<&'a [f32]>,
    /// Counts the ticks. It seeds the breath, so that every rate has the same.
    pub ticks: u32,
}

pub(super) struct Throats {
    cpu: Cpu,
    rate: Rate,
    rows: Box<[RowOfThroats]>,
    /// Left and right for each fast sample. The lanes are added up once, after the last row.
    bus: Box<[[Lanes; 2]]>,
}

impl Voice for Throats {
    type Score<'a> = Score<'a>;

    fn new(rate: Rate) -> Self {
        Self {
            cpu: Cpu::detect(),
            rate,
            rows: vec![RowOfThroats::default(); SEATS / LANES].into(),
            bus: vec![Default::default(); MAX_CHUNK * rate.ratio()].into(),
        }
    }

    fn reset(&mut self) {
        self.rows.fill(RowOfThroats::default());
    }

    fn sing(&mut self, score: &Score, stretch: &Stretch, [left, right]: [&mut [f32]; 2]) {
        if !score.rows.iter().any(|row| row.is_occupied) {
            left.fill(0.0);
            return right.fill(0.0);
        }
        let (rate, bus) = (self.rate, &mut self.bus[..left.len()]);
        for (index, (throats, row)) in self.rows.iter_mut().zip(score.rows).enumerate() {
            if row.is_occupied {
                if stretch.starts_on_tick() || row.has_newcomers() {
                    throats.breath.seed(score.ticks, index, stretch.progress(0));
                }
                vectorized!(self.cpu, _ => throats.sing(row, score, stretch, rate, bus));
            }
        }
        for ((left, right), lanes) in left.iter_mut().zip(right).zip(bus) {
            [*left, *right] = std::mem::take(lanes).map(Lanes::sum);
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct RowOfThroats {
    breath: Breath,
    glottis: Glottis,
    tract: Resonators,
}

impl RowOfThroats {
    #[inline(always)]
    fn sing(&mut self, row: &Row, score: &Score, stretch: &Stretch, rate: Rate, bus: &mut [[Lanes; 2]]) {
        let mut is_stale = stretch.starts_on_tick() || row.has_newcomers();
        if is_stale {
            self.glottis.keep(row.kept);
            self.tract.keep(row.kept);
            self.glottis.tune(&row.pulse, rate);
        }
        for hold in score.mouth.holds() {
            if std::mem::take(&mut is_stale) || hold.is_new {
                self.tract.tune(&score.chart.tract(hold.pose, &row.build), rate);
            }
            self.sound(row, score.sub, stretch, hold.frames.clone(), rate, bus);
        }
    }

    /// Whatever is slow or noisy is found once for each of the host's samples. The steps that this leaves
    /// lie around the host's rate, where the way down removes them.
    #[inline(always)]
    fn sound(
        &mut self,
        row: &Row,
        sub: Option<&[f32]>,
        stretch: &Stretch,
        frames: Range<usize>,
        rate: Rate,
        bus: &mut [[Lanes; 2]],
    ) {
        let (ratio, breath_level) = (rate.ratio(), row.breath * rate.host.sqrt());
        for frame in frames {
            let (now, next) = (stretch.progress(frame), stretch.progress(frame + 1));
            let mut periods = row.phase.at(now);
            let step = (row.phase.at(next) - periods) * (1.0 / ratio as f32);
            let undertone = match sub {
                Some(levels) => row.phase.octave_below(now) * (SQRT_2 * levels[frame]),
                None => Lanes::ZERO,
            };
            let (breath, makeup) = (self.breath.next() * breath_level, row.makeup.at(next));
            let gains = [row.gains[0].at(next), row.gains[1].at(next)];
            for [left, right] in &mut bus[frame * ratio..][..ratio] {
                let voice = self.tract.ring(self.glottis.next(periods, breath)) * makeup + undertone;
                *left += voice * gains[0];
                *right += voice * gains[1];
                periods += step;
            }
        }
    }
}

/// White noise with a power of 1, from a linear congruential generator in each lane.
#[derive(Clone, Copy, Debug, Default)]
struct Breath([u32; LANES]);

impl Breath {
    fn seed(&mut self, ticks: u32, row: usize, progress: f32) {
        let moment = u64::from(ticks) << 32 | (row as u64) << 16 | (progress * 65_535.0) as u64;
        let mut random = fastrand::Rng::with_seed(moment);
        self.0.fill_with(|| random.u32(..));
    }

    #[inline(always)]
    fn next(&mut self) -> Lanes {
        let mut noise = Lanes::ZERO;
        for (lane, state) in self.0.iter_mut().enumerate() {
            *state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            noise[lane] = *state as i32 as f32;
        }
        noise * (3.0_f32.sqrt() / i32::MAX as f32)
    }
}
