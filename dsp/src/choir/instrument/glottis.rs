//! The voice source of eight singers: a glottal pulse and the breath that comes with it.
//!
//! The pulse follows the causal-anticausal linear model of Doval, d'Alessandro and Henrich (2003) in its
//! causal form, which has the same magnitude spectrum:
//!
//! ```text
//! closure → glottal formant → spectral tilt → flow derivative
//! ```
//!
//! The closure is a smooth bump of a fixed duration, and so is band-limited at any pitch without a table.

use std::f32::consts::{PI, TAU};

use crate::choir::chain::Rate;
use crate::choir::lanes::Lanes;
use crate::choir::resonator::{Resonator, rough_exp};

/// The effort at which the singers have the spectrum of the formant table.
pub(super) const TABLE_EFFORT: f32 = 0.5;

/// The frequency at which the source's slope of −6 dB an octave passes through a gain of 1.
pub(super) const UNITY_HZ: f32 = 1000.0;

/// The area of the bump (1 − x²)⁸, and the deviation of the Gaussian that it is close to.
const BUMP_AREA: f32 = 0.599_08;
const BUMP_DEVIATION: f32 = 0.229_4;

/// A bump that reaches this many of the host's samples each way has its first null at 0.68 of the rate.
const SHORTEST_CLOSURE_SAMPLES: f32 = 3.0;

/// The form of the pulse.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pulse {
    pitch_hz: Lanes,
    formant_hz: Lanes,
    bandwidth_hz: Lanes,
    /// Over this, the spectrum falls by a further 6 dB an octave.
    tilt_hz: Lanes,
    /// How long the folds take to meet, either side of the instant of closure.
    closure_seconds: Lanes,
}

impl Pulse {
    /// With more effort, from 0 to 1, the folds stay open for less of the period and snap shut faster.
    #[inline(always)]
    pub(super) fn new(effort: Lanes, pitch_hz: Lanes, host_rate: f32) -> Self {
        let open_quotient = 0.9 - 0.45 * effort;
        let formant_hz = (pitch_hz / (2.0 * open_quotient)).min(0.2 * host_rate);
        let closure_seconds = 65e-6 + 240e-6 * (1.0 - effort).squared() * (1.0 - effort);
        Self {
            pitch_hz,
            formant_hz,
            bandwidth_hz: formant_hz * (1.0 + effort),
            tilt_hz: (250.0 * (1.0 + effort).squared().squared()).min(0.25 * host_rate),
            closure_seconds: closure_seconds.max(SHORTEST_CLOSURE_SAMPLES / host_rate),
        }
    }

    /// The power gain at a frequency.
    #[inline(always)]
    pub(super) fn power_at(&self, hz: Lanes) -> Lanes {
        (UNITY_HZ * hz).squared()
            / (resonance_loss(self.formant_hz, self.bandwidth_hz, hz) * self.treble_loss(hz))
    }

    /// The ratio by which tilt and closure lower the power at a frequency.
    #[inline(always)]
    pub(super) fn treble_loss(&self, hz: Lanes) -> Lanes {
        let closure = rough_exp((hz * self.closure_seconds * (TAU * BUMP_DEVIATION)).squared());
        closure * (1.0 + (hz / self.tilt_hz).squared())
    }
}

/// The squared denominator of a two-pole resonance at `hz`.
#[inline(always)]
pub(super) fn resonance_loss(centre_hz: Lanes, bandwidth_hz: Lanes, hz: Lanes) -> Lanes {
    (centre_hz.squared() + 0.25 * bandwidth_hz.squared() - hz.squared()).squared()
        + (bandwidth_hz * hz).squared()
}

/// What excites the vocal tract.
#[derive(Clone, Copy, Debug)]
pub(super) struct Drive {
    /// The derivative of the glottal flow.
    pub warm: Lanes,
    /// The derivative of that, with a gain of 1 at [`UNITY_HZ`].
    pub bright: Lanes,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Glottis {
    /// A period over the closure's reach.
    narrowness: Lanes,
    formant: Resonator,
    damping: Lanes,
    tilt_gain: Lanes,
    tilt_state: Lanes,
    bright_gain: Lanes,
}

impl Glottis {
    #[inline(always)]
    pub(super) fn tune(&mut self, pulse: &Pulse, rate: Rate) {
        self.narrowness = (1.0 / (pulse.closure_seconds * pulse.pitch_hz)).max(2.0);
        self.formant.tune(pulse.formant_hz, pulse.bandwidth_hz, UNITY_HZ / pulse.bandwidth_hz, rate.fast());
        self.damping = 0.5 * pulse.bandwidth_hz / pulse.formant_hz;
        let half_angle = pulse.tilt_hz * (PI / rate.fast());
        self.tilt_gain = half_angle / (1.0 + half_angle);
        self.bright_gain = pulse.tilt_hz * (1.0 / UNITY_HZ);
    }

    /// Silences the lanes where `kept` is 0.
    #[inline(always)]
    pub(super) fn keep(&mut self, kept: Lanes) {
        self.formant.keep(kept);
        self.tilt_state = self.tilt_state * kept;
    }

    /// The folds close whenever `periods` is a whole number. Turbulence is strongest around then.
    #[inline(always)]
    pub(super) fn next(&mut self, periods: Lanes, breath: Lanes) -> Drive {
        let from_closure = periods.wrapped();
        // The floor keeps the eighth power clear of denormals.
        let bump = (1.0 - (from_closure * self.narrowness).squared()).max(1e-3).squared().squared().squared();
        // With an area of one period, the bump has a mean of 1 and harmonics of amplitude 2.
        let closure = bump * (self.narrowness * (1.0 / BUMP_AREA)) - 1.0;
        let untilted = self.formant.pass_band(closure, self.damping);

        let step = (untilted - self.tilt_state) * self.tilt_gain;
        let tilted = self.tilt_state + step;
        self.tilt_state = tilted + step;

        let turbulence = breath * (1.0 - 3.0 * from_closure.squared());
        Drive { warm: tilted + turbulence, bright: (untilted - tilted) * self.bright_gain + turbulence }
    }
}
