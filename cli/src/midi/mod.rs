//! Standard MIDI files, as timed events for a processor.
//!
//! A song keeps only its file's bytes, and decodes them as it plays.

mod phrase;
mod timeline;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use descant_dsp::{Event, Note, NoteFilter};
use midly::{MidiMessage, TrackEventKind};

use self::timeline::Timeline;

const LARGEST_FILE_BYTES: u64 = 64_000_000;
const LONGEST_SECONDS: f64 = 24.0 * 3600.0;
/// Channel 10, as musicians count.
const DRUMS: u8 = 9;
const SUSTAIN: u8 = 64;

pub struct Song {
    bytes: Vec<u8>,
    pub seconds: f64,
    pub has_drums: bool,
    /// A track is missing, or breaks off.
    pub is_cut_short: bool,
}

impl Song {
    pub fn open(path: &Path) -> Result<Self> {
        const TOO_LARGE: &str = "the file is over the limit of 64 MB for MIDI";
        let (file, mut bytes) = (File::open(path)?, Vec::new());
        ensure!(file.metadata()?.len() <= LARGEST_FILE_BYTES, TOO_LARGE);
        ensure!(
            file.take(LARGEST_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 <= LARGEST_FILE_BYTES,
            TOO_LARGE
        );
        Self::parse(bytes)
    }

    pub fn built_in() -> Result<Self> {
        Self::parse(phrase::file()?)
    }

    /// Plays the whole file through in silence, so that nothing can be found wrong once the work has begun.
    pub fn parse(bytes: Vec<u8>) -> Result<Self> {
        ensure!(!bytes.is_empty(), "the file is empty");
        let mut timeline = Timeline::new(&bytes)?;
        let (mut seconds, mut has_notes, mut has_drums) = (0.0, false, false);
        for (time, kind) in &mut timeline {
            ensure!(time <= LONGEST_SECONDS, "it plays for longer than the limit of 24 hours");
            seconds = time;
            if let Some(Event::NoteOn(note, _)) = event(kind) {
                *(if note.channel == DRUMS { &mut has_drums } else { &mut has_notes }) = true;
            }
        }
        let is_cut_short = timeline.is_cut_short();
        has_notes.then_some(()).context(match (has_drums, is_cut_short) {
            (true, _) => {
                "it has no notes to sing: they are all on channel 10, which is drums and is left out"
            }
            (_, true) => "it has no notes to sing: it is damaged or cut short",
            _ => "it has no notes to sing",
        })?;
        Ok(Self { bytes, seconds, has_drums, is_cut_short })
    }

    /// Each event with its time in seconds. At the end, whatever the file leaves held is let go.
    pub fn events(&self) -> impl Iterator<Item = (f64, Event)> {
        let is_sung = |kind: &TrackEventKind| !matches!(kind, TrackEventKind::Midi { channel, .. } if *channel == DRUMS);
        let timeline =
            Timeline::new(&self.bytes).into_iter().flatten().filter(move |(_, kind)| is_sung(kind));
        let pedals_up = (0..16).map(|channel| Event::Controller { channel, number: SUSTAIN, value: 0.0 });
        let let_go = pedals_up.chain([Event::NoteOff(NoteFilter::default())]);
        timeline
            .filter_map(|(time, kind)| Some((time, event(kind)?)))
            .chain(let_go.map(|event| (self.seconds, event)))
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
