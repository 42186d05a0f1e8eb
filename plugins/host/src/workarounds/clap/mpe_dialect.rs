//! The dialects of the note port.
//!
//! A host sends MPE as it came only to a port that lists it. The framework cannot list it.

use clap_sys::ext::note_ports::{CLAP_NOTE_DIALECT_MIDI_MPE, clap_note_port_info};

pub(crate) fn add(port: &mut clap_note_port_info) {
    port.supported_dialects |= CLAP_NOTE_DIALECT_MIDI_MPE;
}
