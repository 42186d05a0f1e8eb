//! Singers listen to each other, so that a section does not pump.
//!
//! Voices a few cents apart add up at random. Among many partials that evens out, but a dark vowel or a high
//! note has only one or two that matter, and the whole note would swell and fade by 10 dB. Every phase is
//! known here, so each singer can lean a few cents sharp or flat, whichever brings the lowest partials back
//! towards the sum of their powers. It is gradient descent on the squared error of those powers. The higher
//! partials go on beating freely, which is what makes a section sound like one.

use std::array::from_fn;
use std::f32::consts::TAU;

use super::phasors::Phasors;
use crate::blocks::units::within;
use crate::choir::lanes::{LANES, Lanes};

/// The harmonics that are listened to. With two channels they fill the lanes.
pub(super) const HEARD_HARMONICS: usize = LANES / 2;

/// An error under this share of a partial's power is let be, so that steady singers come to rest.
const TOLERANCE: f32 = 0.12;

/// The share of an error that is put right in one tick.
const EAGERNESS: f32 = 0.8;

/// The most that a member of a large section leans. A duet leans a quarter as far, and still beats.
const MOST_CENTS: f32 = 20.0;

const CENTS_PER_NEPER: f32 = 1731.234;

/// One singer's harmonics in the left channel and then the right, from a row's, harmonic by harmonic.
pub(super) fn partials_of(row: &[Phasors; HEARD_HARMONICS], lane: usize, gains: [f32; 2]) -> Phasors {
    let gains = Lanes(from_fn(|index| gains[index / HEARD_HARMONICS]));
    Phasors {
        real: gains * Lanes(from_fn(|index| row[index % HEARD_HARMONICS].real[lane])),
        imaginary: gains * Lanes(from_fn(|index| row[index % HEARD_HARMONICS].imaginary[lane])),
    }
}

/// What the singers of one note hear of it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Blend {
    sum: Phasors,
    /// What the partials' powers would be if the singers did not interfere.
    even_powers: Lanes,
}

impl Blend {
    pub(super) fn add(&mut self, singer: &Phasors) {
        self.sum.real += singer.real;
        self.sum.imaginary += singer.imaginary;
        self.even_powers += singer.powers();
    }

    /// How the singers should lean, when a tick lasts `periods` of the note.
    pub(super) fn advice(&self, periods: f32, crowd: f32) -> Advice {
        let per_power = 1.0 / (self.even_powers.sum() + 1e-12);
        let (even, powers) = (self.even_powers * per_power, self.sum.powers() * per_power);
        let excess = powers - powers.max(even * (1.0 - TOLERANCE)).min(even * (1.0 + TOLERANCE));
        let harmonics = Lanes(from_fn(|index| (index % HEARD_HARMONICS + 1) as f32));
        let radians = excess / harmonics * (-EAGERNESS * per_power / (even.squared().sum() + 1e-12));
        let cents = radians * (CENTS_PER_NEPER / (TAU * periods));
        let pull = Phasors { real: self.sum.real * cents, imaginary: self.sum.imaginary * cents };
        Advice { pull, most_cents: MOST_CENTS * crowd * crowd }
    }
}

/// The sum of a note's partials, each weighed by how badly it is out.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Advice {
    pull: Phasors,
    most_cents: f32,
}

impl Advice {
    /// The cross product is how fast each partial's power grows as the singer's phase moves ahead.
    pub(super) fn cents_for(&self, singer: &Phasors) -> f32 {
        let cents = (self.pull.imaginary * singer.real - self.pull.real * singer.imaginary).sum();
        within(cents, -self.most_cents, self.most_cents)
    }
}
