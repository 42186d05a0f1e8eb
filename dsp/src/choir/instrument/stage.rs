//! Everything that the instrument decides, at the host's rate. It writes the score that the throats obey.

use super::roster::Roster;
use super::row::Row;
use super::singer::SLOWNESS_SPREAD;
use super::style::Style;
use super::throats::Score;
use super::undertones::Undertones;
use crate::blocks::simd::{Cpu, vectorized};

use crate::choir::clock::{Clock, Stretch};
use crate::choir::lanes::LANES;
use crate::choir::vowel::{Chart, Mouth, register};
use crate::choir::{Readout, SEATS, Settings};
use crate::{Event, Note};

pub(super) struct Stage {
    cpu: Cpu,
    wanted: Style,
    style: Style,
    roster: Roster,
    rows: Box<[Row]>,
    chart: Chart,
    mouth: Mouth,
    undertones: Undertones,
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
            undertones: Undertones::new(clock),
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
        self.undertones.set(settings.chain.sub);
    }

    pub(super) fn reset(&mut self) {
        (self.style, self.ticks) = (self.wanted, 0);
        self.roster.reset();
        self.rows.fill(Row::new());
        self.mouth.reset();
        self.undertones.reset();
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
        vectorized!(self.cpu, simd => self.undertones.render(simd, stretch));
        Score {
            rows: &self.rows,
            chart: &self.chart,
            mouth: &self.mouth,
            undertones: self.undertones.samples(),
            ticks: self.ticks,
        }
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
        self.roster.tick(&self.style, |seat| self.rows[seat / LANES].heard(seat % LANES));
        let pose = self.mouth.heard_pose();
        for (row, seats) in self.rows.iter_mut().zip(self.roster.seats.chunks_mut(LANES)) {
            row.is_occupied = false;
            for (lane, seat) in seats.iter_mut().enumerate() {
                if let Some(singer) = seat {
                    let intent = singer.advance(&self.style, self.style.tick_seconds);
                    row.cue(lane, &intent);
                    if let Some(part) = singer.part {
                        self.undertones.hear(part, &intent);
                    }
                    row.is_occupied = true;
                }
            }
            if row.is_occupied {
                vectorized!(self.cpu, simd => row.lead_on(simd, &self.chart, pose, clock));
            } else {
                row.gains = Default::default();
            }
        }
        self.undertones.lead_on();
    }

    /// Seats the singers that notes lack, when `progress` of the tick has gone by.
    fn admit_singers(&mut self, progress: f32, clock: &Clock) {
        self.roster.cast(&self.style, |seat, singer| {
            let (row, lane) = (&mut self.rows[seat / LANES], seat % LANES);
            row.cue(lane, &singer.advance(&self.style, (1.0 - progress) * self.style.tick_seconds));
            row.admit(lane, singer.person.periods, progress, clock);
        });
        for row in self.rows.iter_mut().filter(|row| row.has_newcomers()) {
            vectorized!(self.cpu, simd => row.settle_newcomers(simd, &self.chart, self.mouth.heard_pose(), clock));
        }
    }
}
