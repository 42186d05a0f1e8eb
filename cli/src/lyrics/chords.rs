//! A file's notes grouped as the Choir groups them: those that start together share a syllable.

use std::collections::{BTreeMap, HashSet};

use descant_dsp::Event;
use descant_dsp::blocks::mpe::MidiChannels;

use crate::midi::MidiFile;

/// As in the Choir's sequencer.
const CHORD_SECONDS: f64 = 0.04;
/// A shorter silence is detached playing, and a longer one a rest. It is a quaver at 120 beats a minute.
const REST_SECONDS: f64 = 0.25;

pub struct Chord {
    pub seconds: f64,
    /// Indices among all the file's note-ons.
    pub notes: Vec<usize>,
    pub follows_rest: bool,
}

#[derive(Default)]
struct Voice {
    chords: Vec<Chord>,
    held_keys: HashSet<u8>,
    released_at: f64,
}

/// The chords of each voice. `voice_of` names one from a track and a channel, where an MPE zone is one channel.
pub fn by_voice<K: Ord>(midi: &MidiFile, voice_of: impl Fn(usize, u8) -> K) -> BTreeMap<K, Vec<Chord>> {
    let (mut voices, mut channels, mut count) = (BTreeMap::<K, Voice>::new(), MidiChannels::default(), 0);
    for (seconds, track, event) in midi.track_events() {
        channels.handle(event);
        let name = |channel| voice_of(track, channels.master_of(channel).unwrap_or(channel));
        match event {
            Event::NoteOn(note, _) => {
                let voice = voices.entry(name(note.channel)).or_default();
                let follows_rest = voice.held_keys.is_empty() && seconds - voice.released_at > REST_SECONDS;
                match voice.chords.last_mut().filter(|chord| seconds - chord.seconds <= CHORD_SECONDS) {
                    Some(chord) => chord.notes.push(count),
                    None => voice.chords.push(Chord { seconds, notes: vec![count], follows_rest }),
                }
                voice.held_keys.insert(note.key);
                count += 1;
            }
            Event::NoteOff(notes) => {
                if let Some(voice) = notes.channel.and_then(|channel| voices.get_mut(&name(channel))) {
                    voice.held_keys.retain(|&key| Some(key) != notes.key);
                    voice.released_at = seconds;
                }
            }
            _ => {}
        }
    }
    voices.into_iter().map(|(name, voice)| (name, voice.chords)).collect()
}
