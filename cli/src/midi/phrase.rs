//! What `descant sing` sings when it is given no file: a phrase in D major, in four parts.

use std::io;

use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

/// Lengths are in quavers.
const TICKS_PER_BEAT: u16 = 2;
/// 72 beats a minute.
const BEAT_MICROSECONDS: u32 = 833_333;

/// Keys and their lengths. The chords are D, A/C♯, Bm, D/A, G, D/F♯, Em7, Asus4, A7, G/D and D.
const PARTS: [&[(u8, u32)]; 4] = [
    &[(69, 4), (71, 1), (73, 1), (74, 2), (74, 3), (76, 1), (74, 2), (74, 2), (73, 2), (74, 10)],
    &[(66, 2), (64, 2), (66, 4), (67, 2), (69, 2), (67, 2), (64, 2), (67, 2), (67, 4), (66, 6)],
    &[(62, 2), (57, 2), (62, 4), (59, 2), (62, 2), (59, 2), (57, 4), (59, 4), (57, 6)],
    &[(50, 2), (49, 2), (47, 2), (45, 2), (43, 2), (42, 2), (40, 2), (45, 4), (50, 10)],
];

/// The phrase as a MIDI file.
pub fn file() -> io::Result<Vec<u8>> {
    let mut file = Smf::new(Header::new(Format::Parallel, Timing::Metrical(TICKS_PER_BEAT.into())));
    file.tracks.extend((0..).zip(PARTS).map(|(channel, notes)| track(channel, notes)));
    let mut bytes = Vec::new();
    file.write_std(&mut bytes)?;
    Ok(bytes)
}

fn track(channel: u8, notes: &[(u8, u32)]) -> Vec<TrackEvent<'static>> {
    let meta = |message| TrackEvent { delta: 0.into(), kind: TrackEventKind::Meta(message) };
    let note_on = |after: u32, key: u8, velocity: u8| {
        let message = MidiMessage::NoteOn { key: key.into(), vel: velocity.into() };
        TrackEvent { delta: after.into(), kind: TrackEventKind::Midi { channel: channel.into(), message } }
    };
    let (mut events, mut tick) = (vec![meta(MetaMessage::Tempo(BEAT_MICROSECONDS.into()))], 0);
    for &(key, length) in notes {
        events.extend([note_on(0, key, velocity_at(tick)), note_on(length, key, 0)]);
        tick += length;
    }
    events.push(meta(MetaMessage::EndOfTrack));
    events
}

/// Swells to the soprano's highest note, and falls away.
fn velocity_at(tick: u32) -> u8 {
    const CLIMAX_TICK: u32 = 11;
    104 - 2 * tick.abs_diff(CLIMAX_TICK) as u8
}
