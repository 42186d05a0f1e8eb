//! Typing a value in place.

use descant_controls::ParseError;
use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Context, Id, Key, Margin, Rect, Response, TextEdit, Ui, UiBuilder};

use crate::{Panel, theme};

/// The one value that is being typed.
pub(crate) struct ValueEntry {
    index: usize,
    text: String,
    /// The text at the start, which may have fewer digits than the value.
    shown: String,
}

impl Panel {
    /// Opens a text field on a double click or Enter, and says whether it covers the control's value.
    pub(super) fn type_into(&mut self, ui: &mut Ui, area: Rect, index: usize, control: &Response) -> bool {
        let (row, id) = (&self.edits.rows()[index], control.id.with("typing"));
        let is_asked = control.double_clicked() && !control.changed()
            || control.has_focus() && ui.input_mut(|input| input.consume_key(input.modifiers, Key::Enter));
        if is_asked {
            let shown = row.text(self.edits.values()[index]);
            self.typing = Some(ValueEntry { index, text: shown.clone(), shown });
        }
        let Some(mut typing) = self.typing.take_if(|typing| typing.index == index) else { return false };
        let field = TextEdit::singleline(&mut typing.text).id(id).font(theme::strong(12.0)).char_limit(32);
        let field = field.align(Align2::CENTER_CENTER).margin(Margin::ZERO);
        let field = ui.new_child(UiBuilder::new().id_salt(id).max_rect(area)).put(area, field);
        let field = field.accessible_name(format!("Type {}", row.name));
        if is_asked {
            select_all(ui, id, &typing.text);
        }
        if field.has_focus() || is_asked {
            self.typing = Some(typing);
            return true;
        }
        if ui.input(|input| input.key_pressed(Key::Enter)) {
            control.request_focus();
        }
        if typing.text != typing.shown && !ui.input(|input| input.key_pressed(Key::Escape)) {
            match row.parse(&typing.text) {
                Ok(value) | Err(ParseError::OutOfRange { nearest: value, .. }) => {
                    self.edits.set(index, value)
                }
                Err(error) => self.error = Some(format!("{} cannot be “{}”: {error}", row.name, typing.text)),
            }
        }
        ui.request_repaint();
        true
    }
}

/// Gives a text field the focus, with its text ready to be typed over.
pub(crate) fn select_all(context: &Context, field: Id, text: &str) {
    let mut state = TextEdit::load_state(context, field).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(context, field);
    context.memory_mut(|memory| memory.request_focus(field));
    context.request_repaint();
}
