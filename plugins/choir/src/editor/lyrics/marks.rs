//! The reading of the lyrics, with its spans in characters, which is how a text field counts.

use std::ops::Range;

use descant_dsp::choir::Language;
use descant_lyrics::Note;

#[derive(Default)]
pub(super) struct Marks {
    /// The text as the field shows it.
    pub text: String,
    pub notes: Vec<Note>,
    pub skipped: Vec<Range<usize>>,
    /// What was read: the text as the host has it, and the language.
    source: (String, Language),
}

impl Marks {
    /// Reads the text again if it or the language has changed.
    pub(super) fn follow(&mut self, source: &str, language: Language) {
        if self.source.0 == source && self.source.1 == language {
            return;
        }
        let text = with_plain_line_ends(source);
        let descant_lyrics::Reading { mut notes, mut skipped, .. } = descant_lyrics::read(&text, language);
        let starts: Vec<usize> = text.char_indices().map(|(byte, _)| byte).collect();
        let character = |byte: usize| starts.partition_point(|start| *start < byte);
        for span in notes.iter_mut().map(|note| &mut note.span).chain(&mut skipped) {
            *span = character(span.start)..character(span.end);
        }
        *self = Self { text, notes, skipped, source: (source.to_owned(), language) };
    }

    /// The index of a line's first note.
    pub(super) fn start_of(&self, line: usize) -> Option<usize> {
        Some(self.notes.partition_point(|note| note.line < line)).filter(|index| *index < self.notes.len())
    }
}

/// The lyrics know every system's line ends, and a text field breaks its lines only at a line feed.
pub(super) fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace(descant_lyrics::LINE_ENDS, "\n")
}
