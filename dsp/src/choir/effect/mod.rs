//! The Choir effect.
//!
//! ```text
//! input ─┬→ ensemble → upsampler → vowel filter → sub → chain
//!        └→ tracker: pitch, voicing, level ──┴──────┘
//! ```

mod ensemble;
mod input_stage;
mod tracker;
mod vowel_filter;

use ensemble::Ensemble;
use input_stage::{EffectControls, InputStage};
use tracker::InputTracker;

use super::chain::Chain;
use super::clock::{Clock, Lerp, Segment};
use super::vowel::{FormantTable, VowelModulator};
use super::{FxSettings, Readout};
use crate::Processor;
use crate::blocks::mixer::{MAX_CHUNK, Mixer};
use crate::blocks::ramp::Ramp;
use crate::blocks::ranges;
use crate::blocks::simd::{Cpu, vectorized};
use crate::blocks::units::{samples_in, supported_rate};

const VOWEL_FADE_SECONDS: f32 = 0.05;

/// The effect: doubles of the input, a vowel, and the octave below.
///
/// ```
/// use descant_dsp::Processor;
/// use descant_dsp::choir::{ChoirFx, FxSettings};
///
/// let mut settings = FxSettings::default();
/// settings.ensemble = 1.0;
/// let mut effect = ChoirFx::new(48_000.0, &settings);
///
/// let mut left: Vec<f32> = (0..24_000).map(|n| 0.2 * (n as f32 * 0.03).sin()).collect();
/// let mut right = left.clone();
/// effect.process(&mut left, &mut right);
/// assert_ne!(left, right, "one voice has become a section across the stage");
/// ```
pub struct ChoirFx {
    mixer: Mixer,
    wet: Wet,
    latency: usize,
}

/// All but the dry path.
struct Wet {
    cpu: Cpu,
    clock: Clock,
    tracker: InputTracker,
    ensemble: Ensemble,
    table: FormantTable,
    modulator: VowelModulator,
    vowel_ramp: Ramp,
    vowel_amount: Lerp,
    chain: Chain<InputStage>,
}

impl Wet {
    fn render(&mut self, segment: &Segment, [left, right]: [&mut [f32]; 2]) {
        if segment.starts_on_tick() {
            self.tracker.tick();
            self.ensemble.tick();
            self.vowel_amount.ramp_to(self.vowel_ramp.advance(1).into());
        }
        self.tracker.process(left, right);
        self.modulator.advance(segment);

        let mut section = [[0.0; MAX_CHUNK]; 2];
        let [section_left, section_right] = section.each_mut().map(|side| &mut side[..segment.frames()]);
        section_left.copy_from_slice(left);
        section_right.copy_from_slice(right);
        vectorized!(self.cpu, simd => self.ensemble.process(simd, segment, [section_left, section_right]));

        let sub_octave = &mut [0.0; MAX_CHUNK][..segment.frames()];
        vectorized!(self.cpu, simd => self.tracker.render_sub(simd, segment, sub_octave));

        let controls = EffectControls {
            sub_octave,
            input: [section_left, section_right],
            tracker: &self.tracker,
            table: &self.table,
            modulator: &self.modulator,
            vowel_amount: self.vowel_amount,
        };
        self.chain.render(&controls, segment, [left, right]);
    }
}

impl Processor for ChoirFx {
    type Settings = FxSettings;
    type Readout = Readout;

    fn new(sample_rate: f32, settings: &FxSettings) -> Self {
        let sample_rate = supported_rate(sample_rate);
        let clock = Clock::new(sample_rate);
        let wet = Wet {
            cpu: Cpu::detect(),
            tracker: InputTracker::new(&clock),
            ensemble: Ensemble::new(&clock),
            table: FormantTable::new(sample_rate),
            modulator: VowelModulator::new(sample_rate),
            vowel_ramp: Ramp::new(0.0, VOWEL_FADE_SECONDS, 1.0 / clock.tick_seconds()),
            vowel_amount: Lerp::default(),
            chain: Chain::new(&clock),
            clock,
        };
        let latency = InputStage::latency(sample_rate) + wet.chain.latency();
        let mut effect = Self { mixer: Mixer::with_limiter(sample_rate, latency), wet, latency };
        effect.set(settings);
        effect.reset();
        effect
    }

    fn set(&mut self, settings: &FxSettings) {
        self.mixer.set(&settings.blend, self.latency);
        self.wet.tracker.set(&settings.chain);
        self.wet.ensemble.set(settings.ensemble, settings.chain.width);
        self.wet.modulator.set(&settings.chain);
        self.wet.vowel_ramp.aim(ranges::FRACTION.clamp(settings.vowel_amount));
        self.wet.chain.set(&settings.chain);
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.mixer.process(left, right, |left, right| {
            for segment in self.wet.clock.advance(left.len()) {
                self.wet
                    .render(&segment, [&mut left[segment.range.clone()], &mut right[segment.range.clone()]]);
            }
        });
    }

    fn reset(&mut self) {
        self.mixer.reset();
        self.wet.clock.reset();
        self.wet.tracker.reset();
        self.wet.ensemble.reset();
        self.wet.modulator.reset();
        self.wet.vowel_ramp.settle();
        self.wet.vowel_amount = Lerp::constant(self.wet.vowel_ramp.value().into());
        self.wet.chain.reset();
    }

    fn latency(&self) -> usize {
        self.latency
    }

    fn tail(&self) -> Option<usize> {
        let doubles = samples_in(ensemble::LONGEST_SECONDS, self.wet.clock.sample_rate());
        Some(self.latency + doubles + self.wet.chain.tail())
    }

    fn readout(&self) -> Readout {
        let Wet { tracker, ensemble, table, modulator, .. } = &self.wet;
        let formants = table.formants(modulator.state(), tracker.register, tracker.steady_hz);
        let mut readout = Readout { vowel: modulator.state().vowel, formants, ..Readout::default() };
        let (lead, doubles) = (tracker.readout(), ensemble.readout(tracker.readout()));
        readout.singers[0] = lead;
        readout.singers[1..=doubles.len()].copy_from_slice(&doubles);
        readout
    }
}
