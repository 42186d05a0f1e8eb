//! Passes keys on to the host under X11, where the framework's window swallows them all.
//!
//! Any number of connections can listen to one window's keys. This one gets a copy of each, and sends those
//! that the editor has no use for to the window's parent, which is the host's.

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyPressEvent};
use x11rb::rust_connection::RustConnection;

use super::KeyUse;

/// Tab, Return, the keypad's Enter, Escape and the arrows. Their codes are the same in every layout.
const CONTROL_KEY_CODES: [u8; 8] = [23, 36, 104, 9, 111, 116, 113, 114];

pub(super) struct Relay {
    connection: RustConnection,
    window: u32,
    /// The keys that the editor saw go down. A key comes up where it went down.
    is_kept: [bool; 256],
}

impl Relay {
    pub(super) fn new(window: &impl HasWindowHandle) -> Option<Self> {
        let window = match window.window_handle().ok()?.as_raw() {
            RawWindowHandle::Xcb(handle) => handle.window.get(),
            RawWindowHandle::Xlib(handle) => handle.window as u32,
            _ => return None,
        };
        let (connection, _) = x11rb::connect(None).ok()?;
        let keys = ChangeWindowAttributesAux::new().event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        connection.change_window_attributes(window, &keys).ok()?.check().ok()?;
        Some(Self { connection, window, is_kept: [false; 256] })
    }

    pub(super) fn pass_on(&mut self, key_use: KeyUse) -> Result<(), ReplyError> {
        while let Some(event) = self.connection.poll_for_event()? {
            let (key, kind) = match event {
                Event::KeyPress(key) => {
                    self.is_kept[usize::from(key.detail)] = key_use == KeyUse::Everything
                        || key_use == KeyUse::ControlKeys && CONTROL_KEY_CODES.contains(&key.detail);
                    (key, EventMask::KEY_PRESS)
                }
                Event::KeyRelease(key) => (key, EventMask::KEY_RELEASE),
                _ => continue,
            };
            // A key that a program has sent may be one that the host is handing back.
            if !self.is_kept[usize::from(key.detail)] && !event.sent_event() {
                self.send_to_parent(key, kind)?;
            }
        }
        Ok(())
    }

    fn send_to_parent(&self, key: KeyPressEvent, kind: EventMask) -> Result<(), ReplyError> {
        let mut window = self.window;
        // The event must name the window that takes it, so find the nearest that listens to keys.
        loop {
            let tree = self.connection.query_tree(window)?.reply()?;
            if tree.parent == tree.root {
                return Ok(());
            }
            window = tree.parent;
            if self.connection.get_window_attributes(window)?.reply()?.all_event_masks.contains(kind) {
                let key = KeyPressEvent { event: window, child: x11rb::NONE, ..key };
                return self.connection.send_event(false, window, kind, key)?.check();
            }
        }
    }
}
