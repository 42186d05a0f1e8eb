//! Gives the host the keys that the editor does not use.

#[cfg(target_os = "linux")]
mod x11;

use descant_ui::KeyUse;
use descant_ui::egui::Context;
use nice_plug_egui::{Frame, Key, KeyCapture};

/// The keys that work a control which has the focus, by their names in the W3C's UI Events.
const CONTROL_KEYS: [&str; 7] = ["Tab", "Enter", "Escape", "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight"];

pub(super) struct Keys {
    key_use: KeyUse,
    #[cfg(target_os = "linux")]
    relay: Option<x11::Relay>,
}

impl Keys {
    pub(super) fn new(frame: &mut Frame) -> Self {
        frame.set_key_capture(KeyCapture::IgnoreAll);
        Self {
            key_use: KeyUse::Nothing,
            #[cfg(target_os = "linux")]
            relay: x11::Relay::new(frame.baseview_window()),
        }
    }

    /// Hands the host the unclaimed keys since the last frame, where the window does not do so itself.
    pub(super) fn pass_on(&mut self) {
        #[cfg(target_os = "linux")]
        self.relay.take_if(|relay| relay.pass_on(self.key_use).is_err());
    }

    /// Settles who gets the keys that come before the next frame.
    pub(super) fn key_use(&mut self, context: &Context, frame: &mut Frame) {
        let key_use = KeyUse::of(context);
        if key_use != std::mem::replace(&mut self.key_use, key_use) {
            frame.set_key_capture(match key_use {
                KeyUse::Nothing => KeyCapture::IgnoreAll,
                KeyUse::ControlKeys => {
                    KeyCapture::CaptureKeys(CONTROL_KEYS.into_iter().flat_map(str::parse::<Key>).collect())
                }
                KeyUse::Everything => KeyCapture::CaptureAll,
            });
        }
    }
}
