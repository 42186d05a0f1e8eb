//! What depends on a word's neighbours: elisions, holds, lines, and *the* before a vowel.

use std::ops::Range;

use descant_dsp::choir::Phoneme::{Ax, Dh, Iy};
use descant_dsp::choir::Syllable;

use crate::syllables::glide;
use crate::{LINE_ENDS, Note};

pub fn sing_the_before_vowels(text: &str, notes: &mut [Note]) {
    for at in 1..notes.len() {
        let (the, next) = (notes[at - 1].syllable, notes[at].syllable);
        let is_the = the.ends_word && text[notes[at - 1].span.clone()].eq_ignore_ascii_case("the");
        if is_the && (the.onset(), the.nucleus) == (&[Dh], Ax) && next.onset().is_empty() {
            notes[at - 1].syllable.nucleus = Iy;
        }
    }
}

/// Puts two vowels that an undertie joins on one note (synalepha).
pub fn elide(notes: Vec<Note>, elisions: &[usize]) -> Vec<Note> {
    let mut joined: Vec<Note> = Vec::with_capacity(notes.len());
    for note in notes {
        let before = elisions[..elisions.partition_point(|&at| at < note.span.start)].last();
        if let Some(last) = joined.last_mut().filter(|last| before.is_some_and(|&at| at >= last.span.end))
            && let Some(syllable) = on_one_note(last.syllable, note.syllable)
        {
            (last.syllable, last.span.end) = (syllable, note.span.end);
        } else {
            joined.push(note);
        }
    }
    joined
}

/// A high vowel becomes a glide, the first for preference. Otherwise the unstressed or the first vowel is dropped.
fn on_one_note(first: Syllable, second: Syllable) -> Option<Syllable> {
    if !first.coda().is_empty() || !second.onset().is_empty() {
        return None;
    }
    let (mut onset, mut coda) = (first.onset().to_vec(), second.coda().to_vec());
    let nucleus = match (glide(first.nucleus), glide(second.nucleus)) {
        _ if first.nucleus == second.nucleus => first.nucleus,
        (Some(glide), _) => {
            onset.push(glide);
            second.nucleus
        }
        (_, Some(glide)) => {
            coda.insert(0, glide);
            first.nucleus
        }
        _ if first.is_stressed && !second.is_stressed => first.nucleus,
        _ => second.nucleus,
    };
    let mut syllable = Syllable::new(&onset, nucleus, &coda);
    (syllable.is_stressed, syllable.ends_word) = (first.is_stressed || second.is_stressed, second.ends_word);
    Some(syllable)
}

/// Numbers the lines that have something to sing, from 1.
pub fn number_lines(text: &str, notes: &mut [Note]) {
    let (mut line, mut previous) = (0, None);
    for note in notes {
        line += usize::from(previous.is_none_or(|start| text[start..note.span.start].contains(LINE_ENDS)));
        (note.line, previous) = (line, Some(note.span.start));
    }
}

/// Adds a note for each hold, on the last vowel before it. The holds must be in order and follow a vowel.
pub fn hold(notes: Vec<Note>, holds: &[Range<usize>]) -> Vec<Note> {
    let (mut all, mut holds) = (Vec::with_capacity(notes.len() + holds.len()), holds.iter().peekable());
    let mut notes = notes.into_iter().peekable();
    while let Some(mut note) = notes.next() {
        let until = notes.peek().map_or(usize::MAX, |next| next.vowel_at);
        while let Some(span) = holds.next_if(|span| span.start < until) {
            let [first, rest] = note.syllable.tied();
            all.push(Note { syllable: first, ..note.clone() });
            note = Note { syllable: rest, span: span.clone(), ..note };
        }
        all.push(note);
    }
    all
}
