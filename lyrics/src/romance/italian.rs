//! Standard Italian. Spelling does not show which `e` and `o` are open, which `z` is voiced, or a stress before
//! the penult, so these follow a written accent or take the commoner value.

use descant_dsp::choir::Phoneme::*;

use super::{Rule, Word, assimilate_nasals, vowels};
use crate::letter::Accent;
use crate::syllables::Sound;

/// Common words whose last `i` or `u` is stressed, and so no glide, though it stands beside a vowel.
const HIATUS_WORDS: &str = "addio allegria armonia bugia compagnia desio fantasia ferrovia follia gelosia lucia \
                            magia malinconia maria melodia nostalgia oblio paura paure pazzia poesia sinfonia";
const VOICED_Z_STEMS: [&str; 4] = ["mezz", "azzurr", "brezz", "orizz"];

pub fn sounds(word: &Word) -> Vec<Sound> {
    let mut sounds = word.transcribe(rule);
    assimilate_nasals(&mut sounds);
    if let Some(at) = stressed_high_vowel(word, &sounds) {
        sounds[at].is_stressed = true;
    }
    word.form_diphthongs(&mut sounds);
    // A final diphthong is stressed: vorrei, ormai.
    let from_last = usize::from(sounds.last().is_none_or(|last| last.phoneme != Y));
    word.stress(&mut sounds, from_last);
    sounds
}

/// The stressed `i` or `u` of *mio*, *tua*, *lui* and *Maria*.
fn stressed_high_vowel(word: &Word, sounds: &[Sound]) -> Option<usize> {
    let vowels = vowels(sounds);
    let [.., penult, last] = vowels[..] else { return None };
    let is_short_word = vowels.len() == 2 && penult + 1 == last && last + 1 == sounds.len() && penult > 0;
    let is_hiatus = is_short_word || word.is_one_of(HIATUS_WORDS) || word.is_one_of("io");
    (is_hiatus && matches!(sounds[penult].phoneme, I | U) && !word.has_stress_mark(sounds[last].letter))
        .then_some(penult)
}

fn rule(word: &Word, at: usize) -> Rule {
    let is_front = |at: usize| matches!(word.spelling.get(at), Some(b'e' | b'i'));
    // In cia, gio, sciu and glie, the i only softens the consonant.
    let with_silent_i = |letters: usize| {
        let i = at + letters;
        let is_silent = word.spelling[i] == b'i' && word.is_vowel(i + 1) && word.is_unsplit(i, i + 1);
        letters + usize::from(is_silent && word.accent(i) == Accent::None && !word.is_one_of(HIATUS_WORDS))
    };
    let has_voiced_z = || VOICED_Z_STEMS.iter().any(|stem| word.spelling.starts_with(stem.as_bytes()));
    match word.spelling[at..] {
        [b'e', ..] if word.accent(at) == Accent::Grave => (1, &[Eh]),
        [b'o', ..] if word.accent(at) == Accent::Grave => (1, &[Ao]),
        [b'q', b'u', ..] => (2, &[K, W]),
        [b'g', b'u', ..] if word.is_vowel(at + 2) && word.is_unsplit(at + 1, at + 2) => (2, &[G, W]),
        [b'c', b'c', ..] if is_front(at + 2) => (with_silent_i(2), &[T, Ch]),
        [b'g', b'g', ..] if is_front(at + 2) => (with_silent_i(2), &[D, Jh]),
        [b's', b'c', ..] if is_front(at + 2) => (with_silent_i(2), &[Sh]),
        [b'c', ..] if is_front(at + 1) => (with_silent_i(1), &[Ch]),
        [b'g', ..] if is_front(at + 1) => (with_silent_i(1), &[Jh]),
        [b'g', b'l', b'i', ..] => (with_silent_i(2), &[Ly]),
        [b'g', b'n', ..] => (2, &[Ny]),
        [b's', b'b' | b'd' | b'g' | b'l' | b'm' | b'n' | b'r' | b'v', ..] => (1, &[Z]),
        [b's', ..] if word.follows_vowel(at) && word.is_vowel(at + 1) => (1, &[Z]),
        [b'z', b'z', ..] => (2, if has_voiced_z() { &[D, Dz] } else { &[T, Ts] }),
        [b'z', ..] => (1, if at == 0 { &[Dz] } else { &[Ts] }),
        _ => word.common_rule(at),
    }
}
