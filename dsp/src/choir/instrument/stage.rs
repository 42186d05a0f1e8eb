//! Everything that the instrument decides, at the host's rate. It writes the score that the throats obey.

use super::roster::Roster;
use super::row::Row;
use super::singer::SLOWNESS_SPREAD;
use super::style::Style;
use super::throats::Score;
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;
use crate::blocks::simd::{Cpu, vectorized};
use crate::blocks::units::within;
use crate::choir::clock::{Clock, Stretch};
use crate::choir::lanes::LANES;
use crate::choir::vowel::{Chart, Mouth, register};
use crate::choir::{FULL_SUB, Readout, SEATS, Settings};
use crate::{Event, Note};

const SUB_FADE_SECONDS: f32 = 0.03;

pub(super) struct Stage {
    cpu: Cpu,
    wanted: Style,
    style: Style,
    roster: Roster,
    rows: Box<[Row]>,
    chart: Chart,
    mouth: Mouth,
    sub: Ramp,
    sub_levels: [f32; MAX_CHUNK],
    ticks: u32,
}

impl Stage {
    pub(super) fn new(settings: &Settings, clock: &Clock) -> Self {
        let style = Style::new(settings, clock);
        Self {
            cpu: Cpu::detect(),
            wanted: style,
            style,
            roster: Roster::new(),
            rows: vec![Row::new(); SEATS / LANES].into(),
            chart: Chart::new(clock.sample_rate()),
            mouth: Mouth::new(clock.sample_rate()),
            sub: Ramp::new(0.0, SUB_FADE_SECONDS, clock.sample_rate()),
            sub_levels: [0.0; MAX_CHUNK],
            ticks: 0,
        }
    }

    pub(super) fn set(&mut self, settings: &Settings, clock: &Clock) {
        if settings.tuning != self.wanted.tuning {
            self.roster.retune();
        }
        self.wanted = Style::new(settings, clock);
        self.style = self.style.eased_towards(&self.wanted, 0.0);
        self.mouth.set(&settings.chain);
        self.sub.aim(FULL_SUB * within(settings.chain.sub, 0.0, 1.0));
    }

    pub(super) fn reset(&mut self) {
        (self.style, self.ticks) = (self.wanted, 0);
        self.roster.reset();
        self.rows.fill(Row::new());
        self.mouth.reset();
        self.sub.settle();
    }

    pub(super) fn handle(&mut self, event: Event) {
        self.roster.handle(event);
    }

    pub(super) fn take_ended_note(&mut self) -> Option<Note> {
        self.roster.take_ended_note()
    }

    pub(super) fn has_notes(&self) -> bool {
        self.roster.newest_part().is_some()
    }

    pub(super) fn longest_release_seconds(&self) -> f32 {
        self.wanted.release_seconds * (1.0 + SLOWNESS_SPREAD)
    }

    /// Decides a stretch.
    pub(super) fn conduct(&mut self, stretch: &Stretch, clock: &Clock) -> Score<'_> {
        self.rows.iter_mut().for_each(|row| row.kept = 1.0.into());
        if stretch.starts_on_tick() {
            self.tick(clock);
        }
        if stretch.starts_on_tick() || self.roster.has_news() {
            self.admit_singers(stretch.progress(0), clock);
        }
        self.mouth.advance(stretch);
        let has_sub = self.sub.is_moving() || self.sub.value() > 0.0;
        let sub_levels = &mut self.sub_levels[..stretch.frames()];
        self.sub.fill(sub_levels);
        let sub = has_sub.then_some(&*sub_levels);
        Score { rows: &self.rows, chart: &self.chart, mouth: &self.mouth, sub, ticks: self.ticks }
    }

    pub(super) fn readout(&self) -> Readout {
        let pose = self.mouth.pose();
        let (register, pitch_hz) = match self.roster.newest_part().filter(|part| part.has_begun) {
            Some(part) => (part.aim.register, part.aim.pitch_hz),
            None => (register(self.wanted.section, 60.0), 0.0),
        };
        Readout {
            vowel: pose.vowel,
            formants: self.chart.formants(pose, register, pitch_hz),
            singers: std::array::from_fn(|seat| {
                self.roster.seats[seat].as_ref().map(|s| s.shown).unwrap_or_default()
            }),
        }
    }

    fn tick(&mut self, clock: &Clock) {
        self.ticks = self.ticks.wrapping_add(1);
        self.style = self.style.eased_towards(&self.wanted, self.style.easing);
        self.roster.tick(&self.style);
        let pose = self.mouth.heard_pose();
        for (row, seats) in self.rows.iter_mut().zip(self.roster.seats.chunks_mut(LANES)) {
            row.is_occupied = false;
            for (lane, seat) in seats.iter_mut().enumerate() {
                if let Some(singer) = seat {
                    row.cue(lane, &singer.advance(&self.style, self.style.tick_seconds));
                    row.is_occupied = true;
                }
            }
            if row.is_occupied {
                vectorized!(self.cpu, _ => row.lead_on(&self.chart, pose, clock));
            } else {
                row.gains = Default::default();
            }
        }
    }

    /// Seats the singers that notes lack, when `progress` of the tick has gone by.
    fn admit_singers(&mut self, progress: f32, clock: &Clock) {
        self.roster.cast(&self.style, |seat, singer| {
            let (row, lane) = (&mut self.rows[seat / LANES], seat % LANES);
            row.cue(lane, &singer.advance(&self.style, (1.0 - progress) * self.style.tick_seconds));
            row.admit(lane, singer.person.periods, progress, clock);
        });
        for row in self.rows.iter_mut().filter(|row| row.has_newcomers()) {
            vectorized!(self.cpu, _ => row.settle_newcomers(&self.chart, self.mouth.heard_pose(), clock));
        }
    }
}
