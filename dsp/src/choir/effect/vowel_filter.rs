//! Makes any sound sing a vowel, as loudly as it came in.
//!
//! The instrument knows the spectrum of its source, and the effect does not. So it measures what each
//! resonator lets through and weighs that to the formant's level, which also undoes the vowel that the input
//! was singing. A second gain then matches the output's power to the input's.

use crate::blocks::units::flushed;
use crate::choir::chain::Rate;
use crate::choir::clock::{Clock, Line};
use crate::choir::lanes::Lanes;
use crate::choir::resonator::Resonator;
use crate::choir::vowel::Tract;

/// One voice has no section to fill in between its harmonics, so its resonances are wider than the table's.
const WIDENING: f32 = 1.5;

/// With alternating signs, the skirts of neighbours add between their peaks.
const SIGNS: Lanes = Lanes([1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 0.0, 0.0]);

/// A resonator that passes less than this share of the input's power is raised no further: it has only noise.
const LEAST_SHARE: f32 = 3e-4;

/// The most that the sum is raised, as a power.
const MOST_MAKEUP: f32 = 1000.0;

/// Levels are matched over a syllable. A quick measure cuts in if the output gets this much power too many.
const SLOW_SECONDS: f32 = 0.04;
const QUICK_SECONDS: f32 = 0.003;
const MOST_OVERSHOOT: f32 = 2.0;

/// The power of a sound 140 dB under full scale, which keeps ratios finite in silence.
const SILENT_POWER: f32 = 1e-14;

/// Sums of squares over both channels.
#[derive(Clone, Copy, Debug, Default)]
struct Powers {
    input: f32,
    resonators: Lanes,
    /// Before the makeup.
    output: f32,
}

impl Powers {
    fn follow(&mut self, latest: &Self, share: f32) {
        self.input = flushed(self.input + (latest.input - self.input) * share);
        self.resonators = (self.resonators + (latest.resonators - self.resonators) * share).flushed();
        self.output = flushed(self.output + (latest.output - self.output) * share);
    }
}

#[derive(Clone, Debug)]
pub(super) struct VowelFilter {
    rate: Rate,
    slow_easing: f32,
    quick_easing: f32,
    /// For each channel, a resonance in each lane.
    resonators: [Resonator; 2],
    damping: Lanes,
    peaks: Lanes,
    /// Evens out what the resonators pass.
    weights: Line,
    /// The same in every lane.
    makeup: Line,
    this_tick: Powers,
    slow: Powers,
    quick: Powers,
}

impl VowelFilter {
    pub(super) fn new(rate: Rate) -> Self {
        let clock = Clock::new(rate.host);
        Self {
            rate,
            slow_easing: clock.easing(SLOW_SECONDS),
            quick_easing: clock.easing(QUICK_SECONDS),
            resonators: Default::default(),
            damping: Lanes::ZERO,
            peaks: Lanes::ZERO,
            weights: Line::level(1.0.into()),
            makeup: Line::level(1.0.into()),
            this_tick: Powers::default(),
            slow: Powers::default(),
            quick: Powers::default(),
        }
    }

    /// Takes the tract in the first lane.
    #[inline(always)]
    pub(super) fn tune(&mut self, tract: &Tract) {
        let [mut hz, mut bandwidth_hz] = [Lanes::splat(100.0); 2];
        for (lane, resonance) in tract.iter().enumerate() {
            (hz[lane], bandwidth_hz[lane]) = (resonance.hz[0], WIDENING * resonance.bandwidth_hz[0]);
            self.peaks[lane] = SIGNS[lane] * resonance.peak[0];
        }
        self.damping = 0.5 * bandwidth_hz / hz;
        for resonator in &mut self.resonators {
            resonator.tune(hz, bandwidth_hz, 1.0.into(), self.rate.fast());
        }
    }

    pub(super) fn tick(&mut self) {
        let latest = std::mem::take(&mut self.this_tick);
        self.slow.follow(&latest, self.slow_easing);
        self.quick.follow(&latest, self.quick_easing);
        let (slow, quick) = (&self.slow, &self.quick);
        if slow.input < SILENT_POWER {
            self.weights.lead_to(self.weights.to);
            return self.makeup.lead_to(self.makeup.to);
        }
        let shares = slow.resonators * (1.0 / slow.input) + LEAST_SHARE;
        let quick_shares = quick.resonators * (1.0 / (MOST_OVERSHOOT * quick.input.max(slow.input)));
        self.weights.lead_to(1.0 / shares.max(quick_shares).sqrt());

        let matched = slow.input / (slow.output + SILENT_POWER);
        let ceiling = MOST_OVERSHOOT * quick.input.max(slow.input) / (quick.output + SILENT_POWER);
        self.makeup.lead_to(matched.min(ceiling).min(MOST_MAKEUP).sqrt().into());
    }

    /// Blends the vowel into the fast samples of one frame.
    #[inline(always)]
    pub(super) fn process(&mut self, progress: f32, amount: f32, channels: [&mut [f32]; 2]) {
        let (weights, makeup) = (self.weights.at(progress) * self.peaks, self.makeup.at(progress)[0]);
        for (channel, resonator) in channels.into_iter().zip(&mut self.resonators) {
            for sample in channel {
                let bands = resonator.pass_band(Lanes::splat(*sample), self.damping);
                let output = (bands * (weights * amount)).sum() + *sample * (1.0 - amount);
                self.this_tick.input += *sample * *sample;
                self.this_tick.resonators += bands.squared();
                self.this_tick.output += output * output;
                // The makeup fades in over the first tenth of the amount, so that none leaves the sound as it is.
                *sample = output * (1.0 + (makeup - 1.0) * (10.0 * amount).min(1.0));
            }
            resonator.keep(1.0);
        }
    }
}
