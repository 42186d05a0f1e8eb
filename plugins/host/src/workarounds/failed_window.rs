//! A window that cannot be created, as on Windows without OpenGL.
//!
//! After `clap_host_gui.closed`, a host must call `clap_plugin_gui.destroy`, and may do so at once. The framework
//! reports a window that never opened as closed, from inside `set_parent`, and would panic at that `destroy`. The
//! failure of `set_parent` already tells the host, so only a window that has opened is reported.

use std::error::Error;

use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMethods};

struct Callbacks<F> {
    host: Box<dyn HostCallbacks>,
    is_open: F,
}

pub(crate) fn close_only_if(host: HostMethods, is_open: impl Fn() -> bool + 'static) -> HostMethods {
    HostMethods { callbacks: Box::new(Callbacks { host: host.callbacks, is_open }), ..host }
}

impl<F: Fn() -> bool + 'static> HostCallbacks for Callbacks<F> {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.host.request_resize(size, scale)
    }

    fn destroyed(&mut self) {
        if (self.is_open)() {
            self.host.destroyed();
        }
    }
}
