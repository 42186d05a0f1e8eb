//! The end of an X11 window's thread.
//!
//! Once an editor is closed, the host may open another. The framework often returns from closing while the
//! window's thread still runs. The old editor would then give the new one its size, and stop its feed.

use std::cell::Cell;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

/// Far longer than a frame, and short enough that a hung driver does not hang the host.
const TIMEOUT: Duration = Duration::from_secs(5);

thread_local! {
    static UNTIL_EXIT: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

/// The window's end.
pub(crate) struct Running(Sender<()>);

/// The main thread's end. Dropping it waits for the window's thread.
pub(crate) struct Join(Receiver<()>);

pub(crate) fn pair() -> (Running, Join) {
    let (sender, receiver) = channel();
    (Running(sender), Join(receiver))
}

impl Running {
    /// Call this on the window's thread.
    pub(crate) fn until_thread_exits(&self) {
        if cfg!(target_os = "linux") {
            UNTIL_EXIT.set(Some(self.0.clone()));
        }
    }
}

impl Drop for Join {
    /// On other systems a window has no thread of its own.
    fn drop(&mut self) {
        if cfg!(target_os = "linux") {
            let _ = self.0.recv_timeout(TIMEOUT);
        }
    }
}
