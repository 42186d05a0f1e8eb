//! Notes and transport, between the framework's terms and the processors'.

use descant_dsp::{Event, Note, NoteFilter, Transport};
use nice_plug::context::PluginApi;
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};

/// The processor's event for the host's, if it has one.
pub(crate) fn from_host(event: NoteEvent<()>, api: PluginApi) -> Option<Event> {
    let filter = |id: VoiceID, channel: Channel, key: Key| NoteFilter {
        id: id.id(),
        channel: channel.number(),
        key: key.number(),
    };
    Some(match event {
        // Some VST3 hosts pass on MIDI's way of ending a note. In CLAP it is a note like any other.
        NoteEvent::NoteOn { voice_id, channel, key, velocity: 0.0, .. } if api == PluginApi::Vst3 => {
            Event::NoteOff(filter(voice_id, channel, key))
        }
        NoteEvent::NoteOn { voice_id, channel, key, velocity, .. } => {
            let note = Note { id: voice_id.id(), channel: channel.number().unwrap_or(0), key: key.number()? };
            Event::NoteOn(note, velocity)
        }
        NoteEvent::NoteOff { voice_id, channel, key, .. } => Event::NoteOff(filter(voice_id, channel, key)),
        NoteEvent::Choke { voice_id, channel, key, .. } => Event::Choke(filter(voice_id, channel, key)),
        NoteEvent::PolyTuning { voice_id, channel, key, tuning, .. } => {
            Event::NoteTuning(filter(voice_id, channel, key), tuning)
        }
        NoteEvent::PolyVolume { voice_id, channel, key, gain, .. } => {
            Event::NoteVolume(filter(voice_id, channel, key), gain)
        }
        NoteEvent::PolyPressure { voice_id, channel, key, pressure, .. } => {
            Event::NotePressure(filter(voice_id, channel, key), pressure)
        }
        NoteEvent::MidiChannelPressure { channel, pressure, .. } => {
            Event::ChannelPressure { channel, pressure }
        }
        NoteEvent::MidiPitchBend { channel, value, .. } => Event::PitchBend { channel, bend: bend(value) },
        NoteEvent::MidiCC { channel, cc, value, .. } => Event::Controller { channel, number: cc, value },
        _ => return None,
    })
}

/// The framework gives the wheel's 14 bits over 16 383, which puts its rest at 8192 just off centre.
fn bend(value: f32) -> f32 {
    ((value * 16_383.0).round() - 8192.0) / 8192.0
}

/// Tells a CLAP host that a note has ended, so that it can stop modulating it.
pub(crate) fn note_end(note: Note, timing: u32) -> NoteEvent<()> {
    NoteEvent::VoiceTerminated {
        timing,
        voice_id: note.id.map_or(VoiceID::Wildcard, VoiceID::ID),
        channel: Channel::Number(note.channel),
        key: Key::Number(note.key),
    }
}

/// The host's transport, without any figure that makes no sense.
pub(crate) fn transport(host: &nice_plug::prelude::Transport) -> Transport {
    let tempo_bpm = host.tempo.filter(|tempo| tempo.is_finite() && *tempo > 0.0);
    Transport::new(tempo_bpm, host.pos_beats().filter(|beats| host.playing && beats.is_finite()))
}
