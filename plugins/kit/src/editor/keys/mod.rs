//! Which keys the editor keeps, so that the rest, the space bar above all, go on working in the host.

#[cfg(target_os = "linux")]
mod x11;

use egui::Context;
use nice_plug_egui::{Frame, Key, KeyCapture};

/// The keys that work a control which has the focus, by their names in the W3C's UI Events.
const CONTROL_KEYS: [&str; 7] = ["Tab", "Enter", "Escape", "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight"];

/// The keys that the editor has a use for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    Nothing,
    ControlKeys,
    Everything,
}

impl Claim {
    pub(super) fn of(context: &Context) -> Self {
        if context.text_edit_focused() {
            Self::Everything
        } else if context.egui_wants_keyboard_input() || egui::Popup::is_any_open(context) {
            Self::ControlKeys
        } else {
            Self::Nothing
        }
    }
}

/// egui would also take the host's space bar for a click on whatever has the focus.
pub(super) fn leave_space_to_host(context: &Context) {
    if Claim::of(context) != Claim::Everything {
        context.input_mut(|input| input.consume_key(input.modifiers, egui::Key::Space));
    }
}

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
