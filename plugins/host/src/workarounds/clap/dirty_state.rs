//! Telling the host that the project has changed.
//!
//! A change that is no parameter's must be announced with `mark_dirty`, or the host may close without asking
//! to save it. The framework has no way to do so.

use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::host::clap_host;

use super::host_extension;

/// On the main thread, with a live host.
pub(crate) unsafe fn mark(host: *const clap_host) {
    // SAFETY: by the caller's promise. The type is the struct that the ID names.
    unsafe {
        if let Some(mark) =
            host_extension::<clap_host_state>(host, CLAP_EXT_STATE).and_then(|state| state.mark_dirty)
        {
            mark(host);
        }
    }
}
