//! The elements of each consonant.
//!
//! The formants of the sonorants start from Klatt (1980). Levels are in dB against the vowel and lengths in
//! ms. Both were set near those of clear speech, and then adjusted by the errors of speech recognisers, as
//! `docs/words.md` describes.

use super::element::{Element, Locus, Manner, NoiseSpectrum, posture};
use super::places::*;
use super::vowels;
use crate::choir::Phoneme::{self, *};

/// What decides between a consonant's variants.
#[derive(Clone, Copy, Debug)]
pub(super) struct Context {
    pub is_english: bool,
    pub is_coda: bool,
    /// Whether it starts a word or a stressed syllable.
    pub is_strong: bool,
    pub previous: Option<Phoneme>,
}

/// Calls `push` with each element of a consonant.
pub(super) fn expand(consonant: Phoneme, context: Context, push: &mut impl FnMut(Element)) {
    let Context { is_english, is_coda, is_strong, previous } = context;
    let stretch = if is_coda {
        0.9
    } else if is_strong {
        1.1
    } else {
        0.85
    };
    // After a nasal the tract is already shut, and only the velum has to move.
    let closure = |place, is_voiced| match previous {
        Some(M | N | Ng) => closure(place, is_voiced).lasting(35.0, 18.0),
        _ => closure(place, is_voiced),
    };
    let mut all = |elements: &[Element]| elements.iter().for_each(|element| push(element.stretched(stretch)));
    match consonant {
        W => all(&[approximant([300.0, 620.0, 2200.0], 0.09, -5.0)]),
        Y => all(&[approximant([260.0, 2200.0, 3050.0], 0.09, -4.0)]),
        R if is_coda => all(&[approximant([450.0, 1250.0, 1600.0], 0.08, -2.0)]),
        R => all(&[approximant([330.0, 1030.0, 1400.0], 0.08, -4.0)]),
        L if is_english && is_coda => all(&[approximant([440.0, 850.0, 2700.0], 0.07, -3.0)]),
        L => all(&[lateral(if is_english { 1100.0 } else { 1500.0 })]),
        Ly => all(&[Element { locus: PALATAL, ..lateral(1950.0) }]),
        Dx => all(&[tap()]),
        Rr => {
            let open = vowels::nucleus(Ax).voiced(-4.0).rising(3.0).lasting(18.0, 12.0);
            all(&[tap(), open, tap(), open, tap()]);
        }
        M => all(&[nasal(LABIAL, 1000.0, 2150.0)]),
        N => all(&[nasal(ALVEOLAR, 1500.0, 2600.0)]),
        Ng => all(&[nasal(VELAR, 2000.0, 2650.0)]),
        Ny => all(&[nasal(PALATAL, 2100.0, 2900.0)]),
        F => all(&[fricative(LABIODENTAL, -24.0, F_NOISE)]),
        Th => all(&[fricative(DENTAL, -26.0, TH_NOISE)]),
        S => all(&[fricative(SIBILANT, -13.0, S_NOISE)]),
        Sh => all(&[fricative(POSTALVEOLAR, -11.0, SH_NOISE)]),
        X => all(&[fricative(VELAR, -18.0, K_NOISE)]),
        V => all(&[voiced_fricative(LABIODENTAL, -28.0, F_NOISE)]),
        Dh => all(&[voiced_fricative(DENTAL, -30.0, TH_NOISE).lasting(50.0, 25.0)]),
        Z => all(&[voiced_fricative(SIBILANT, -16.0, S_NOISE).lasting(80.0, 40.0)]),
        Zh => all(&[voiced_fricative(POSTALVEOLAR, -15.0, SH_NOISE)]),
        Hh => all(&[aspiration(-17.0).rising(12.0).lasting(80.0, 40.0)]),
        Ch => all(&affricate(fricative(POSTALVEOLAR, -11.0, SH_NOISE))),
        Jh => all(&affricate(voiced_fricative(POSTALVEOLAR, -14.0, SH_NOISE))),
        Ts => all(&affricate(fricative(SIBILANT, -13.0, S_NOISE))),
        Dz => all(&affricate(voiced_fricative(SIBILANT, -16.0, S_NOISE))),
        P => all(&[closure(LABIAL, false), burst(LABIAL, -15.0, P_NOISE, 9.0)]),
        T => all(&[closure(ALVEOLAR, false), burst(ALVEOLAR, -11.0, T_NOISE, 20.0)]),
        K => all(&[closure(VELAR, false), burst(VELAR, -11.0, K_NOISE, 24.0)]),
        B => all(&[closure(LABIAL, true), burst(LABIAL, -17.0, P_NOISE, 6.0).voiced(VOICE_BAR_DB)]),
        D => all(&[closure(ALVEOLAR, true), burst(ALVEOLAR, -15.0, T_NOISE, 10.0).voiced(VOICE_BAR_DB)]),
        G => all(&[closure(VELAR, true), burst(VELAR, -13.0, K_NOISE, 16.0).voiced(VOICE_BAR_DB)]),
        vowel => all(&[vowels::nucleus(vowel).lasting(70.0, 35.0)]),
    }
    if matches!(consonant, P | T | K) && is_english && !is_coda && previous != Some(S) {
        let (natural_ms, least_ms) = if is_strong { (50.0, 28.0) } else { (25.0, 15.0) };
        push(aspiration(-16.0).rising(3.0).lasting(natural_ms, least_ms));
    }
}

/// The voicing that passes through the walls of a closed tract.
const VOICE_BAR_DB: f32 = -17.0;

/// No sound, with the tract on its way to the next element.
pub(super) fn silence() -> Element {
    let schwa = vowels::nucleus(Ax);
    Element::new(Manner::Glottal, schwa.target, Locus { outer_seconds: 0.025, ..schwa.locus })
}

pub(super) fn aspiration(db: f32) -> Element {
    silence().aspirated(db)
}

fn approximant(hz: [f32; 3], outer_seconds: f32, db: f32) -> Element {
    let locus = Locus { hz, slopes: [0.25; 3], outer_seconds, inner_seconds: 0.025 };
    let target = posture(hz, [65.0, 90.0, 140.0], 0.0);
    Element::new(Manner::Approximant, target, locus).voiced(db).rising(12.0).lasting(70.0, 32.0)
}

/// The tongue's tip leaves the ridge quickly, so F1 jumps.
fn lateral(f2_hz: f32) -> Element {
    let hz = [330.0, f2_hz, 2850.0];
    let locus = Locus { hz, slopes: [0.4, 0.25, 0.2], outer_seconds: 0.05, inner_seconds: 0.012 };
    let target = posture(hz, [70.0, 130.0, 250.0], 0.0);
    Element::new(Manner::Approximant, target, locus).voiced(-4.0).lasting(70.0, 35.0)
}

/// The murmur has a strong low resonance and weak, broad upper ones. The parallel bank sets their levels
/// directly, and so needs no antiresonator.
fn nasal(place: Locus, f2_hz: f32, f3_hz: f32) -> Element {
    let locus = Locus { slopes: [0.55, place.slopes[1], place.slopes[2]], ..place };
    let target = posture([250.0, f2_hz, f3_hz], [70.0, 280.0, 280.0], 0.0);
    Element::new(Manner::Nasal, target, locus).voiced(-4.0).lasting(80.0, 38.0)
}

fn obstruent(manner: Manner, locus: Locus, upper_db: f32) -> Element {
    Element::new(manner, posture(locus.hz, [80.0, 130.0, 200.0], upper_db), locus)
}

fn fricative(place: Locus, db: f32, noise: NoiseSpectrum) -> Element {
    obstruent(Manner::Fricative, place, 0.0).noisy(db, noise).rising(12.0).lasting(110.0, 48.0)
}

fn voiced_fricative(place: Locus, db: f32, noise: NoiseSpectrum) -> Element {
    let element = obstruent(Manner::Fricative, place, -4.0).noisy(db, noise);
    element.voiced(-13.0).rising(8.0).lasting(70.0, 35.0)
}

fn closure(place: Locus, is_voiced: bool) -> Element {
    let closed = obstruent(Manner::Closure, place, -20.0).rising(4.0);
    if is_voiced { closed.voiced(VOICE_BAR_DB).lasting(60.0, 26.0) } else { closed.lasting(68.0, 30.0) }
}

fn burst(place: Locus, db: f32, noise: NoiseSpectrum, ms: f32) -> Element {
    obstruent(Manner::Burst, place, 0.0).noisy(db, noise).rising(0.5).lasting(ms, 0.75 * ms)
}

/// A closure, then a short fricative with a sudden start.
fn affricate(fricative: Element) -> [Element; 2] {
    let is_voiced = fricative.voicing > 0.0;
    let (natural_ms, least_ms) = if is_voiced { (52.0, 32.0) } else { (80.0, 45.0) };
    [
        closure(fricative.locus, is_voiced).lasting(50.0, 25.0),
        fricative.rising(3.0).lasting(natural_ms, least_ms),
    ]
}

fn tap() -> Element {
    let locus = Locus { slopes: [0.5, 0.55, 0.5], outer_seconds: 0.025, ..ALVEOLAR };
    obstruent(Manner::Closure, locus, -6.0).voiced(-15.0).rising(3.0).lasting(22.0, 16.0)
}
