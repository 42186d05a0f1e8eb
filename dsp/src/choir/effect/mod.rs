//! The Choir effect.
//!
//! ```text
//! input ─┬→ ensemble → shaper: way up → vowel filter → sub → chain
//!        └→ listener: pitch, voicing, level ──┴─────────┘
//! ```

mod ensemble;
mod listener;
mod shaper;
mod vowel_filter;

use ensemble::Ensemble;
use listener::Listener;
use shaper::{Score, Shaper};

use super::chain::Chain;
use super::clock::{Clock, Line, Stretch};
use super::vowel::{Chart, Mouth};
use super::{FxSettings, Readout};
use crate::Processor;
use crate::blocks::mixer::{MAX_CHUNK, Mixer};
use crate::blocks::ramp::Ramp;
use crate::blocks::simd::{Cpu, vectorized};
use crate::blocks::units::{samples_in, supported_rate, within};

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
    listener: Listener,
    ensemble: Ensemble,
    chart: Chart,
    mouth: Mouth,
    vowel_ramp: Ramp,
    vowel_amount: Line,
    chain: Chain<Shaper>,
}

impl Wet {
    fn render(&mut self, stretch: &Stretch, [left, right]: [&mut [f32]; 2]) {
        if stretch.starts_on_tick() {
            self.listener.tick();
            self.ensemble.tick();
            self.vowel_amount.lead_to(self.vowel_ramp.advance(1).into());
        }
        self.listener.listen(left, right);
        self.mouth.advance(stretch);

        let mut section = [[0.0; MAX_CHUNK]; 2];
        let [section_left, section_right] = section.each_mut().map(|side| &mut side[..stretch.frames()]);
        section_left.copy_from_slice(left);
        section_right.copy_from_slice(right);
        vectorized!(self.cpu, simd => self.ensemble.process(simd, stretch, [section_left, section_right]));

        let undertone = &mut [0.0; MAX_CHUNK][..stretch.frames()];
        vectorized!(self.cpu, simd => self.listener.hum(simd, stretch, undertone));

        let score = Score {
            undertone,
            input: [section_left, section_right],
            heard: &self.listener,
            chart: &self.chart,
            mouth: &self.mouth,
            vowel_amount: self.vowel_amount,
        };
        self.chain.render(&score, stretch, [left, right]);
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
            listener: Listener::new(&clock),
            ensemble: Ensemble::new(&clock),
            chart: Chart::new(sample_rate),
            mouth: Mouth::new(sample_rate),
            vowel_ramp: Ramp::new(0.0, VOWEL_FADE_SECONDS, 1.0 / clock.tick_seconds()),
            vowel_amount: Line::default(),
            chain: Chain::new(&clock),
            clock,
        };
        let latency = Shaper::latency(sample_rate) + wet.chain.latency();
        let mut effect = Self { mixer: Mixer::new(sample_rate, latency), wet, latency };
        effect.set(settings);
        effect.reset();
        effect
    }

    fn set(&mut self, settings: &FxSettings) {
        self.mixer.set(&settings.blend, self.latency);
        self.wet.listener.set(&settings.chain);
        self.wet.ensemble.set(settings.ensemble, settings.chain.width);
        self.wet.mouth.set(&settings.chain);
        self.wet.vowel_ramp.aim(within(settings.vowel_amount, 0.0, 1.0));
        self.wet.chain.set(&settings.chain);
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.mixer.process(left, right, |left, right| {
            for stretch in self.wet.clock.advance(left.len()) {
                self.wet
                    .render(&stretch, [&mut left[stretch.range.clone()], &mut right[stretch.range.clone()]]);
            }
        });
    }

    fn reset(&mut self) {
        self.mixer.reset();
        self.wet.clock.reset();
        self.wet.listener.reset();
        self.wet.ensemble.reset();
        self.wet.mouth.reset();
        self.wet.vowel_ramp.settle();
        self.wet.vowel_amount = Line::level(self.wet.vowel_ramp.value().into());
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
        let Wet { listener, ensemble, chart, mouth, .. } = &self.wet;
        let formants = chart.formants(mouth.pose(), listener.register, listener.steady_hz);
        let mut readout = Readout { vowel: mouth.pose().vowel, formants, ..Readout::default() };
        let (lead, doubles) = (listener.shown(), ensemble.shown(listener.shown()));
        readout.singers[0] = lead;
        readout.singers[1..=doubles.len()].copy_from_slice(&doubles);
        readout
    }
}
