//! Text to syllables of phonemes, for the Choir: English by dictionary, and church Latin, Italian and Spanish
//! by rule. `docs/lyrics.md` says what can be typed. All of it allocates, so none belongs on the audio thread.
//!
//! ```text
//! text → tokens → words: english | romance | numbers | arpabet → syllables → phrasing → notes
//! ```
//!
//! ```
//! use descant_dsp::choir::Language;
//!
//! let text = "Hello_ ☃ world";
//! let reading = descant_lyrics::read(text, Language::English);
//! let written: Vec<&str> = reading.notes.iter().map(|note| &text[note.span.clone()]).collect();
//! assert_eq!(written, ["Hel", "lo", "_", "world"]);
//! assert_eq!(reading.notes[3].phonemes(), "w er l d");
//! assert_eq!(&text[reading.skipped[0].clone()], "☃");
//! ```

#![forbid(unsafe_code)]

mod arpabet;
mod english;
mod letter;
mod numbers;
mod phrasing;
mod romance;
mod syllables;
mod tokens;
mod words;

use std::ops::Range;

use descant_dsp::choir::{Language, Lyrics, Syllable};

/// The characters that end a line.
pub const LINE_ENDS: [char; 7] = ['\n', '\r', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];

/// A text as it is sung in one language.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// In the order, and so at the indices, of [`Lyrics::syllables`].
    pub notes: Vec<Note>,
    /// The bytes of the text that cannot be sung, in order. Spaces and punctuation are not among them.
    pub skipped: Vec<Range<usize>>,
}

/// What one note sings, and where that is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// Its phonemes.
    pub syllable: Syllable,
    /// Its bytes in the text. Spans can overlap: the syllables of a number all have the span of its digits.
    pub span: Range<usize>,
    /// The value of Line that starts at its line. Lines with nothing to sing are not counted.
    pub line: usize,
    /// The byte at which its vowel is written.
    vowel_at: usize,
}

impl Note {
    /// Its phonemes as they are typed between brackets: `hh ax`.
    pub fn phonemes(&self) -> String {
        let all = self.syllable.onset().iter().chain([&self.syllable.nucleus]).chain(self.syllable.coda());
        all.map(|&phoneme| arpabet::name(phoneme)).collect::<Vec<_>>().join(" ")
    }
}

/// Reads any text, in a time proportional to its length.
pub fn read(text: &str, language: Language) -> Reading {
    read_tokens(text, &tokens::scan(text), language)
}

fn read_tokens(text: &str, tokens: &tokens::Tokens, language: Language) -> Reading {
    let mut words = words::Words::read(text, &tokens.sung, language);
    let (mut holds, mut skipped) =
        ([&tokens.holds[..], &words.holds].concat(), [&tokens.skipped[..], &words.skipped].concat());

    phrasing::sing_the_before_vowels(text, &mut words.notes);
    let mut notes = phrasing::elide(words.notes, &tokens.elisions);
    phrasing::number_lines(text, &mut notes);
    let first_vowel = notes.first().map_or(usize::MAX, |note| note.vowel_at);
    skipped.extend(holds.extract_if(.., |hold| hold.start < first_vowel));
    holds.sort_by_key(|hold| hold.start);
    Reading { notes: phrasing::hold(notes, &holds), skipped: merged(skipped) }
}

/// Reads a text in every language, for [`Choir::swap_lyrics`](descant_dsp::choir::Choir).
pub fn lyrics(text: &str) -> Lyrics {
    let tokens = tokens::scan(text);
    Lyrics::new(|language| {
        let notes = read_tokens(text, &tokens, language).notes;
        let lines = notes.chunk_by(|one, next| one.line == next.line);
        lines.map(|line| line.iter().map(|note| note.syllable).collect()).collect::<Vec<Vec<_>>>()
    })
}

/// Sorted, with spans that touch or overlap made one.
fn merged(mut spans: Vec<Range<usize>>) -> Vec<Range<usize>> {
    spans.sort_by_key(|span| span.start);
    spans.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    spans
}
