//! Phase steering, which keeps the level of a unison section steady.
//!
//! Voices a few cents apart add with random phases. A dark vowel or a high note has only one or two strong
//! partials, so its level would swing by 10 dB. Each singer is detuned by a few cents in the direction that
//! brings the power of each low partial towards the incoherent sum: gradient descent on the squared error of
//! those powers. The higher partials beat freely, which gives the chorus effect.

use std::array::from_fn;
use std::f32::consts::TAU;

use super::phasors::Phasors;
use crate::blocks::lanes::{LANES, Lanes};
use crate::blocks::units::within;

/// The harmonics that are steered. With two channels they fill the lanes.
pub(super) const STEERED_HARMONICS: usize = LANES / 2;

/// An error under this share of a partial's power is ignored, so that steady singers converge. It is chosen,
/// and is about 0.5 dB.
const TOLERANCE: f32 = 0.12;

/// The share of an error that is corrected in one tick. A chosen value: over 1, a step would overshoot.
const STEP_SIZE: f32 = 0.8;

/// The largest detuning in a large section. A duet gets a quarter of it, and still beats. A chosen limit,
/// which trades a steady level against steady pitches. `tests/section.rs` holds the standard deviation of
/// sixteen singers' level under 1.4 dB.
const MOST_CENTS: f32 = 20.0;

const CENTS_PER_NEPER: f32 = 1731.234;

/// One singer's harmonics in the left channel and then the right, from a group's, harmonic by harmonic.
#[inline(always)]
pub(super) fn partials_of(group: &[Phasors; STEERED_HARMONICS], lane: usize, gains: [f32; 2]) -> Phasors {
    let mut partials = Phasors::default();
    for index in 0..LANES {
        let (harmonic, gain) = (&group[index % STEERED_HARMONICS], gains[index / STEERED_HARMONICS]);
        partials.real[index] = gain * harmonic.real[lane];
        partials.imaginary[index] = gain * harmonic.imaginary[lane];
    }
    partials
}

/// The low partials of one note, summed over its singers.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PartialSum {
    sum: Phasors,
    /// What the partials' powers would be if the singers did not interfere.
    incoherent_powers: Lanes,
}

impl PartialSum {
    #[inline(always)]
    pub(super) fn add(&mut self, singer: &Phasors) {
        self.sum.real += singer.real;
        self.sum.imaginary += singer.imaginary;
        self.incoherent_powers += singer.powers();
    }

    /// The gradient of the error, when a tick lasts `periods` of the note.
    #[inline(always)]
    pub(super) fn gradient(&self, periods: f32, ensemble: f32) -> Gradient {
        let per_power = 1.0 / (self.incoherent_powers.sum() + 1e-12);
        let (even, powers) = (self.incoherent_powers * per_power, self.sum.powers() * per_power);
        let excess = powers - powers.max(even * (1.0 - TOLERANCE)).min(even * (1.0 + TOLERANCE));
        let harmonics = Lanes(from_fn(|index| (index % STEERED_HARMONICS + 1) as f32));
        let radians = excess / harmonics * (-STEP_SIZE * per_power / (even.squared().sum() + 1e-12));
        let cents = radians * (CENTS_PER_NEPER / (TAU * periods));
        let pull = Phasors { real: self.sum.real * cents, imaginary: self.sum.imaginary * cents };
        Gradient { pull, most_cents: MOST_CENTS * ensemble * ensemble }
    }
}

/// The sum of a note's partials, each weighted by its error.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Gradient {
    pull: Phasors,
    most_cents: f32,
}

impl Gradient {
    /// The cross product is how fast each partial's power grows as the singer's phase moves ahead.
    #[inline(always)]
    pub(super) fn cents_for(&self, singer: &Phasors) -> f32 {
        let cents = (self.pull.imaginary * singer.real - self.pull.real * singer.imaginary).sum();
        within(cents, -self.most_cents, self.most_cents)
    }
}
