//! Which syllable each note takes.

use crate::Transport;
use crate::choir::speech::SungSyllable;
use crate::choir::{Language, Lyrics, Settings};

/// Notes that start within this of a chord's first note belong to the chord.
pub(super) const CHORD_SECONDS: f64 = 0.04;

/// A song position counts as a jump if it is further from the predicted one than this, plus half of the beats
/// since the last report, which allows for a change of tempo within a block.
const JUMP_BEATS: f64 = 0.02;

/// The latest chord of a MIDI channel or an MPE zone.
#[derive(Clone, Copy, Debug)]
struct Cursor {
    index: usize,
    started_at: f64,
}

#[derive(Default)]
pub(super) struct Sequencer {
    lyrics: Lyrics,
    language: Language,
    line: u8,
    /// With `None`, the next note starts the line.
    cursors: [Option<Cursor>; 16],
    /// The latest transport, and when it was given.
    transport: (Transport, f64),
}

impl Sequencer {
    pub(super) fn set(&mut self, settings: &Settings) {
        let line = settings.line.clamp(1, 128);
        if (line, settings.language) != (self.line, self.language) {
            (self.line, self.language, self.cursors) = (line, settings.language, Default::default());
        }
    }

    pub(super) fn reset(&mut self) {
        (self.cursors, self.transport) = Default::default();
    }

    pub(super) fn has_words(&self) -> bool {
        !self.lyrics.syllables(self.language).is_empty()
    }

    /// An edit keeps each place in the words. A new text, which differs both there and at its start, begins
    /// at the line.
    pub(super) fn swap_lyrics(&mut self, lyrics: &mut Lyrics) {
        std::mem::swap(&mut self.lyrics, lyrics);
        let (old, new) = (lyrics.syllables(self.language), self.lyrics.syllables(self.language));
        for cursor in &mut self.cursors {
            cursor.take_if(|cursor| {
                old.first() != new.first() && old.get(cursor.index) != new.get(cursor.index)
            });
        }
    }

    /// Goes back to the line when the transport starts, loops or jumps.
    pub(super) fn set_transport(&mut self, transport: Transport, now: f64) {
        let (last, then) = std::mem::replace(&mut self.transport, (transport, now));
        let Some(position) = transport.position_beats else { return };
        let has_jumped = last.position_beats.is_none_or(|from| match last.tempo_bpm {
            Some(bpm) => {
                let beats = (now - then) * bpm / 60.0;
                (position - from - beats).abs() > JUMP_BEATS + 0.5 * beats
            }
            None => position < from - JUMP_BEATS,
        });
        if has_jumped {
            self.cursors = Default::default();
        }
    }

    /// The syllable of a note that starts `now`, unless there are no words.
    pub(super) fn take(&mut self, zone: u8, now: f64) -> Option<SungSyllable> {
        let (syllables, cursor) =
            (self.lyrics.syllables(self.language), &mut self.cursors[usize::from(zone % 16)]);
        let next = match *cursor {
            Some(chord) if now - chord.started_at <= CHORD_SECONDS => chord,
            Some(last) => Cursor { index: last.index + 1, started_at: now },
            None => Cursor { index: self.lyrics.line_start(self.language, self.line), started_at: now },
        };
        let index = if next.index < syllables.len() { next.index } else { 0 };
        let syllable = *syllables.get(index)?;
        *cursor = Some(Cursor { index, ..next });
        Some(SungSyllable { syllable, language: self.language, index })
    }
}
