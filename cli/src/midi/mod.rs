//! Standard MIDI files, as timed events for a processor.
//!
//! Only the file's bytes are kept, and they are decoded again for each playback.

mod notes;
mod phrase;
mod timeline;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use descant_dsp::blocks::mpe::MidiChannels;
use descant_dsp::{Event, Note, NoteFilter};
use midly::{MetaMessage, MidiMessage, TrackEventKind};

use self::notes::NoteCounts;
use self::timeline::Timeline;

const MAX_FILE_BYTES: u64 = 64_000_000;
const MAX_SECONDS: f64 = 24.0 * 3600.0;
/// Sustain and sostenuto.
const PEDALS: [u8; 2] = [64, 66];
/// Channel 10, as musicians count.
const DRUMS: u8 = 9;

/// A file that has been checked, and has notes.
pub struct MidiFile {
    bytes: Vec<u8>,
    notes: NoteCounts,
    /// The time of the last event.
    pub seconds: f64,
    /// Notes on channel 10 were left out.
    pub has_drums: bool,
    /// A track is missing, or breaks off.
    pub is_truncated: bool,
}

/// A lyric or a text event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Text<'a> {
    /// When it comes.
    pub seconds: f64,
    /// From 0, in the file's order.
    pub track: usize,
    /// Whether it is a lyric (meta event 5) and not a text (meta event 1).
    pub is_lyric: bool,
    /// The file does not say how they are encoded.
    pub bytes: &'a [u8],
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
        let (mut notes, mut channels) = (NoteCounts::default(), MidiChannels::default());
        for (time, track, kind) in &mut timeline {
            ensure!(time <= MAX_SECONDS, "it plays for longer than the limit of 24 hours");
            seconds = time;
            let Some(event) = event(kind) else { continue };
            notes.add(track, event);
            let is_drum = is_drum(&mut channels, event);
            has_drums |= is_drum;
            has_notes |= !is_drum && matches!(event, Event::NoteOn(..));
        }
        let is_truncated = timeline.is_truncated();
        has_notes.then_some(()).context(match (has_drums, is_truncated) {
            (true, _) => {
                "it has no notes to sing: they are all on channel 10, which is drums and is left out"
            }
            (_, true) => "it has no notes to sing: it is damaged or cut short",
            _ => "it has no notes to sing",
        })?;
        Ok(Self { bytes, notes, seconds, has_drums, is_truncated })
    }

    /// Each event with its time in seconds. At the end, held notes and pedals are released.
    pub fn events(&self) -> impl Iterator<Item = (f64, Event)> {
        let pedal_up = |channel| PEDALS.map(|number| Event::Controller { channel, number, value: 0.0 });
        let release_all = (0..16).flat_map(pedal_up).chain([Event::NoteOff(NoteFilter::default())]);
        let events = self.track_events().map(|(time, _, event)| (time, event));
        events.chain(release_all.map(|event| (self.seconds, event)))
    }

    /// The file's own events, each with its time and its track. Notes have IDs, and drums are left out.
    pub fn track_events(&self) -> impl Iterator<Item = (f64, usize, Event)> {
        let (mut identify, mut channels) = (self.notes.identifier(), MidiChannels::default());
        let events = self
            .timeline()
            .filter_map(move |(time, track, kind)| Some((time, track, identify(track, event(kind)?))));
        events.filter(move |&(.., event)| !is_drum(&mut channels, event))
    }

    /// The lyric and text events of all the tracks, in order of time.
    pub fn texts(&self) -> impl Iterator<Item = Text<'_>> {
        self.timeline().filter_map(|(seconds, track, kind)| match kind {
            TrackEventKind::Meta(MetaMessage::Lyric(bytes)) => {
                Some(Text { seconds, track, is_lyric: true, bytes })
            }
            TrackEventKind::Meta(MetaMessage::Text(bytes)) => {
                Some(Text { seconds, track, is_lyric: false, bytes })
            }
            _ => None,
        })
    }

    fn timeline(&self) -> impl Iterator<Item = (f64, usize, TrackEventKind<'_>)> {
        Timeline::new(&self.bytes).into_iter().flatten()
    }
}

/// Takes every event in order, and says whether it starts a note on the drums' channel outside an MPE zone.
fn is_drum(channels: &mut MidiChannels, event: Event) -> bool {
    channels.handle(event);
    matches!(event, Event::NoteOn(note, _) if note.channel == DRUMS && channels.master_of(DRUMS).is_none())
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
