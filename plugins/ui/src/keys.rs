//! Decides which keys the editor takes. The rest, such as the space bar, go to the host.

use egui::Context;

/// The keys that the editor takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyUse {
    /// No control has the focus.
    Nothing,
    /// Tab, Enter, Escape and the arrows.
    ControlKeys,
    /// A text field has the focus.
    Everything,
}

impl KeyUse {
    /// What the editor needs as it stands.
    pub fn of(context: &Context) -> Self {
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
pub(crate) fn leave_space_to_host(context: &Context) {
    if KeyUse::of(context) != KeyUse::Everything {
        context.input_mut(|input| input.consume_key(input.modifiers, egui::Key::Space));
    }
}
