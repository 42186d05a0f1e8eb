//! Each token of a text as notes.

use std::collections::HashMap;
use std::ops::Range;

use descant_dsp::choir::Language;
use descant_dsp::choir::Phoneme::{Hh, M, N, Ng};

use crate::letter::{Joint, Letter};
use crate::syllables::{Sound, syllabify};
use crate::tokens::{self, Token};
use crate::{Note, arpabet, english, numbers, romance};

/// What the tokens come to, before holds and elisions are applied.
#[derive(Default)]
pub struct Words {
    pub notes: Vec<Note>,
    /// Holds that are written as a repeated vowel.
    pub holds: Vec<Range<usize>>,
    pub skipped: Vec<Range<usize>>,
}

impl Words {
    /// A word that comes again is copied from its first reading. That is most of the words of a long text.
    pub fn read(text: &str, tokens: &[Token], language: Language) -> Self {
        let (mut all, mut firsts) = (Self::default(), HashMap::new());
        for token in tokens {
            let span = token.span();
            let (first_at, first) = firsts.entry(&text[span.clone()]).or_insert_with(|| {
                let mut first = Self::default();
                first.push(text, token, language);
                (span.start, first)
            });
            all.extend_shifted(first, span.start - *first_at);
        }
        all
    }

    fn extend_shifted(&mut self, other: &Self, bytes: usize) {
        let shifted = |span: &Range<usize>| span.start + bytes..span.end + bytes;
        let shifted_note =
            |note: &Note| Note { span: shifted(&note.span), vowel_at: note.vowel_at + bytes, ..*note };
        self.notes.extend(other.notes.iter().map(shifted_note));
        self.holds.extend(other.holds.iter().map(shifted));
        self.skipped.extend(other.skipped.iter().map(shifted));
    }

    fn push(&mut self, text: &str, token: &Token, language: Language) {
        match token {
            Token::Word(letters) if language == Language::English => {
                let letters = self.take_repeated_vowels(letters);
                self.push_word(&letters, language);
            }
            Token::Word(letters) => self.push_word(letters, language),
            Token::Number(span) => self.push_number(text, span, language),
            Token::Phonemes(span) => match typed_phonemes(text, span, language) {
                Some(notes) => self.notes.extend(notes),
                None => self.skipped.push(span.clone()),
            },
        }
    }

    fn push_word(&mut self, letters: &[Letter], language: Language) {
        let parts = || letters.chunk_by(|_, next| next.joint == Joint::None);
        if let Some(hums) = parts().map(hum).collect::<Option<Vec<_>>>() {
            parts().zip(hums).for_each(|(part, sounds)| self.push_sounds(part, sounds, language));
        } else if language == Language::English {
            for (range, sounds) in english::pronounce(letters) {
                self.push_sounds(&letters[range], sounds, language);
            }
        } else {
            self.push_sounds(letters, romance::pronounce(letters, language), language);
        }
    }

    fn push_sounds(&mut self, letters: &[Letter], sounds: Vec<Sound>, language: Language) {
        match syllabify(letters, sounds, language) {
            Some(notes) => self.notes.extend(notes),
            None => self.skipped.push(letters[0].span.start..letters[letters.len() - 1].span.end),
        }
    }

    /// Every syllable of a number has the span of the whole.
    fn push_number(&mut self, text: &str, span: &Range<usize>, language: Language) {
        let (spelled, mut words) = (numbers::spell(&text[span.clone()], language), Self::default());
        tokens::scan(&spelled).sung.iter().for_each(|token| words.push(&spelled, token, language));
        self.notes.extend(words.notes.into_iter().map(|note| Note {
            span: span.clone(),
            vowel_at: span.start,
            ..note
        }));
    }

    /// Takes out the parts of *Glo-o-o-ri-a* that only repeat a vowel, since they would hide the word.
    fn take_repeated_vowels(&mut self, letters: &[Letter]) -> Vec<Letter> {
        let (mut kept, mut follows_repeat) = (Vec::<Letter>::new(), false);
        for part in letters.chunk_by(|_, next| next.joint == Joint::None) {
            let is_repeat = part[0].joint == Joint::Hyphen
                && b"aeiou".contains(&part[0].base)
                && kept.last().is_some_and(|last| part.iter().all(|letter| letter.base == last.base));
            if is_repeat {
                self.holds.push(part[0].span.start..part[part.len() - 1].span.end);
            } else {
                let start = kept.len();
                kept.extend_from_slice(part);
                // What follows may be only the end of the held syllable, as in lo-o-ve.
                if follows_repeat && part.iter().all(|letter| !b"aiouy".contains(&letter.base)) {
                    kept[start].joint = Joint::Hold;
                }
            }
            follows_repeat = is_repeat;
        }
        kept
    }
}

/// *Mm*, *hmm*, *nn* and *ng*, in any language.
fn hum(letters: &[Letter]) -> Option<Vec<Sound>> {
    let mut spelling: Vec<u8> = letters.iter().map(|letter| letter.base).collect();
    spelling.dedup();
    let phonemes: &[_] = match &spelling[..] {
        _ if letters.len() < 2 => return None,
        b"m" | b"mh" => &[M],
        b"hm" => &[Hh, M],
        b"n" => &[N],
        b"ng" => &[Ng],
        _ => return None,
    };
    Some(phonemes.iter().map(|&phoneme| Sound { phoneme, is_stressed: true, letter: 0 }).collect())
}

fn typed_phonemes(text: &str, span: &Range<usize>, language: Language) -> Option<Vec<Note>> {
    let groups = arpabet::read(text, span.clone())?.into_iter();
    let groups: Option<Vec<_>> =
        groups.map(|(letters, sounds)| syllabify(&letters, sounds, language)).collect();
    let mut notes = groups?.concat();
    notes.iter_mut().rev().skip(1).for_each(|note| note.syllable.ends_word = false);
    Some(notes)
}
