//! Eight seats: what their singers intend, gathered into lanes and drawn as lines across a tick.

use fearless_simd::Simd;

use super::blend::{HEARD_HARMONICS, partials_of};
use super::glottis::Pulse;
use super::phasors::Phasors;
use super::singer::Intent;
use super::tract;
use crate::choir::clock::{Clock, Line, Phase};
use crate::choir::lanes::{LANES, Lanes};
use crate::choir::vowel::{Build, Chart, Pose};

/// The most that a weak note is raised, as a power. Only one with its formants over Nyquist needs more.
const LEAST_POWER: f32 = 1e-3;

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub phase: Phase,
    pub pulse: Pulse,
    pub build: Build,
    /// The amplitude of the breath noise, for each root of a Hz that it is spread over.
    pub breath: Lanes,
    /// Brings each tract's output to a power of 1.
    pub makeup: Line,
    pub gains: [Line; 2],
    /// 0 for a seat that is taken in this stretch, whose filters must forget the last singer, and 1 otherwise.
    pub kept: Lanes,
    pub is_occupied: bool,
    /// Where this tick will end.
    harmonics: [Phasors; HEARD_HARMONICS],
    /// Where the next tick will lead. An empty seat goes on with its last note, unheard.
    pitch_hz: Lanes,
    effort: Lanes,
    next_gains: [Lanes; 2],
}

impl Row {
    pub(super) fn new() -> Self {
        const ANY_HZ: f32 = 100.0;
        Self {
            phase: Phase::default(),
            pulse: Pulse::default(),
            build: Build::average(0.0, ANY_HZ),
            breath: Lanes::ZERO,
            makeup: Line::default(),
            gains: Default::default(),
            kept: 1.0.into(),
            is_occupied: false,
            harmonics: Default::default(),
            pitch_hz: ANY_HZ.into(),
            effort: Lanes::ZERO,
            next_gains: Default::default(),
        }
    }

    /// What the others hear of a singer as a tick ends.
    pub(super) fn heard(&self, lane: usize) -> Phasors {
        partials_of(
            &self.harmonics,
            lane,
            self.gains.each_ref().map(|line| line.to[lane] * self.makeup.to[lane]),
        )
    }

    /// Notes where a singer will be at the end of the tick.
    pub(super) fn cue(&mut self, lane: usize, intent: &Intent) {
        self.pitch_hz[lane] = intent.pitch_hz;
        self.effort[lane] = intent.effort;
        self.breath[lane] = intent.breath / intent.steady_hz.sqrt();
        self.build.pitch_hz[lane] = intent.steady_hz;
        self.build.register[lane] = intent.register;
        self.build.scale[lane] = intent.tract_scale;
        self.build.jaw[lane] = intent.jaw;
        for side in 0..2 {
            self.next_gains[side][lane] = intent.gains[side];
        }
    }

    /// Draws the lines of a new tick, to where the singers have been cued.
    #[inline(always)]
    pub(super) fn lead_on(&mut self, simd: impl Simd, chart: &Chart, pose: Pose, clock: &Clock) {
        self.phase.lead_to(self.pitch_hz * clock.tick_seconds());
        for side in 0..2 {
            self.gains[side].lead_to(self.next_gains[side]);
        }
        let makeup = self.shape_pulse(simd, chart, pose, clock);
        self.makeup.lead_to(makeup);
    }

    /// Starts a singer who has been cued, from silence, when `progress` of the tick has gone by.
    pub(super) fn admit(&mut self, lane: usize, periods: f32, progress: f32, clock: &Clock) {
        self.phase.place(lane, periods, self.pitch_hz[lane] * clock.tick_seconds(), progress);
        for (line, next) in self.gains.iter_mut().zip(self.next_gains) {
            (line.from[lane], line.to[lane]) = (-next[lane] * progress / (1.0 - progress), next[lane]);
        }
        (self.kept[lane], self.is_occupied) = (0.0, true);
    }

    pub(super) fn has_newcomers(&self) -> bool {
        self.kept != Lanes::splat(1.0)
    }

    /// Gives those who were just admitted their pulse and loudness, and leaves the others' as they are.
    #[inline(always)]
    pub(super) fn settle_newcomers(&mut self, simd: impl Simd, chart: &Chart, pose: Pose, clock: &Clock) {
        let makeup = self.shape_pulse(simd, chart, pose, clock);
        for lane in (0..LANES).filter(|&lane| self.kept[lane] == 0.0) {
            (self.makeup.from[lane], self.makeup.to[lane]) = (makeup[lane], makeup[lane]);
        }
    }

    /// Returns the makeup that the new pulse needs.
    #[inline(always)]
    fn shape_pulse(&mut self, simd: impl Simd, chart: &Chart, pose: Pose, clock: &Clock) -> Lanes {
        let (steady_hz, host_rate) = (self.build.pitch_hz, clock.sample_rate());
        self.pulse = Pulse::new(self.effort, steady_hz, host_rate);
        let tract = chart.tract(pose, &self.build);
        self.harmonics = tract::low_harmonics(simd, &tract[0], &self.pulse, self.phase.end(), host_rate);
        let power = tract::power(&tract, &self.pulse, host_rate);
        1.0 / power.max(LEAST_POWER).sqrt()
    }
}
