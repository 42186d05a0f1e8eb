//! Asks for a preset's name, and asks again before it replaces another.

use std::ops::ControlFlow;

use descant_controls::preset::{Cause, Entry, Error, Overwrite};
use egui::{Align, Button, Context, Frame, Id, Key, Layout, Modal, RichText, TextEdit, Ui, vec2};

use crate::theme::{self, ALARM, TEXT};
use crate::widgets::select_all;

pub(super) struct SaveDialog {
    name: String,
    step: Step,
}

#[derive(PartialEq)]
enum Step {
    Opening,
    Naming,
    Replacing,
    Failed(String),
}

impl SaveDialog {
    pub(super) fn new(name: String) -> Self {
        Self { name, step: Step::Opening }
    }

    /// Breaks when the dialog closes, with the preset if one was saved.
    pub(super) fn show(
        &mut self,
        context: &Context,
        save: impl FnOnce(&str, Overwrite) -> Result<Entry, Error>,
    ) -> ControlFlow<Option<Entry>> {
        let frame = Frame::popup(&context.global_style()).inner_margin(20.0);
        let modal = Modal::new(Id::unique("save")).frame(frame).show(context, |ui| self.form(ui));
        if modal.should_close() {
            return ControlFlow::Break(None);
        }
        match modal.inner.map(|overwrite| save(&self.name, overwrite)) {
            Some(Ok(entry)) => return ControlFlow::Break(Some(entry)),
            Some(Err(Error { cause: Cause::Exists, .. })) => self.step = Step::Replacing,
            Some(Err(Error { cause: cause @ Cause::BadName(_), .. })) => {
                self.step = Step::Failed(cause.to_string())
            }
            Some(Err(error)) => self.step = Step::Failed(error.to_string()),
            None => {}
        }
        ControlFlow::Continue(())
    }

    /// Says whether to save now, and how. Enter saves, but only the button replaces.
    fn form(&mut self, ui: &mut Ui) -> Option<Overwrite> {
        ui.set_width(320.0);
        ui.spacing_mut().item_spacing.y = 12.0;
        ui.label(RichText::new("Save preset").font(theme::strong(14.0)).color(TEXT));
        let field =
            TextEdit::singleline(&mut self.name).hint_text("Name").char_limit(255).margin(vec2(8.0, 6.0));
        let field = ui.add(field.desired_width(f32::INFINITY)).accessible_name("Preset name");
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        // A dialog's first frame only measures it, and can give nothing the focus.
        if is_entered || self.step == Step::Opening && !field.has_focus() {
            select_all(ui, field.id, &self.name);
        } else if field.changed() || self.step == Step::Opening {
            self.step = Step::Naming;
        }
        let (verb, overwrite) = match &self.step {
            Step::Opening | Step::Naming => ("Save", Overwrite::No),
            Step::Replacing => {
                ui.label(RichText::new(format!("“{}” exists. Replace it?", self.name.trim())).color(TEXT));
                ("Replace", Overwrite::Yes)
            }
            Step::Failed(reason) => {
                ui.label(RichText::new(format!("Not saved: {reason}")).color(ALARM));
                ("Save", Overwrite::No)
            }
        };
        let buttons =
            ui.allocate_ui_with_layout(vec2(320.0, 26.0), Layout::right_to_left(Align::Center), |ui| {
                let is_confirmed = ui.add(Button::new(verb).fill(ui.visuals().selection.bg_fill)).clicked();
                if ui.button("Cancel").clicked() {
                    ui.close();
                }
                is_confirmed
            });
        buttons.inner.then_some(overwrite).or(is_entered.then_some(Overwrite::No))
    }
}
