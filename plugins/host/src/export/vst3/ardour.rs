//! Recognising Ardour, and the hosts that are built from it.
//!
//! Ardour 7.3 holds a lock while it loads a preset, and takes the same lock in `restartComponent`. So a
//! plugin that calls that from `setState` hangs it. Ardour reads the values after a load anyway, and takes no
//! lock for a call from its audio thread, so a new latency is announced from the next block.

use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::FUnknown;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{IHostApplication, IHostApplicationTrait};

const NAMES: [&str; 3] = ["Ardour", "Mixbus", "LiveTrax"];

/// The context must be null, or the one that the host gives to `initialize`.
pub(super) unsafe fn is_host(context: *mut FUnknown) -> bool {
    let mut name = [0; 128];
    // SAFETY: by the caller's promise. The name has the size that the interface gives.
    unsafe {
        let host = ComRef::from_raw(context).and_then(|context| context.cast::<IHostApplication>());
        host.map(|host| host.getName(&mut name));
    }
    let name = String::from_utf16_lossy(&name);
    NAMES.iter().any(|known| name.contains(known))
}
