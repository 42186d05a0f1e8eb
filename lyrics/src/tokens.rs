//! Text cut into words, numbers and phonemes, with the marks that hold and join syllables.

use std::ops::Range;

use crate::letter::{self, Joint, Letter};

/// Longer runs of letters are cut into several words, which bounds the work on each.
const LONGEST_WORD: usize = 64;
/// A `[` with no `]` within this many bytes opens nothing.
const LONGEST_BRACKET: usize = 1024;
const HYPHENS: [char; 3] = ['-', '‐', '‑'];
/// The underties of a score, and LilyPond's sign for one.
const ELISIONS: [char; 3] = ['‿', '͜', '~'];
const PUNCTUATION: &str = ".,;:!?¡¿\"“”„‚«»‹›()…–—―−/|*·•";

pub enum Token {
    Word(Vec<Letter>),
    /// Digits with any marks inside and any ending (`1,000`, `21st`), or a sign that is read as a word.
    Number(Range<usize>),
    /// From `[` to `]`, both included.
    Phonemes(Range<usize>),
}

impl Token {
    pub fn span(&self) -> Range<usize> {
        match self {
            Self::Word(letters) => letters[0].span.start..letters[letters.len() - 1].span.end,
            Self::Number(span) | Self::Phonemes(span) => span.clone(),
        }
    }
}

#[derive(Default)]
pub struct Tokens {
    pub sung: Vec<Token>,
    /// Each `_`.
    pub holds: Vec<Range<usize>>,
    /// The position of each undertie.
    pub elisions: Vec<usize>,
    pub skipped: Vec<Range<usize>>,
}

pub fn scan(text: &str) -> Tokens {
    let (mut tokens, mut letters, mut at) = (Tokens::default(), Vec::new(), 0);
    while let Some(character) = text[at..].chars().next() {
        let mut span = at..at + character.len_utf8();
        if letters.len() >= LONGEST_WORD {
            tokens.end_word(text, &mut letters);
        }
        if ELISIONS.contains(&character) || !letter::push(&mut letters, at, character) {
            tokens.end_word(text, &mut letters);
            span.end = span.end.max(at + number_length(&text[at..]).max(bracket_length(&text[at..])));
            match character {
                '0'..='9' | '&' => tokens.sung.push(Token::Number(span.clone())),
                '[' if span.len() > 1 => tokens.sung.push(Token::Phonemes(span.clone())),
                _ if ELISIONS.contains(&character) => tokens.elisions.push(at),
                _ if is_silent(character) => {}
                _ => tokens.skipped.push(span.clone()),
            }
        }
        tokens.holds.extend(text[span.clone()].match_indices('_').map(|(n, _)| at + n..at + n + 1));
        at = span.end;
    }
    tokens.end_word(text, &mut letters);
    tokens
}

impl Tokens {
    /// Takes a run of letters, as a new word or as the next part of the last one.
    fn end_word(&mut self, text: &str, letters: &mut Vec<Letter>) {
        let mut part = std::mem::take(letters);
        if part.iter().all(|letter| letter.base == b'\'') {
            return;
        }
        if let Some(Token::Word(word)) = self.sung.last_mut()
            && word.len() + part.len() <= LONGEST_WORD
            && let Some(joint) = joint(text, word, &part)
        {
            part[0].joint = joint;
            word.append(&mut part);
        } else {
            self.sung.push(Token::Word(part));
        }
    }
}

/// How the text between them joins a part to a word, if it does.
fn joint(text: &str, word: &[Letter], part: &[Letter]) -> Option<Joint> {
    let gap = &text[word.last()?.span.end..part.first()?.span.start];
    if !gap.chars().all(|mark| {
        mark == '_' || HYPHENS.contains(&mark) || mark.is_whitespace() || letter::is_invisible(mark)
    }) {
        return None;
    }
    let is_spaced = gap.contains(char::is_whitespace);
    match gap.matches(HYPHENS).count() {
        0 => (!is_spaced && gap.contains('_')).then_some(Joint::Hold),
        1 if !is_spaced => Some(Joint::Hyphen),
        _ if gap.contains(crate::LINE_ENDS) && !gap.starts_with(HYPHENS) => None,
        // With spaces or doubled it is a dash, unless it stands between single syllables: `Al - le -- lu - ia`.
        _ => {
            let last_part = word.chunk_by(|_, next| next.joint == Joint::None).next_back()?;
            (is_one_syllable(last_part) && is_one_syllable(part)).then_some(Joint::Hyphen)
        }
    }
}

/// Judged by the runs of vowel letters. A later `e` alone may be silent.
fn is_one_syllable(letters: &[Letter]) -> bool {
    let runs = letters.split(|letter| !b"aeiouy".contains(&letter.base)).filter(|run| !run.is_empty());
    runs.skip(1).all(|run| run.len() == 1 && run[0].base == b'e')
}

fn is_silent(character: char) -> bool {
    character == '_'
        || character.is_whitespace()
        || HYPHENS.contains(&character)
        || PUNCTUATION.contains(character)
        || letter::is_invisible(character)
}

/// The bytes of the number that a text starts with, or 0.
fn number_length(text: &str) -> usize {
    let (bytes, mut length) = (text.as_bytes(), 0);
    while length < LONGEST_WORD {
        match bytes[length..] {
            [b'0'..=b'9', ..] => length += 1,
            [b'.' | b',', b'0'..=b'9', ..] if length > 0 => length += 2,
            _ => break,
        }
    }
    let is_ending = |ending: &&str| {
        let (start, rest) = text[length..].split_at_checked(ending.len()).unwrap_or_default();
        length > 0 && start.eq_ignore_ascii_case(ending) && !rest.starts_with(char::is_alphabetic)
    };
    length + ["st", "nd", "rd", "th", "s", "'s", "’s"].into_iter().find(is_ending).map_or(0, str::len)
}

/// The bytes from `[` to the `]` on its line, or 0.
fn bracket_length(text: &str) -> usize {
    let Some(inside) = text.strip_prefix('[') else { return 0 };
    let end = inside.bytes().take(LONGEST_BRACKET).position(|byte| b"[]\n\r".contains(&byte));
    end.filter(|&end| inside.as_bytes()[end] == b']').map_or(0, |end| end + 2)
}
