//! The formants of the vowels and diphthongs.
//!
//! The English ones are rounded from the men's means of Peterson and Barney (1952) and the synthesis targets
//! of Klatt (1980). The five of the other languages lie near the cardinal vowels.

use super::element::{Element, Locus, Manner, posture};
use crate::choir::Phoneme::{self, *};

/// F1 to F3 in Hz, the same for the end of a diphthong, and the nearest place on the Vowel control.
fn formants(vowel: Phoneme) -> ([f32; 3], Option<[f32; 3]>, f32) {
    match vowel {
        Iy => ([280.0, 2250.0, 2950.0], None, 2.0),
        Ih => ([410.0, 1900.0, 2550.0], None, 1.5),
        Eh => ([560.0, 1750.0, 2480.0], None, 0.7),
        Ae => ([700.0, 1680.0, 2400.0], None, 0.3),
        Aa => ([730.0, 1130.0, 2500.0], None, 0.0),
        Ao => ([580.0, 870.0, 2550.0], None, 3.0),
        Ah => ([630.0, 1220.0, 2500.0], None, 0.0),
        Er => ([470.0, 1330.0, 1650.0], None, 0.6),
        Uh => ([450.0, 1080.0, 2350.0], None, 3.5),
        Uw => ([320.0, 1000.0, 2250.0], None, 4.0),
        Ey => ([450.0, 2000.0, 2600.0], Some([320.0, 2200.0, 2750.0]), 1.0),
        Ow => ([510.0, 950.0, 2400.0], Some([380.0, 780.0, 2300.0]), 3.0),
        Ay => ([730.0, 1250.0, 2500.0], Some([400.0, 2000.0, 2550.0]), 0.0),
        Aw => ([730.0, 1330.0, 2450.0], Some([440.0, 880.0, 2350.0]), 0.0),
        Oy => ([530.0, 850.0, 2450.0], Some([380.0, 1950.0, 2500.0]), 3.0),
        A => ([700.0, 1180.0, 2550.0], None, 0.0),
        E => ([460.0, 1850.0, 2500.0], None, 1.0),
        I => ([290.0, 2150.0, 2850.0], None, 2.0),
        O => ([460.0, 820.0, 2500.0], None, 3.0),
        U => ([330.0, 720.0, 2350.0], None, 4.0),
        _ => ([520.0, 1380.0, 2480.0], None, 0.4),
    }
}

fn element(hz: [f32; 3]) -> Element {
    let locus = Locus { hz, slopes: [0.5; 3], outer_seconds: 0.05, inner_seconds: 0.05 };
    // Bandwidths grow with frequency, as the losses of the tract do.
    let bandwidths_hz = [50.0 + 0.04 * hz[0], 60.0 + 0.025 * hz[1], 30.0 + 0.05 * hz[2]];
    Element::new(Manner::Vowel, posture(hz, bandwidths_hz, 0.0), locus).voiced(0.0).rising(7.0)
}

/// The part of a vowel that is held. Any other phoneme gives a schwa.
pub(super) fn nucleus(vowel: Phoneme) -> Element {
    element(formants(vowel).0)
}

/// The end of a diphthong.
pub(super) fn off_glide(vowel: Phoneme) -> Option<Element> {
    formants(vowel).1.map(|hz| element(hz).voiced(-1.5).rising(25.0))
}

/// On the scale of the Vowel control, for a display.
pub(super) fn nearest_vowel(vowel: Phoneme) -> f32 {
    formants(vowel).2
}
