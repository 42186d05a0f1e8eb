//! The singers' sound for one oversampled rate, eight singers at a time.
//!
//! The glottis is band-limited, so it runs at the host's rate and each of its samples is held. The steps that
//! this leaves lie around the host's rate, where the way down removes them.

use fearless_simd::Simd;

use super::glottis::{Drive, Glottis};
use super::row::Row;
use super::tract::Resonators;
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::simd::{Cpu, vectorized};
use crate::choir::SEATS;
use crate::choir::chain::{Rate, Voice};
use crate::choir::clock::Stretch;
use crate::choir::lanes::{LANES, Lanes};
use crate::choir::vowel::{Chart, Hold, Mouth};

/// What the singers are to do in one stretch.
pub(super) struct Score<'a> {
    pub rows: &'a [Row],
    pub chart: &'a Chart,
    pub mouth: &'a Mouth,
    /// The octave below, at the host's rate.
    pub undertones: [&'a [f32]; 2],
    /// Counts the ticks. It seeds the breath, so that every rate has the same.
    pub ticks: u32,
}

pub(super) struct Throats {
    cpu: Cpu,
    rate: Rate,
    glottises: Box<[Glottis]>,
    tracts: Box<[Resonators]>,
    /// One row's signal, between its glottis and its tract.
    drives: Box<[Drive]>,
    /// Left and right for each fast sample. The lanes are added up once, after the last row.
    bus: Box<[[Lanes; 2]]>,
}

impl Voice for Throats {
    type Score<'a> = Score<'a>;

    fn new(rate: Rate) -> Self {
        Self {
            cpu: Cpu::detect(),
            rate,
            glottises: vec![Glottis::default(); SEATS / LANES].into(),
            tracts: vec![Resonators::default(); SEATS / LANES].into(),
            drives: vec![Drive::default(); MAX_CHUNK].into(),
            bus: vec![Default::default(); MAX_CHUNK * rate.ratio()].into(),
        }
    }

    fn reset(&mut self) {
        self.glottises.fill(Glottis::default());
        self.tracts.fill(Resonators::default());
    }

    fn sing(&mut self, score: &Score, stretch: &Stretch, [left, right]: [&mut [f32]; 2]) {
        if !score.rows.iter().any(|row| row.is_occupied) {
            left.fill(0.0);
            return right.fill(0.0);
        }
        for index in (0..score.rows.len()).filter(|&index| score.rows[index].is_occupied) {
            vectorized!(self.cpu, simd => self.excite(simd, index, score, stretch));
            vectorized!(self.cpu, simd => self.resonate(simd, index, score, stretch));
        }
        vectorized!(self.cpu, simd => self.gather(simd, [left, right]));
        self.rate.add_held(score.undertones, [left, right]);
    }
}

/// The source and the tract each have a loop of their own. In one loop they would make a chain of operations
/// too long for the processor to overlap one sample with the next. Each works on a copy of its filters, which
/// the compiler can keep in registers.
impl Throats {
    #[inline(always)]
    fn excite(&mut self, simd: impl Simd, index: usize, score: &Score, stretch: &Stretch) {
        let (row, mut glottis) = (&score.rows[index], self.glottises[index]);
        if stretch.starts_on_tick() || row.has_newcomers() {
            let moment =
                u64::from(score.ticks) << 32 | (index as u64) << 16 | (stretch.progress(0) * 65_535.0) as u64;
            glottis.keep(row.kept);
            glottis.tune(&row.pulse, self.rate.host);
            glottis.breathe(row.breath * self.rate.host.sqrt(), moment);
        }
        let drives = &mut self.drives[..stretch.frames()];
        for (frame, drive) in drives.iter_mut().enumerate() {
            drive.warm = row.phase.within_period(simd, stretch.progress(frame));
        }
        for drive in drives {
            *drive = glottis.next(simd, drive.warm);
        }
        self.glottises[index] = glottis;
    }

    #[inline(always)]
    fn resonate(&mut self, simd: impl Simd, index: usize, score: &Score, stretch: &Stretch) {
        let (row, tract) = (&score.rows[index], &mut self.tracts[index]);
        let mut is_stale = stretch.starts_on_tick() || row.has_newcomers();
        if is_stale {
            tract.keep(row.kept);
        }
        let lines = [row.gains[0].times(&row.makeup), row.gains[1].times(&row.makeup)];
        let ratio = self.rate.ratio();
        for Hold { frames, pose, is_new } in score.mouth.holds() {
            if std::mem::take(&mut is_stale) || *is_new {
                tract.tune(&score.chart.tract(*pose, &row.build), self.rate);
            }
            let (drives, bus) =
                (&self.drives[frames.clone()], &mut self.bus[frames.start * ratio..frames.end * ratio]);
            for trio in &mut tract.trios {
                let mut ringing = *trio;
                for (frame, (drive, bus)) in
                    frames.clone().zip(drives.iter().zip(bus.chunks_exact_mut(ratio)))
                {
                    let progress = stretch.progress(frame + 1);
                    let gains = [lines[0].at(progress), lines[1].at(progress)];
                    for [left, right] in bus {
                        let voice = ringing.ring(simd, drive);
                        *left = voice.mul_add(simd, gains[0], *left);
                        *right = voice.mul_add(simd, gains[1], *right);
                    }
                }
                *trio = ringing;
            }
        }
    }

    /// Adds up the lanes of the bus, and leaves it empty.
    #[inline(always)]
    fn gather(&mut self, simd: impl Simd, [left, right]: [&mut [f32]; 2]) {
        for ((left, right), lanes) in left.iter_mut().zip(right).zip(&mut self.bus) {
            (*left, *right) = (lanes[0].quick_sum(simd), lanes[1].quick_sum(simd));
            *lanes = Default::default();
        }
    }
}
