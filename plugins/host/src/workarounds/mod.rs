//! The places where the framework departs from the CLAP or the VST3 specification, or lacks a part of it.
//!
//! Each file fixes one, and opens with what the specification asks and what the framework does. The guards
//! in [`export`](crate::export) call them, and they never call a guard. For each, a test of the same name
//! in `tests/tests/framework` shows the fault in the bare framework, and fails once that is fixed.
//! Those for the editor's window are in `tests/tests/editor/framework*.rs`.

#![expect(unsafe_code, reason = "the plugin formats are C interfaces")]

pub(crate) mod clap;
#[cfg(all(target_os = "linux", feature = "editor"))]
pub(crate) mod early_redraw;
#[cfg(all(target_os = "windows", feature = "editor"))]
pub(crate) mod failed_window;
#[cfg(feature = "editor")]
pub(crate) mod unannounced_size;
#[cfg(feature = "editor")]
pub(crate) mod unjoined_thread;
pub(crate) mod vst3;
#[cfg(feature = "editor")]
pub(crate) mod window_panic;
#[cfg(feature = "editor")]
pub(crate) mod window_scale;
