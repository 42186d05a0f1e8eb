//! The formants of the vowels and diphthongs.
//!
//! The English ones start from the men's means of Peterson and Barney (1952) and the synthesis targets
//! of Klatt (1980). The five of the other languages lie near the cardinal vowels.

use super::element::{Element, Locus, Manner, posture};
use crate::choir::Phoneme::{self, *};

/// F1 to F3 in Hz as a vowel starts and once it has settled, a gain in dB for the formants over the first, and
/// the nearest place on the Vowel control.
fn formants(vowel: Phoneme) -> ([f32; 3], [f32; 3], f32, f32) {
    let steady = |hz, place| (hz, hz, 0.0, place);
    match vowel {
        Iy => ([290.0, 2300.0, 2850.0], [270.0, 2270.0, 2940.0], 0.0, 2.0),
        Ih => ([360.0, 1900.0, 2550.0], [450.0, 1780.0, 2590.0], 0.0, 1.5),
        Eh => ([590.0, 1750.0, 2480.0], [600.0, 1640.0, 2480.0], -0.5, 0.7),
        Ae => ([720.0, 1620.0, 2400.0], [740.0, 1550.0, 2400.0], 0.0, 0.3),
        Aa => ([730.0, 1080.0, 2500.0], [730.0, 1180.0, 2500.0], 0.0, 0.0),
        Ao => ([570.0, 900.0, 2530.0], [610.0, 940.0, 2550.0], 0.5, 3.0),
        Ah => ([620.0, 1200.0, 2530.0], [610.0, 1280.0, 2530.0], 0.0, 0.0),
        Er => ([470.0, 1330.0, 1680.0], [460.0, 1310.0, 1650.0], -1.0, 0.6),
        Uh => ([440.0, 1080.0, 2350.0], [470.0, 1200.0, 2350.0], 0.0, 3.5),
        Uw => ([330.0, 1180.0, 2250.0], [305.0, 950.0, 2250.0], 1.5, 4.0),
        Ey => ([510.0, 1850.0, 2550.0], [410.0, 2070.0, 2630.0], -0.5, 1.0),
        Ow => ([540.0, 1000.0, 2400.0], [470.0, 880.0, 2380.0], 0.0, 3.0),
        Ay => ([730.0, 1190.0, 2500.0], [690.0, 1420.0, 2480.0], 0.0, 0.0),
        Aw => ([760.0, 1400.0, 2400.0], [710.0, 1190.0, 2410.0], 0.0, 0.0),
        Oy => ([510.0, 820.0, 2450.0], [510.0, 1000.0, 2450.0], 0.0, 3.0),
        A => steady([700.0, 1180.0, 2550.0], 0.0),
        E => steady([460.0, 1850.0, 2500.0], 1.0),
        I => steady([290.0, 2150.0, 2850.0], 2.0),
        O => steady([460.0, 820.0, 2500.0], 3.0),
        U => steady([330.0, 720.0, 2350.0], 4.0),
        _ => ([580.0, 1380.0, 2460.0], [520.0, 1380.0, 2520.0], 0.0, 0.4),
    }
}

fn element(hz: [f32; 3], upper_db: f32) -> Element {
    let locus = Locus { hz, slopes: [0.5; 3], outer_seconds: 0.045, inner_seconds: 0.05 };
    // Bandwidths grow with frequency, as the losses of the tract do.
    let bandwidths_hz = [47.0 + 0.038 * hz[0], 60.0 + 0.023 * hz[1], 26.0 + 0.043 * hz[2]];
    Element::new(Manner::Vowel, posture(hz, bandwidths_hz, upper_db), locus).voiced(0.0).rising(7.0)
}

/// The part of a vowel that is held. Any other phoneme gives a schwa.
pub(super) fn nucleus(vowel: Phoneme) -> Element {
    let (start_hz, settled_hz, upper_db, _) = formants(vowel);
    let start = element(start_hz, upper_db);
    Element { drift: element(settled_hz, upper_db).target - start.target, ..start }
}

/// The end of a diphthong, which a singer leaves to the end of the note.
pub(super) fn off_glide(vowel: Phoneme) -> Option<Element> {
    let (hz, ms) = match vowel {
        Ey => ([310.0, 2250.0, 2720.0], 75.0),
        Ow => ([400.0, 810.0, 2300.0], 75.0),
        Ay => ([410.0, 2050.0, 2520.0], 85.0),
        Aw => ([460.0, 860.0, 2350.0], 95.0),
        Oy => ([380.0, 1950.0, 2500.0], 110.0),
        _ => return None,
    };
    Some(element(hz, 0.5).voiced(-1.5).rising(25.0).lasting(ms, 0.45 * ms))
}

/// On the scale of the Vowel control, for a display.
pub(super) fn nearest_vowel(vowel: Phoneme) -> f32 {
    formants(vowel).3
}
