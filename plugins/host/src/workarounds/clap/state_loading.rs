//! Loading a state.
//!
//! `load` returns false unless the state was restored. The framework gives a plugin no way to refuse one,
//! and reports success for any JSON of the right shape.

use std::io::{self, Read};

use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::host::clap_host;
use clap_sys::stream::clap_istream;
use descant_controls::Controlled;

use super::host_extension;
use crate::instance::Instance;
use crate::state::MAX_BYTES;

/// On the main thread, with a live host and stream.
pub(crate) unsafe fn load<P: Controlled>(
    instance: &Instance<P>,
    host: *const clap_host,
    stream: &clap_istream,
) -> bool {
    let is_loaded = read_json(Stream(stream)).is_ok_and(|json| instance.load(&json));
    if is_loaded {
        // SAFETY: by the caller's promise. The type is the struct that the ID names.
        unsafe {
            let params = host_extension::<clap_host_params>(host, CLAP_EXT_PARAMS);
            if let Some(rescan) = params.and_then(|params| params.rescan) {
                rescan(host, CLAP_PARAM_RESCAN_VALUES);
            }
        }
    }
    is_loaded
}

/// The framework saves the JSON's length, in eight bytes, and then the JSON.
fn read_json(mut stream: Stream) -> io::Result<Vec<u8>> {
    let (mut length, mut json) = ([0; 8], Vec::new());
    stream.read_exact(&mut length)?;
    stream.take(u64::from_le_bytes(length).min(MAX_BYTES)).read_to_end(&mut json)?;
    Ok(json)
}

struct Stream<'host>(&'host clap_istream);

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: `load` was given a live stream, and the buffer has the size that is passed with it.
        let count =
            self.0.read.map(|read| unsafe { read(self.0, buffer.as_mut_ptr().cast(), buffer.len() as u64) });
        let count =
            count.and_then(|count| usize::try_from(count).ok()).filter(|count| *count <= buffer.len());
        count.ok_or(io::ErrorKind::Other.into())
    }
}
