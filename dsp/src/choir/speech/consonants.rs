//! The elements of each consonant.
//!
//! The formants of the sonorants start from Klatt (1980). Levels are in dB against the vowel and lengths in
//! ms. Both start from estimates for clear speech.

use super::element::{Element, Locus, Manner, NoiseSpectrum, posture};
use super::places::*;
use super::vowels;
use crate::blocks::units::db_to_gain;
use crate::choir::Phoneme::{self, *};

/// What decides between a consonant's variants.
#[derive(Clone, Copy, Debug)]
pub(super) struct Context {
    pub is_english: bool,
    pub is_coda: bool,
    /// Whether it starts a word or a stressed syllable.
    pub is_strong: bool,
    /// Its neighbours among the word's consonants.
    pub previous: Option<Phoneme>,
    pub next: Option<Phoneme>,
}

/// Calls `push` with each element of a consonant.
pub(super) fn expand(consonant: Phoneme, context: Context, push: &mut impl FnMut(Element)) {
    let Context { is_english, is_coda, is_strong, previous, next } = context;
    // Its length and the level of its noise depend on its place in the word. Singers take longer than
    // speakers over a consonant that stands alone.
    let (stretch, noise_db) = match (is_coda, is_strong) {
        (true, _) => (1.05, -1.0),
        (false, true) => (1.2, 0.0),
        (false, false) => (0.9, -0.5),
    };
    let stretch = if previous.or(next).is_some() { stretch * 0.8 } else { stretch };
    // After a nasal the tract is already shut, and only the velum has to move.
    let closure = |place, is_voiced| match previous {
        Some(M | N | Ng) => closure(place, is_voiced).lasting(35.0, 18.0),
        _ => closure(place, is_voiced),
    };
    let voiceless_stop = |place, db, noise, ms| [closure(place, false), burst(place, db, noise, ms)];
    let voiced_stop =
        |place, db, noise, ms| [closure(place, true), burst(place, db, noise, ms).voiced(-10.5)];
    let mut all = |elements: &[Element]| {
        for element in elements {
            push(Element {
                frication: element.frication * db_to_gain(noise_db),
                ..element.stretched(stretch)
            });
        }
    };
    match consonant {
        W => all(&[approximant([320.0, 610.0, 2140.0], 0.105, -4.5, 70.0)]),
        Y => all(&[approximant([240.0, 2200.0, 2950.0], 0.095, -4.5, 65.0)]),
        R if is_coda => all(&[approximant([500.0, 1320.0, 1600.0], 0.115, -1.5, 75.0)]),
        R => all(&[approximant([330.0, 1060.0, 1400.0], 0.085, -3.0, 55.0)]),
        L if is_english && is_coda => all(&[approximant([480.0, 930.0, 2950.0], 0.09, -3.0, 80.0)]),
        L if is_english => all(&[lateral([340.0, 1100.0, 3000.0])]),
        L => all(&[lateral([330.0, 1500.0, 2850.0])]),
        Ly => all(&[Element { locus: PALATAL, ..lateral([330.0, 1950.0, 2850.0]) }]),
        Dx => all(&[tap()]),
        Rr => {
            let open = vowels::nucleus(Ax).voiced(-4.0).rising(3.0).lasting(18.0, 12.0);
            all(&[tap(), open, tap(), open, tap()]);
        }
        M => all(&[nasal(LABIAL, [260.0, 1050.0, 2080.0], 0.5, 90.0)]),
        N => all(&[nasal(ALVEOLAR, [245.0, 1430.0, 2550.0], -3.0, 90.0)]),
        Ng => all(&[nasal(VELAR, [235.0, 1900.0, 2550.0], -4.5, 95.0)]),
        Ny => all(&[nasal(PALATAL, [250.0, 2100.0, 2900.0], -3.0, 80.0)]),
        F => all(&[fricative(LABIODENTAL, -21.5, F_NOISE, 110.0)]),
        Th => all(&[fricative(DENTAL, -26.0, TH_NOISE, 120.0)]),
        S => all(&[fricative(SIBILANT, -11.5, S_NOISE, 110.0)]),
        Sh => all(&[fricative(POSTALVEOLAR, -10.0, SH_NOISE, 110.0)]),
        X => all(&[fricative(VELAR, -18.0, K_NOISE, 110.0)]),
        V => all(&[voiced_fricative(LABIODENTAL, -27.0, F_NOISE, -12.0, 60.0)]),
        Dh => all(&[
            voiced_fricative(DENTAL, -34.0, TH_NOISE, -16.0, 45.0),
            burst(DENTAL, -24.0, TH_NOISE, 9.0).voiced(-11.5),
        ]),
        Z => all(&[voiced_fricative(SIBILANT, -16.0, S_NOISE, -14.0, 75.0)]),
        Zh => all(&[voiced_fricative(POSTALVEOLAR, -15.0, SH_NOISE, -11.0, 70.0)]),
        Hh => all(&[aspiration(-18.5).rising(13.5).lasting(85.0, 47.0)]),
        Ch => all(&affricate(fricative(POSTALVEOLAR, -8.5, SH_NOISE, 75.0))),
        Jh => all(&affricate(voiced_fricative(POSTALVEOLAR, -14.0, SH_NOISE, -11.5, 42.0))),
        Ts => all(&affricate(fricative(SIBILANT, -13.0, S_NOISE, 80.0))),
        Dz => all(&affricate(voiced_fricative(SIBILANT, -16.0, S_NOISE, -11.0, 50.0))),
        // English draws the tongue back for these before R, and releases them slowly.
        T if is_english && next == Some(R) => all(&voiceless_stop(POSTALVEOLAR, -11.5, SH_NOISE, 40.0)),
        D if is_english && next == Some(R) => all(&voiced_stop(POSTALVEOLAR, -15.5, SH_NOISE, 22.0)),
        P => all(&voiceless_stop(LABIAL, -16.0, P_NOISE, 7.5)),
        T => all(&voiceless_stop(ALVEOLAR, -10.0, T_NOISE, 20.0)),
        K => all(&voiceless_stop(VELAR, -10.0, K_NOISE, 24.0)),
        B => all(&voiced_stop(LABIAL, -18.0, P_NOISE, 6.0)),
        D => all(&voiced_stop(ALVEOLAR, -15.5, T_NOISE, 10.5)),
        G => all(&voiced_stop(VELAR, -14.5, K_NOISE, 16.0)),
        vowel => all(&[vowels::nucleus(vowel).lasting(70.0, 35.0)]),
    }
    if matches!(consonant, P | T | K) && is_english && !is_coda && previous != Some(S) {
        let (db, ms) = if is_strong { (-14.0, 43.0) } else { (-17.5, 19.0) };
        push(aspiration(db).rising(3.0).lasting(ms, 0.51 * ms));
    }
}

/// The voicing that passes through the walls of a closed tract.
const VOICE_BAR_DB: f32 = -18.0;

/// No sound, with the tract on its way to the next element.
pub(super) fn silence() -> Element {
    let locus = Locus { hz: NEUTRAL_HZ, slopes: [1.0; 3], outer_seconds: 0.027, inner_seconds: 0.0 };
    Element::new(Manner::Glottal, posture(NEUTRAL_HZ, [80.0; 3], 0.0), locus)
}

/// The resonances of a uniform tube of 17.5 cm.
const NEUTRAL_HZ: [f32; 3] = [500.0, 1500.0, 2500.0];

pub(super) fn aspiration(db: f32) -> Element {
    silence().aspirated(db)
}

fn approximant(hz: [f32; 3], outer_seconds: f32, db: f32, ms: f32) -> Element {
    let locus = Locus { hz, slopes: [0.25; 3], outer_seconds, inner_seconds: 0.025 };
    let target = posture(hz, [65.0, 125.0, 140.0], 1.5);
    Element::new(Manner::Approximant, target, locus).voiced(db).rising(12.0).lasting(ms, 0.45 * ms)
}

/// The tongue's tip leaves the ridge quickly, so F1 jumps.
fn lateral(hz: [f32; 3]) -> Element {
    let locus = Locus { hz, slopes: [0.38, 0.25, 0.17], outer_seconds: 0.05, inner_seconds: 0.012 };
    let target = posture(hz, [65.0, 140.0, 250.0], 1.0);
    Element::new(Manner::Approximant, target, locus).voiced(-4.0).lasting(70.0, 38.0)
}

/// The murmur has a strong low resonance and weak, broad upper ones. The parallel bank sets their levels
/// directly, and so needs no antiresonator.
fn nasal(place: Locus, hz: [f32; 3], upper_db: f32, ms: f32) -> Element {
    let locus = Locus { slopes: [0.61, place.slopes[1], place.slopes[2]], ..place };
    let target = posture(hz, [75.0, 360.0, 230.0], upper_db);
    Element::new(Manner::Nasal, target, locus).voiced(-3.0).lasting(ms, 0.51 * ms)
}

fn obstruent(manner: Manner, locus: Locus, upper_db: f32) -> Element {
    Element::new(manner, posture(locus.hz, [95.0, 130.0, 250.0], upper_db), locus)
}

fn fricative(place: Locus, db: f32, noise: NoiseSpectrum, ms: f32) -> Element {
    obstruent(Manner::Fricative, place, 0.0).noisy(db, noise).rising(12.0).lasting(ms, 0.5 * ms)
}

fn voiced_fricative(place: Locus, db: f32, noise: NoiseSpectrum, voicing_db: f32, ms: f32) -> Element {
    let element = obstruent(Manner::Fricative, place, -2.5).noisy(db, noise);
    element.voiced(voicing_db).rising(8.0).lasting(ms, 0.55 * ms)
}

fn closure(place: Locus, is_voiced: bool) -> Element {
    let closed = obstruent(Manner::Closure, place, -20.0).rising(4.5);
    if is_voiced { closed.voiced(VOICE_BAR_DB).lasting(57.0, 30.0) } else { closed.lasting(68.0, 33.0) }
}

fn burst(place: Locus, db: f32, noise: NoiseSpectrum, ms: f32) -> Element {
    obstruent(Manner::Burst, place, 1.0).noisy(db, noise).rising(0.48).lasting(ms, 0.75 * ms)
}

/// A closure, then a fricative with a sudden start.
fn affricate(fricative: Element) -> [Element; 2] {
    [closure(fricative.locus, fricative.voicing > 0.0).lasting(50.0, 25.0), fricative.rising(3.0)]
}

fn tap() -> Element {
    let locus = Locus { slopes: [0.5, 0.55, 0.5], outer_seconds: 0.025, ..ALVEOLAR };
    obstruent(Manner::Closure, locus, -6.0).voiced(-15.0).rising(3.0).lasting(22.0, 16.0)
}
