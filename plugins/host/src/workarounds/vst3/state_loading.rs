//! Loading a state.
//!
//! `setState` fails unless the state was restored, and a stream need not seek or give all its bytes at once.
//! The framework needs both, and gives a plugin no way to refuse a state. On Linux it also leaves a task for
//! its worker thread, which aborts the host if the instance has gone by then.

use std::io::{self, Read};

use descant_controls::Controlled;
use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::{IBStream, IBStreamTrait};

use crate::instance::Instance;
use crate::state::MAX_BYTES;

pub(crate) fn load<P: Controlled>(instance: &Instance<P>, stream: ComRef<IBStream>) -> bool {
    let mut json = Vec::new();
    Stream(stream).take(MAX_BYTES).read_to_end(&mut json).is_ok() && instance.load(&json)
}

struct Stream<'host>(ComRef<'host, IBStream>);

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (size, mut count) = (i32::try_from(buffer.len()).unwrap_or(i32::MAX), 0);
        // SAFETY: the buffer has room for `size` bytes. Hosts differ in the result that they give for a
        // short read, so only the count is used.
        unsafe { self.0.read(buffer.as_mut_ptr().cast(), size, &mut count) };
        Ok(count.clamp(0, size) as usize)
    }
}
