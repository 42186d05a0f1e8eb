//! Standard MIDI files, as timed events for a processor.
//!
//! Only the file's bytes are kept, and they are decoded again for each playback.

mod phrase;
mod timeline;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use descant_dsp::{Event, Note, NoteFilter};
use midly::{MidiMessage, TrackEventKind};

use self::timeline::Timeline;

const MAX_FILE_BYTES: u64 = 64_000_000;
const MAX_SECONDS: f64 = 24.0 * 3600.0;
/// Channel 10, as musicians count.
const DRUMS: u8 = 9;
const SUSTAIN: u8 = 64;

/// A file that has been checked, and has notes.
pub struct MidiFile {
    bytes: Vec<u8>,
    /// The time of the last event.
    pub seconds: f64,
    /// Notes on channel 10 were left out.
    pub has_drums: bool,
    /// A track is missing, or breaks off.
    pub is_truncated: bool,
}

impl MidiFile {
    /// Reads and checks a file.
    pub fn open(path: &Path) -> Result<Self> {
        const TOO_LARGE: &str = "the file is over the limit of 64 MB for MIDI";
        let (file, mut bytes) = (File::open(path)?, Vec::new());
        ensure!(file.metadata()?.len() <= MAX_FILE_BYTES, TOO_LARGE);
        ensure!(file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 <= MAX_FILE_BYTES, TOO_LARGE);
        Self::parse(bytes)
    }

    /// The phrase that is sung when no file is given.
    pub fn built_in() -> Result<Self> {
        Self::parse(phrase::file()?)
    }

    /// Checks the whole file, so that playback cannot fail.
    pub fn parse(bytes: Vec<u8>) -> Result<Self> {
        ensure!(!bytes.is_empty(), "the file is empty");
        let mut timeline = Timeline::new(&bytes)?;
        let (mut seconds, mut has_notes, mut has_drums) = (0.0, false, false);
        for (time, kind) in &mut timeline {
            ensure!(time <= MAX_SECONDS, "it plays for longer than the limit of 24 hours");
            seconds = time;
            if let Some(Event::NoteOn(note, _)) = event(kind) {
                *(if note.channel == DRUMS { &mut has_drums } else { &mut has_notes }) = true;
            }
        }
        let is_truncated = timeline.is_truncated();
        has_notes.then_some(()).context(match (has_drums, is_truncated) {
            (true, _) => {
                "it has no notes to sing: they are all on channel 10, which is drums and is left out"
            }
            (_, true) => "it has no notes to sing: it is damaged or cut short",
            _ => "it has no notes to sing",
        })?;
        Ok(Self { bytes, seconds, has_drums, is_truncated })
    }

    /// Each event with its time in seconds. At the end, held notes and pedals are released.
    pub fn events(&self) -> impl Iterator<Item = (f64, Event)> {
        let is_sung = |kind: &TrackEventKind| !matches!(kind, TrackEventKind::Midi { channel, .. } if *channel == DRUMS);
        let timeline =
            Timeline::new(&self.bytes).into_iter().flatten().filter(move |(_, kind)| is_sung(kind));
        let pedals_up = (0..16).map(|channel| Event::Controller { channel, number: SUSTAIN, value: 0.0 });
        let release_all = pedals_up.chain([Event::NoteOff(NoteFilter::default())]);
        timeline
            .filter_map(|(time, kind)| Some((time, event(kind)?)))
            .chain(release_all.map(|event| (self.seconds, event)))
    }
}

/// The event that a host would give the plugin for a message.
fn event(kind: TrackEventKind) -> Option<Event> {
    let TrackEventKind::Midi { channel, message } = kind else { return None };
    let channel = channel.as_int();
    let note = |key: midly::num::u7| Note { id: None, channel, key: key.as_int() };
    let fraction = |value: midly::num::u7| f32::from(value.as_int()) / 127.0;
    Some(match message {
        MidiMessage::NoteOn { key, vel } if vel > 0 => Event::NoteOn(note(key), fraction(vel)),
        MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
            Event::NoteOff(note(key).into())
        }
        MidiMessage::Aftertouch { key, vel } => Event::NotePressure(note(key).into(), fraction(vel)),
        MidiMessage::ChannelAftertouch { vel } => Event::ChannelPressure { channel, pressure: fraction(vel) },
        MidiMessage::PitchBend { bend } => Event::PitchBend { channel, bend: bend.as_f32() },
        MidiMessage::Controller { controller, value } => {
            Event::Controller { channel, number: controller.as_int(), value: fraction(value) }
        }
        MidiMessage::ProgramChange { .. } => return None,
    })
}
