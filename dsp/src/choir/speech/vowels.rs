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
        Iy => ([290.0, 2280.0, 2850.0], [270.0, 2260.0, 2920.0], 0.5, 2.0),
        Ih => ([360.0, 1930.0, 2550.0], [450.0, 1750.0, 2550.0], 0.0, 1.5),
        Eh => ([590.0, 1730.0, 2450.0], [590.0, 1610.0, 2480.0], -1.0, 0.7),
        Ae => ([730.0, 1560.0, 2420.0], [770.0, 1510.0, 2430.0], 0.0, 0.3),
        Aa => ([730.0, 1090.0, 2470.0], [740.0, 1160.0, 2480.0], 0.0, 0.0),
        Ao => ([580.0, 900.0, 2530.0], [620.0, 910.0, 2500.0], 0.5, 3.0),
        Ah => ([630.0, 1220.0, 2480.0], [610.0, 1260.0, 2520.0], -1.0, 0.0),
        Er => ([460.0, 1330.0, 1710.0], [460.0, 1310.0, 1660.0], -0.5, 0.6),
        Uh => ([440.0, 1100.0, 2390.0], [470.0, 1200.0, 2370.0], 0.0, 3.5),
        Uw => ([330.0, 1190.0, 2230.0], [310.0, 940.0, 2290.0], 1.0, 4.0),
        Ey => ([510.0, 1840.0, 2550.0], [400.0, 2070.0, 2580.0], -1.0, 1.0),
        Ow => ([550.0, 1020.0, 2400.0], [470.0, 890.0, 2380.0], 0.0, 3.0),
        Ay => ([750.0, 1210.0, 2530.0], [680.0, 1430.0, 2450.0], 1.0, 0.0),
        Aw => ([770.0, 1440.0, 2420.0], [710.0, 1180.0, 2400.0], 0.5, 0.0),
        Oy => ([510.0, 820.0, 2480.0], [530.0, 1010.0, 2450.0], 0.0, 3.0),
        A => steady([700.0, 1180.0, 2550.0], 0.0),
        E => steady([460.0, 1850.0, 2500.0], 1.0),
        I => steady([290.0, 2150.0, 2850.0], 2.0),
        O => steady([460.0, 820.0, 2500.0], 3.0),
        U => steady([330.0, 720.0, 2350.0], 4.0),
        _ => ([590.0, 1380.0, 2460.0], [530.0, 1380.0, 2550.0], 0.5, 0.4),
    }
}

fn element(hz: [f32; 3], upper_db: f32) -> Element {
    let locus = Locus { hz, slopes: [0.5; 3], outer_seconds: 0.05, inner_seconds: 0.054 };
    // Bandwidths grow with frequency, as the losses of the tract do.
    let bandwidths_hz = [53.0 + 0.035 * hz[0], 60.0 + 0.02 * hz[1], 30.0 + 0.047 * hz[2]];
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
        Ey => ([310.0, 2250.0, 2750.0], 75.0),
        Ow => ([400.0, 780.0, 2320.0], 70.0),
        Ay => ([400.0, 2050.0, 2550.0], 85.0),
        Aw => ([460.0, 860.0, 2310.0], 95.0),
        Oy => ([370.0, 1950.0, 2470.0], 105.0),
        _ => return None,
    };
    Some(element(hz, 0.5).voiced(-1.5).rising(28.0).lasting(ms, 0.44 * ms))
}

/// On the scale of the Vowel control, for a display.
pub(super) fn nearest_vowel(vowel: Phoneme) -> f32 {
    formants(vowel).3
}
