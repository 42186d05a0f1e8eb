//! The editors of the Choir instrument and effect: the vowel map, the formants over the spectrum, the stage.

mod formants;
mod keyboard;
mod stage;
#[cfg(test)]
mod tests;
mod vowel_map;

use descant_dsp::Processor;
use descant_dsp::choir::{Choir, ChoirFx, Readout};
use descant_ui::egui::{Color32, Rect, Ui, vec2};
use descant_ui::theme::GAP;
use descant_ui::{Card, Live, Look, Panel, View, paint};

use self::formants::Formants;
use self::keyboard::Keyboard;
use self::stage::Stage;

const GOLD: Color32 = Color32::from_rgb(0xff, 0xb8, 0x4d);
const ROSE: Color32 = Color32::from_rgb(0xff, 0x7d, 0x9e);
const CONTROLS_HEIGHT: f32 = 2.0 * Card::LOW + GAP;
const KEYBOARD_HEIGHT: f32 = 54.0;

pub(crate) struct ChoirView {
    scene: Scene,
    keyboard: Keyboard,
}

impl Default for ChoirView {
    fn default() -> Self {
        Self { scene: Scene::new(Stage::of_choir()), keyboard: Keyboard::default() }
    }
}

impl View<Choir> for ChoirView {
    fn look(&self) -> Look {
        Look {
            accent: GOLD,
            size: vec2(1120.0, 690.0),
            smallest: vec2(1000.0, 600.0),
            controls_height: CONTROLS_HEIGHT,
        }
    }

    fn picture(&mut self, ui: &mut Ui, area: Rect, panel: &mut Panel, live: &Live<Choir>) {
        let (scene, keyboard) = paint::split_top(area, area.height() - KEYBOARD_HEIGHT - GAP);
        self.scene.show(ui, scene, panel, live);
        self.keyboard.show(ui, keyboard, panel.accent, live);
    }

    fn controls(&mut self, ui: &mut Ui, area: Rect, panel: &mut Panel) {
        let (upper, lower) = paint::split_top(area, Card::LOW);
        panel.cards(ui, upper, &["Singers", "Notes"]);
        panel.cards(ui, lower, &["Vowel", "Colour", "Space", "Output"]);
    }
}

pub(crate) struct FxView(Scene);

impl Default for FxView {
    fn default() -> Self {
        Self(Scene::new(Stage::of_doubles()))
    }
}

impl View<ChoirFx> for FxView {
    fn look(&self) -> Look {
        Look {
            accent: ROSE,
            size: vec2(1120.0, 640.0),
            smallest: vec2(940.0, 540.0),
            controls_height: CONTROLS_HEIGHT,
        }
    }

    fn picture(&mut self, ui: &mut Ui, area: Rect, panel: &mut Panel, live: &Live<ChoirFx>) {
        self.0.show(ui, area, panel, live);
    }

    fn controls(&mut self, ui: &mut Ui, area: Rect, panel: &mut Panel) {
        let (upper, lower) = paint::split_top(area, Card::LOW);
        panel.cards(ui, upper, &["Singers", "Vowel"]);
        panel.cards(ui, lower, &["Colour", "Space", "Output"]);
    }
}

/// The three pictures that both plugins show.
struct Scene {
    formants: Formants,
    stage: Stage,
}

impl Scene {
    fn new(stage: Stage) -> Self {
        Self { formants: Formants::default(), stage }
    }

    fn show<P: Processor<Readout = Readout>>(
        &mut self,
        ui: &Ui,
        area: Rect,
        panel: &mut Panel,
        live: &Live<P>,
    ) {
        let places = paint::columns(area, &[0.24, 0.39, 0.37], GAP);
        vowel_map::show(ui, places[0], panel, live.is_running().then_some(live.readout.vowel));
        self.formants.show(ui, places[1], panel, live);
        let singers = if live.is_running() { live.readout.singers() } else { &[] };
        self.stage.show(ui, places[2], panel, singers, live.frame_seconds);
    }
}
