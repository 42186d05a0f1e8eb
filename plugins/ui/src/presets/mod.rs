//! The preset browser in the header: previous and next, a menu, saving, and the A/B comparison.

mod dialog;

use descant_controls::Table;
use descant_controls::preset::{Entry, Origin, Preset, Store};
use egui::accesskit::Role;
use egui::{Align2, Rect, Response, RichText, ScrollArea, Ui, Vec2, WidgetInfo, vec2};

use self::dialog::SaveDialog;
use super::theme::{self, FAINT, TEXT, WELL};
use super::widgets::{button, icon_button, menu_entry, menu_of};
use super::{EditorState, Panel, paint};
use crate::state::{Side, StateData};

/// What the browser calls the settings of a new instance.
const DEFAULT_NAME: &str = "Default";
pub(super) const WIDTH: f32 = 438.0;
/// The shares of the chooser, Save, a space, A, B and the copy button.
const WIDTHS: [f32; 6] = [258.0, 50.0, 4.0, 28.0, 28.0, 50.0];
const SPACING: f32 = 4.0;

pub(super) struct Browser<S: 'static> {
    table: &'static Table<S>,
    store: Store<S>,
    /// The name that is shown, and its preset if that can be read: what "unsaved" is measured against.
    shown: (Option<String>, Option<Preset<S>>),
    /// The preset that last failed to load. Stepping goes on from there, or it could never be passed.
    failed: Option<String>,
    /// The menu's entries, read as it opens.
    entries: Vec<Entry>,
    dialog: Option<SaveDialog>,
}

impl<S: Copy + Default> Browser<S> {
    pub(super) fn new(table: &'static Table<S>, store: Store<S>) -> Self {
        let shown = (None, Some(Preset::new(DEFAULT_NAME, S::default())));
        Self { table, store, shown, failed: None, entries: Vec::new(), dialog: None }
    }

    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        area: Rect,
        panel: &mut Panel,
        settings: &S,
        editor_state: &EditorState,
    ) {
        // A host may save its project from inside a gesture, so the lock is not held through one.
        let (before, is_on_b) = {
            let data = editor_state.lock();
            (data.preset.clone(), data.is_on_b)
        };
        if before != self.shown.0 {
            self.shown = (before.clone(), self.read(before.as_deref()).ok());
        }
        let places = paint::columns(area, &WIDTHS, SPACING);
        if let Some(name) = self.chooser(ui, places[0], panel) {
            self.load(panel, name, editor_state);
        }
        if button(ui, places[1], "Save", "Save preset", None).clicked() {
            self.dialog = Some(SaveDialog::new(self.shown.0.clone().unwrap_or_default()));
        }
        self.save(ui, settings, panel.edits.text(), editor_state);
        if before != self.shown.0 {
            editor_state.lock().preset.clone_from(&self.shown.0);
        }

        for (place, side, is_b) in [(places[3], "A", false), (places[4], "B", true)] {
            let (name, is_playing) = (format!("Compare: side {side}"), is_b == is_on_b);
            let response = button(ui, place, side, &name, is_playing.then_some(panel.accent));
            response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, is_playing, &name));
            if response.clicked() && !is_playing {
                let side = swap_sides(&mut editor_state.lock(), self.playing_side(panel));
                self.apply(panel, &Preset::new("", self.settings_of(&side.values)), &side.text);
            }
        }
        let copy = if is_on_b { "B→A" } else { "A→B" };
        if button(ui, places[5], copy, "Copy to the other side", None).clicked() {
            editor_state.lock().other_side = Some(self.playing_side(panel));
        }
    }

    fn playing_side(&self, panel: &Panel) -> Side {
        let (values, text) = (panel.edits.values().to_vec(), panel.edits.text().to_owned());
        Side { preset: self.shown.0.clone(), values, text }
    }

    /// The name that was picked or stepped to, if one was. The default settings have none.
    fn chooser(&mut self, ui: &Ui, area: Rect, panel: &Panel) -> Option<Option<String>> {
        ui.painter().rect_filled(area, 6.0, WELL);
        let places = paint::columns(area, &[1.0, 7.0, 1.0], 0.0);
        let arrow = |place: Rect, name: &str, direction: Vec2| {
            let (response, colour) = icon_button(ui, place, name);
            paint::chevron(ui.painter(), place.center(), direction, 4.5, colour);
            response.clicked().then(|| self.neighbour(direction.x as isize))
        };
        let previous = arrow(places[0], "Previous preset", Vec2::LEFT);
        let next = arrow(places[2], "Next preset", Vec2::RIGHT);

        let (response, _) = icon_button(ui, places[1], "Preset");
        let (name, is_saved) = (self.shown.0.as_deref().unwrap_or(DEFAULT_NAME), self.is_saved(panel));
        let room = places[1].shrink2(vec2(14.0, 0.0));
        let written =
            paint::fitted(ui.painter(), room, Align2::CENTER_CENTER, name, theme::strong(12.5), TEXT);
        if !is_saved {
            ui.painter().circle_filled(written.right_center() + vec2(9.0, 0.0), 3.0, panel.accent);
        }
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(if is_saved { name.into() } else { format!("{name} (changed)") }),
            ..WidgetInfo::labeled(Role::ComboBox, true, "Preset")
        });
        if let Some(preset) = self.shown.1.as_ref().filter(|preset| !preset.description.is_empty()) {
            response.clone().on_hover_text(&preset.description);
        }
        self.menu(&response).or(previous).or(next)
    }

    fn menu(&mut self, response: &Response) -> Option<Option<String>> {
        if response.clicked() {
            self.entries = self.store.list();
        }
        let (width, mut picked) = (response.rect.width(), None);
        let list = |ui: &mut Ui| {
            if menu_entry(ui, DEFAULT_NAME, self.shown.0.is_none(), width) {
                picked = Some(None);
            }
            let is_factory = |entry: &Entry| entry.origin == Origin::Factory;
            for group in self.entries.chunk_by(|one, next| is_factory(one) == is_factory(next)) {
                let title = if is_factory(&group[0]) { "FACTORY" } else { "YOURS" };
                ui.add_space(8.0);
                ui.label(
                    RichText::new(title).font(theme::strong(9.5)).extra_letter_spacing(1.2).color(FAINT),
                );
                for Entry { name, .. } in group {
                    if menu_entry(ui, name, self.shown.0.as_ref() == Some(name), width) {
                        picked = Some(Some(name.clone()));
                    }
                }
            }
        };
        menu_of(response)
            .show(|ui| ScrollArea::vertical().max_height(430.0).min_scrolled_height(430.0).show(ui, list));
        picked
    }

    /// Goes round the list, which starts with the default settings.
    fn neighbour(&self, steps: isize) -> Option<String> {
        let listed = self.store.list().into_iter().map(|entry| Some(entry.name));
        let mut names: Vec<Option<String>> = std::iter::once(None).chain(listed).collect();
        let from = self.failed.clone().or(self.shown.0.clone());
        let at = names.iter().position(|name| *name == from).unwrap_or(0) as isize;
        let next = (at + steps).rem_euclid(names.len() as isize);
        names.swap_remove(next as usize)
    }

    fn load(&mut self, panel: &mut Panel, name: Option<String>, editor_state: &EditorState) {
        match self.read(name.as_deref()) {
            Ok(preset) => {
                let own_text = self.own_text(panel.edits.text(), editor_state);
                self.apply(panel, &preset, if preset.text.is_empty() { &own_text } else { &preset.text });
                (self.shown, self.failed) = ((name, Some(preset)), None);
            }
            Err(error) => (self.failed, panel.error) = (name, Some(error)),
        }
    }

    /// The latest text that did not come from a preset. Browsing the presets must not lose it.
    fn own_text(&self, current: &str, editor_state: &EditorState) -> String {
        let is_presets =
            !current.is_empty() && self.shown.1.as_ref().is_some_and(|shown| shown.text == current);
        let mut data = editor_state.lock();
        if !is_presets {
            current.clone_into(&mut data.own_text);
        }
        data.own_text.clone()
    }

    fn read(&self, name: Option<&str>) -> Result<Preset<S>, String> {
        let default = || Ok(Preset::new(DEFAULT_NAME, S::default()));
        name.map_or_else(default, |name| self.store.load(name).map_err(|error| error.to_string()))
    }

    fn apply(&self, panel: &mut Panel, preset: &Preset<S>, text: &str) {
        panel.error = panel.edits.set_text(text).err().map(|error| error.to_string());
        preset.values(self.table).for_each(|(index, value)| panel.edits.set(index, value));
    }

    fn settings_of(&self, values: &[f32]) -> S {
        let mut settings = S::default();
        values.iter().enumerate().for_each(|(index, value)| self.table.set(&mut settings, index, *value));
        settings
    }

    /// A value comes back from a host as a knob's position, which may change its last digit.
    fn is_saved(&self, panel: &Panel) -> bool {
        let is_at =
            |(index, value): (usize, f32)| (panel.edits.values()[index] - value).abs() <= 2e-4 * value.abs();
        self.shown
            .1
            .as_ref()
            .is_some_and(|preset| preset.text == panel.edits.text() && preset.values(self.table).all(is_at))
    }

    fn save(&mut self, ui: &Ui, settings: &S, text: &str, editor_state: &EditorState) {
        let Some(dialog) = &mut self.dialog else { return };
        let mut preset = Preset::new("", *settings);
        let outcome = dialog.show(ui, |name, overwrite| {
            // Saving over the preset that is shown keeps its description.
            let kept = self.shown.1.as_ref().filter(|shown| shown.name == name.trim());
            preset.description = kept.map(|shown| shown.description.clone()).unwrap_or_default();
            name.clone_into(&mut preset.name);
            text.clone_into(&mut preset.text);
            self.store.save(&preset, overwrite)
        });
        if let std::ops::ControlFlow::Break(saved) = outcome {
            self.dialog = None;
            if let Some(Entry { name, .. }) = saved {
                preset.name.clone_from(&name);
                text.clone_into(&mut editor_state.lock().own_text);
                (self.shown, self.failed) = ((Some(name), Some(preset)), None);
            }
        }
    }
}

/// Stores the active side, and returns the other. The other side starts as a copy.
fn swap_sides(data: &mut StateData, playing: Side) -> Side {
    let other = data.other_side.replace(playing.clone()).unwrap_or(playing);
    (data.preset, data.is_on_b) = (other.preset.clone(), !data.is_on_b);
    other
}
