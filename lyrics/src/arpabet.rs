//! Phonemes by their ARPAbet names, which are extended to the sounds of the other languages.

use std::ops::Range;

use descant_dsp::choir::Phoneme::{self, *};

use crate::letter::{Accent, Joint, Letter};
use crate::syllables::Sound;

#[rustfmt::skip]
const NAMES: [(&str, Phoneme); 52] = [
    ("aa", Aa), ("ae", Ae), ("ah", Ah), ("ao", Ao), ("ax", Ax), ("eh", Eh), ("er", Er), ("ih", Ih), ("iy", Iy),
    ("uh", Uh), ("uw", Uw), ("aw", Aw), ("ay", Ay), ("ey", Ey), ("ow", Ow), ("oy", Oy), ("a", A), ("e", E),
    ("i", I), ("o", O), ("u", U), ("w", W), ("y", Y), ("l", L), ("r", R), ("ly", Ly), ("dx", Dx), ("rr", Rr),
    ("m", M), ("n", N), ("ng", Ng), ("ny", Ny), ("f", F), ("v", V), ("th", Th), ("dh", Dh), ("s", S), ("z", Z),
    ("sh", Sh), ("zh", Zh), ("x", X), ("hh", Hh), ("ch", Ch), ("jh", Jh), ("ts", Ts), ("dz", Dz), ("p", P),
    ("b", B), ("t", T), ("d", D), ("k", K), ("g", G),
];
/// Other names that are in use.
const ALIASES: [(&str, Phoneme); 4] = [("h", Hh), ("axr", Er), ("ix", Ih), ("nx", Ng)];

/// A phoneme's name, as it is typed between brackets.
pub fn name(phoneme: Phoneme) -> &'static str {
    NAMES.iter().find(|(_, known)| *known == phoneme).map_or("?", |(name, _)| name)
}

pub(crate) fn phoneme(name: &str) -> Option<Phoneme> {
    NAMES
        .iter()
        .chain(&ALIASES)
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
        .map(|&(_, phoneme)| phoneme)
}

/// Reads `[hh ax . l ow1]` as the sounds between each two dots, with a stand-in letter for each symbol.
/// Gives `None` if a symbol is unknown, as in `[Chorus]`.
pub(crate) fn read(text: &str, span: Range<usize>) -> Option<Vec<(Vec<Letter>, Vec<Sound>)>> {
    let (mut groups, mut at) = (Vec::new(), span.start + 1);
    for group in text[at..span.end - 1].split(['.', '-']) {
        let (mut letters, mut sounds) = (Vec::new(), Vec::new());
        let is_space = |character: char| character.is_whitespace() || character == '_';
        for piece in group.split_inclusive(is_space) {
            let symbol = piece.trim_end_matches(is_space);
            if !symbol.is_empty() {
                let phoneme = phoneme(symbol.strip_suffix(['0', '1', '2']).unwrap_or(symbol))?;
                let phoneme = if phoneme == Ah && symbol.ends_with('0') { Ax } else { phoneme };
                let is_stressed = phoneme != Ax && !symbol.ends_with('0');
                sounds.push(Sound { phoneme, is_stressed, letter: letters.len() });
                letters.push(Letter {
                    base: b'\'',
                    accent: Accent::None,
                    joint: Joint::None,
                    span: at..at + symbol.len(),
                });
            }
            at += piece.len();
        }
        at += 1;
        groups.extend((!sounds.is_empty()).then_some((letters, sounds)));
    }
    (!groups.is_empty()).then_some(groups)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_phoneme_has_the_name_of_its_variant() {
        for (index, (name, phoneme)) in NAMES.into_iter().enumerate() {
            assert_eq!((name, index), (format!("{phoneme:?}").to_lowercase().as_str(), phoneme as usize));
        }
    }
}
