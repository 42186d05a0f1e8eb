//! What `descant sing` sings words to when it is given no MIDI file: four parts, a chord to each syllable.

use anyhow::Result;
use descant_lyrics::Note;
use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

use crate::midi::MidiFile;

/// G, D, A, Bm, G, Em, A and D. Each line goes round these so as to end on the last, with a perfect cadence.
#[rustfmt::skip]
const CHORDS: [[u8; 4]; 8] = [
    [71, 67, 62, 43], [69, 66, 62, 50], [69, 64, 61, 45], [66, 62, 59, 47],
    [67, 62, 59, 43], [67, 64, 59, 52], [64, 61, 57, 45], [66, 62, 57, 50],
];
/// Lengths are in quavers, at a MIDI file's default of 120 beats a minute.
const TICKS_PER_BEAT: u16 = 2;
const SYLLABLE_TICKS: u32 = 2;
const LAST_SYLLABLE_TICKS: u32 = 6;
/// Before each line. It leaves time for the first consonants.
const REST_TICKS: u32 = 2;
const VELOCITY: u8 = 96;

pub fn hymn(notes: &[Note]) -> Result<MidiFile> {
    let mut track = Vec::new();
    let mut play = |after: u32, keys: [u8; 4], velocity: u8| {
        for (delta, key) in [after, 0, 0, 0].into_iter().zip(keys) {
            let message = MidiMessage::NoteOn { key: key.into(), vel: velocity.into() };
            track.push(TrackEvent {
                delta: delta.into(),
                kind: TrackEventKind::Midi { channel: 0.into(), message },
            });
        }
    };
    for line in notes.chunk_by(|one, next| one.line == next.line) {
        for (index, to_come) in (0..line.len()).rev().enumerate() {
            let keys = CHORDS[CHORDS.len() - 1 - to_come % CHORDS.len()];
            play(if index == 0 { REST_TICKS } else { 0 }, keys, VELOCITY);
            play(if to_come == 0 { LAST_SYLLABLE_TICKS } else { SYLLABLE_TICKS }, keys, 0);
        }
    }
    track.push(TrackEvent { delta: 0.into(), kind: TrackEventKind::Meta(MetaMessage::EndOfTrack) });
    let (header, mut bytes) =
        (Header::new(Format::SingleTrack, Timing::Metrical(TICKS_PER_BEAT.into())), Vec::new());
    Smf { header, tracks: vec![track] }.write_std(&mut bytes)?;
    MidiFile::parse(bytes)
}
