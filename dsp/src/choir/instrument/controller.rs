//! The instrument's control-rate work, which is the same for every oversampled rate.

use super::allocator::VoiceAllocator;
use super::group::SingerGroup;
use super::params::Params;
use super::singer::SLOWNESS_SPREAD;
use super::sub_octave::SubOctave;
use super::synthesizer::SingerControls;
use crate::blocks::lanes::LANES;
use crate::blocks::simd::{Cpu, vectorized};
use crate::choir::clock::{Clock, Segment};
use crate::choir::vowel::{FormantTable, VowelModulator, register};
use crate::choir::{MAX_SINGERS, Readout, Settings};
use crate::{Event, Note};

pub(super) struct Controller {
    cpu: Cpu,
    wanted: Params,
    params: Params,
    allocator: VoiceAllocator,
    groups: Box<[SingerGroup]>,
    table: FormantTable,
    modulator: VowelModulator,
    sub_octave: SubOctave,
    ticks: u32,
}

impl Controller {
    pub(super) fn new(settings: &Settings, clock: &Clock) -> Self {
        let params = Params::new(settings, clock);
        Self {
            cpu: Cpu::detect(),
            wanted: params,
            params,
            allocator: VoiceAllocator::new(),
            groups: vec![SingerGroup::new(); MAX_SINGERS / LANES].into(),
            table: FormantTable::new(clock.sample_rate()),
            modulator: VowelModulator::new(clock.sample_rate()),
            sub_octave: SubOctave::new(clock),
            ticks: 0,
        }
    }

    pub(super) fn set(&mut self, settings: &Settings, clock: &Clock) {
        if settings.tuning != self.wanted.tuning {
            self.allocator.retune();
        }
        self.wanted = Params::new(settings, clock);
        self.params = self.params.smoothed_towards(&self.wanted, 0.0);
        self.modulator.set(&settings.chain);
        self.sub_octave.set(settings.chain.sub);
    }

    pub(super) fn reset(&mut self) {
        (self.params, self.ticks) = (self.wanted, 0);
        self.allocator.reset();
        self.groups.fill(SingerGroup::new());
        self.modulator.reset();
        self.sub_octave.reset();
    }

    pub(super) fn handle(&mut self, event: Event) {
        self.allocator.handle(event);
    }

    pub(super) fn take_ended_note(&mut self) -> Option<Note> {
        self.allocator.take_ended_note()
    }

    pub(super) fn has_notes(&self) -> bool {
        self.allocator.newest_part().is_some()
    }

    pub(super) fn longest_release_seconds(&self) -> f32 {
        self.wanted.release_seconds * (1.0 + SLOWNESS_SPREAD)
    }

    /// Computes the controls of a segment.
    pub(super) fn update(&mut self, segment: &Segment, clock: &Clock) -> SingerControls<'_> {
        self.groups.iter_mut().for_each(|group| group.kept = 1.0.into());
        if segment.starts_on_tick() {
            self.tick(clock);
        }
        if segment.starts_on_tick() || self.allocator.has_changed() {
            self.start_singers(segment.progress(0), clock);
        }
        self.modulator.advance(segment);
        vectorized!(self.cpu, simd => self.sub_octave.render(simd, segment));
        SingerControls {
            groups: &self.groups,
            table: &self.table,
            modulator: &self.modulator,
            sub_octave: self.sub_octave.samples(),
            ticks: self.ticks,
        }
    }

    pub(super) fn readout(&self) -> Readout {
        let state = self.modulator.state();
        let (register, pitch_hz) = match self.allocator.newest_part().filter(|part| part.has_begun) {
            Some(part) => (part.target.register, part.target.pitch_hz),
            None => (register(self.wanted.section, 60.0), 0.0),
        };
        Readout {
            vowel: state.vowel,
            formants: self.table.formants(state, register, pitch_hz),
            syllable: None,
            singers: std::array::from_fn(|slot| {
                self.allocator.slots[slot].as_ref().map(|s| s.readout).unwrap_or_default()
            }),
        }
    }

    fn tick(&mut self, clock: &Clock) {
        self.ticks = self.ticks.wrapping_add(1);
        self.params = self.params.smoothed_towards(&self.wanted, self.params.smoothing);
        self.allocator.tick(&self.params, |slot| self.groups[slot / LANES].partials(slot % LANES));
        let state = self.modulator.mean_state();
        for (group, slots) in self.groups.iter_mut().zip(self.allocator.slots.chunks_mut(LANES)) {
            group.is_occupied = false;
            for (lane, slot) in slots.iter_mut().enumerate() {
                if let Some(singer) = slot {
                    let frame = singer.advance(&self.params, self.params.tick_seconds);
                    group.load(lane, &frame);
                    if let Some(part) = singer.part {
                        self.sub_octave.add(part, &frame);
                    }
                    group.is_occupied = true;
                }
            }
            if group.is_occupied {
                vectorized!(self.cpu, simd => group.start_tick(simd, &self.table, state, clock));
            } else {
                group.gains = Default::default();
            }
        }
        self.sub_octave.start_tick();
    }

    /// Starts the singers that notes lack, when `progress` of the tick has gone by.
    fn start_singers(&mut self, progress: f32, clock: &Clock) {
        self.allocator.allocate(&self.params, |slot, singer| {
            let (group, lane) = (&mut self.groups[slot / LANES], slot % LANES);
            group.load(lane, &singer.advance(&self.params, (1.0 - progress) * self.params.tick_seconds));
            group.start(lane, singer.traits.periods, progress, clock);
        });
        for group in self.groups.iter_mut().filter(|group| group.has_new_singers()) {
            vectorized!(self.cpu, simd => group.init_new_singers(simd, &self.table, self.modulator.mean_state(), clock));
        }
    }
}
