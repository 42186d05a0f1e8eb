//! A window that loses OpenGL.
//!
//! No panic may reach a host. The framework panics on the window's thread if it cannot draw a frame, and on
//! X11 raises that panic again on the host's thread as the window closes, which aborts the host.

use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};

use nice_plug_egui::baseview::Window;

use super::unjoined_thread::Join;

/// A window that can be dropped after its thread has panicked.
pub struct GuardedWindow {
    window: Option<Window>,
    /// Dropped after the window.
    _join: Join,
}

impl GuardedWindow {
    pub(crate) fn new(window: Window, join: Join) -> Self {
        Self { window: Some(window), _join: join }
    }

    /// For a standalone program, which runs the window until it closes.
    pub(crate) fn run<T>(mut self, run: impl FnOnce(Window) -> T) -> T {
        run(self.window.take().expect("the window is there until this is consumed"))
    }
}

impl Deref for GuardedWindow {
    type Target = Window;

    fn deref(&self) -> &Window {
        self.window.as_ref().expect("the window is there until this is consumed")
    }
}

impl Drop for GuardedWindow {
    fn drop(&mut self) {
        // The panic was logged where it happened.
        let _ = catch_unwind(AssertUnwindSafe(|| self.window = None));
    }
}
