//! Gives the host the keys that the editor does not use.

#[cfg(target_os = "linux")]
mod x11;

use descant_ui::Claim;
use descant_ui::egui::Context;
use nice_plug_egui::{Frame, Key, KeyCapture};

/// The keys that work a control which has the focus, by their names in the W3C's UI Events.
const CONTROL_KEYS: [&str; 7] = ["Tab", "Enter", "Escape", "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight"];

pub(super) struct Keys {
    claim: Claim,
    #[cfg(target_os = "linux")]
    relay: Option<x11::Relay>,
}

impl Keys {
    pub(super) fn new(frame: &mut Frame) -> Self {
        frame.set_key_capture(KeyCapture::IgnoreAll);
        Self {
            claim: Claim::Nothing,
            #[cfg(target_os = "linux")]
            relay: x11::Relay::new(frame.baseview_window()),
        }
    }

    /// Hands the host the unclaimed keys since the last frame, where the window does not do so itself.
    pub(super) fn pass_on(&mut self) {
        #[cfg(target_os = "linux")]
        self.relay.take_if(|relay| relay.pass_on(self.claim).is_err());
    }

    /// Settles who gets the keys that come before the next frame.
    pub(super) fn claim(&mut self, context: &Context, frame: &mut Frame) {
        let claim = Claim::of(context);
        if claim != std::mem::replace(&mut self.claim, claim) {
            frame.set_key_capture(match claim {
                Claim::Nothing => KeyCapture::IgnoreAll,
                Claim::ControlKeys => {
                    KeyCapture::CaptureKeys(CONTROL_KEYS.into_iter().flat_map(str::parse::<Key>).collect())
                }
                Claim::Everything => KeyCapture::CaptureAll,
            });
        }
    }
}
