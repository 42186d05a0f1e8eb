//! The control values of eight singers, in SIMD lanes and interpolated across a tick.

use fearless_simd::Simd;

use super::glottis::Pulse;
use super::phasors::Phasors;
use super::singer::SingerFrame;
use super::steering::{STEERED_HARMONICS, partials_of};
use super::tract;
use crate::blocks::lanes::{LANES, Lanes};
use crate::choir::clock::{Clock, Lerp, Phase};
use crate::choir::vowel::{FormantTable, TractShape, VowelState};

/// The most that a weak note is raised, as a power. Only one with its formants over Nyquist needs more.
const LEAST_POWER: f32 = 1e-3;

#[derive(Clone, Debug)]
pub(super) struct SingerGroup {
    pub phase: Phase,
    pub pulse: Pulse,
    pub shape: TractShape,
    /// The amplitude of the breath noise, for each root of a Hz that it is spread over.
    pub breath: Lanes,
    /// Brings each tract's output to a power of 1.
    pub makeup: Lerp,
    pub gains: [Lerp; 2],
    /// 0 for a slot that is taken in this segment, whose filters must be cleared, and 1 otherwise.
    pub kept: Lanes,
    pub is_occupied: bool,
    /// At the end of this tick.
    harmonics: [Phasors; STEERED_HARMONICS],
    /// The values for the next tick. An empty slot keeps its last note, muted.
    pitch_hz: Lanes,
    effort: Lanes,
    next_gains: [Lanes; 2],
}

impl SingerGroup {
    pub(super) fn new() -> Self {
        const ANY_HZ: f32 = 100.0;
        Self {
            phase: Phase::default(),
            pulse: Pulse::default(),
            shape: TractShape::average(0.0, ANY_HZ),
            breath: Lanes::ZERO,
            makeup: Lerp::default(),
            gains: Default::default(),
            kept: 1.0.into(),
            is_occupied: false,
            harmonics: Default::default(),
            pitch_hz: ANY_HZ.into(),
            effort: Lanes::ZERO,
            next_gains: Default::default(),
        }
    }

    /// A singer's low partials at the end of the tick.
    pub(super) fn partials(&self, lane: usize) -> Phasors {
        partials_of(
            &self.harmonics,
            lane,
            self.gains.each_ref().map(|line| line.to[lane] * self.makeup.to[lane]),
        )
    }

    /// Stores a singer's values for the end of the tick.
    pub(super) fn load(&mut self, lane: usize, frame: &SingerFrame) {
        self.pitch_hz[lane] = frame.pitch_hz;
        self.effort[lane] = frame.effort;
        self.breath[lane] = frame.breath / frame.steady_hz.sqrt();
        self.shape.pitch_hz[lane] = frame.steady_hz;
        self.shape.register[lane] = frame.register;
        self.shape.scale[lane] = frame.tract_scale;
        self.shape.jaw[lane] = frame.jaw;
        for side in 0..2 {
            self.next_gains[side][lane] = frame.gains[side];
        }
    }

    /// Starts a new tick, towards the loaded values.
    #[inline(always)]
    pub(super) fn start_tick(
        &mut self,
        simd: impl Simd,
        table: &FormantTable,
        state: VowelState,
        clock: &Clock,
    ) {
        self.phase.ramp_to(self.pitch_hz * clock.tick_seconds());
        for side in 0..2 {
            self.gains[side].ramp_to(self.next_gains[side]);
        }
        let makeup = self.shape_pulse(simd, table, state, clock);
        self.makeup.ramp_to(makeup);
    }

    /// Starts a singer who has been loaded, from silence, when `progress` of the tick has gone by.
    pub(super) fn start(&mut self, lane: usize, periods: f32, progress: f32, clock: &Clock) {
        self.phase.place(lane, periods, self.pitch_hz[lane] * clock.tick_seconds(), progress);
        for (line, next) in self.gains.iter_mut().zip(self.next_gains) {
            (line.from[lane], line.to[lane]) = (-next[lane] * progress / (1.0 - progress), next[lane]);
        }
        (self.kept[lane], self.is_occupied) = (0.0, true);
    }

    pub(super) fn has_new_singers(&self) -> bool {
        self.kept != Lanes::splat(1.0)
    }

    /// Gives those who were just admitted their pulse and loudness, and leaves the others' as they are.
    #[inline(always)]
    pub(super) fn init_new_singers(
        &mut self,
        simd: impl Simd,
        table: &FormantTable,
        state: VowelState,
        clock: &Clock,
    ) {
        let makeup = self.shape_pulse(simd, table, state, clock);
        for lane in (0..LANES).filter(|&lane| self.kept[lane] == 0.0) {
            (self.makeup.from[lane], self.makeup.to[lane]) = (makeup[lane], makeup[lane]);
        }
    }

    /// Returns the makeup that the new pulse needs.
    #[inline(always)]
    fn shape_pulse(
        &mut self,
        simd: impl Simd,
        table: &FormantTable,
        state: VowelState,
        clock: &Clock,
    ) -> Lanes {
        let (steady_hz, host_rate) = (self.shape.pitch_hz, clock.sample_rate());
        self.pulse = Pulse::new(self.effort, steady_hz, host_rate);
        let tract = table.tract(state, &self.shape);
        self.harmonics = tract::low_harmonics(simd, &tract[0], &self.pulse, self.phase.end(), host_rate);
        let power = tract::power(&tract, &self.pulse, host_rate);
        1.0 / power.max(LEAST_POWER).sqrt()
    }
}
