//! The side chain's port.
//!
//! Hosts save their routing by a port's ID, so it must be stable. The framework numbers the outputs after
//! the inputs, so one more input would give the output of every saved project another ID. The framework is
//! therefore not told of the side chain, and its port is added here.

use std::ffi::c_char;

use clap_sys::ext::audio_ports::{CLAP_PORT_STEREO, clap_audio_port_info};
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use clap_sys::string_sizes::CLAP_NAME_SIZE;

/// Its place among the inputs.
pub(crate) const INDEX: u32 = 1;
/// The main input has 0, and the output 1.
const ID: clap_id = 2;

pub(crate) fn describe(title: &str) -> clap_audio_port_info {
    let mut name = [0; CLAP_NAME_SIZE];
    name[..CLAP_NAME_SIZE - 1].iter_mut().zip(title.bytes()).for_each(|(to, byte)| *to = byte as c_char);
    let (port_type, in_place_pair) = (CLAP_PORT_STEREO.as_ptr(), CLAP_INVALID_ID);
    clap_audio_port_info { id: ID, name, flags: 0, channel_count: 2, port_type, in_place_pair }
}
