//! Keys to play with the mouse. They light with whatever is sung.

use descant_dsp::choir::Choir;
use descant_ui::egui::accesskit::Role;
use descant_ui::egui::{Align2, Color32, CornerRadius, Id, Rect, Sense, Ui, WidgetInfo, remap_clamp, vec2};
use descant_ui::theme::{self, CARD, LABEL, TEXT, WELL};
use descant_ui::{Monitor, paint};

/// From C2, under a bass's range, to C6 at the top of a soprano's.
const KEYS: std::ops::RangeInclusive<u8> = 36..=84;
const WHITE_KEYS: f32 = 29.0;
/// About half a cycle of vibrato.
const AVERAGE_SECONDS: f32 = 0.1;

pub(super) struct Keyboard {
    /// How loudly each key is sung.
    levels: [f32; 128],
    /// The key under the pointer while the button is down, and its velocity.
    held: Option<(u8, f32)>,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { levels: [0.0; 128], held: None }
    }
}

impl Keyboard {
    pub(super) fn show(&mut self, ui: &Ui, area: Rect, accent: Color32, monitor: &Monitor<Choir>) {
        let (painter, keys) = (paint::well(ui, area), layout(area.shrink(4.0)));
        let response = ui.interact(area, Id::unique("keyboard"), Sense::DRAG);
        let pointer = response.interact_pointer_pos().filter(|_| response.is_pointer_button_down_on());
        self.held = pointer.and_then(|at| {
            let (key, place) = keys.iter().rfind(|(_, place)| place.contains(at))?;
            // Velocity rises towards a key's tip.
            Some((*key, remap_clamp(at.y, place.y_range(), 0.35..=1.0)))
        });
        monitor.hold_key(self.held);
        response.widget_info(|| WidgetInfo {
            current_text_value: self.held.map(|(key, _)| paint::key_name(key.into())),
            ..WidgetInfo::labeled(Role::Keyboard, true, "Keyboard")
        });

        let lights = self.lights(monitor);
        for (key, place) in keys {
            let is_black = paint::is_black_key(key.into());
            let unlit =
                if is_black { WELL.lerp_to_gamma(CARD, 0.6) } else { LABEL.lerp_to_gamma(TEXT, 0.35) };
            let corners = CornerRadius { nw: 0, ne: 0, sw: 3, se: 3 };
            if is_black {
                painter.rect_filled(place.expand(0.5), corners, WELL);
            }
            let colour = unlit.lerp_to_gamma(accent, lights[usize::from(key)]);
            painter.rect_filled(place.shrink2(vec2(0.75, 0.0)), corners, colour);
            if key % 12 == 0 {
                let (foot, name) = (place.center_bottom() - vec2(0.0, 2.0), paint::key_name(key.into()));
                painter.text(foot, Align2::CENTER_BOTTOM, name, theme::strong(9.0), CARD);
            }
        }
        if self.levels.iter().any(|level| *level > 0.05) {
            ui.request_repaint();
        }
    }

    /// For each key, from 0 to 1. Vibrato and scatter reach the next key, so a key that is much weaker than
    /// its neighbour stays dark.
    fn lights(&mut self, monitor: &Monitor<Choir>) -> [f32; 128] {
        let mut sung = [0.0_f32; 128];
        for singer in monitor.readout.singers().iter().filter(|_| monitor.is_running()) {
            sung[(singer.key.round() as usize).min(127)] += singer.level;
        }
        let part = 1.0 - (-monitor.frame_seconds / AVERAGE_SECONDS).exp();
        self.levels.iter_mut().zip(sung).for_each(|(level, sung)| *level += part * (sung - *level));
        std::array::from_fn(|key| {
            let nearby =
                self.levels[key.saturating_sub(1)..(key + 2).min(128)].iter().copied().fold(0.3, f32::max);
            let is_held = self.held.is_some_and(|(held, _)| usize::from(held) == key);
            if is_held { 1.0 } else { remap_clamp(self.levels[key] / nearby, 0.45..=0.7, 0.0..=1.0) }
        })
    }
}

/// Each key's place: the white ones first, because the black ones lie on them.
fn layout(area: Rect) -> Vec<(u8, Rect)> {
    let (width, mut left) = (area.width() / WHITE_KEYS, area.left());
    let place = |key: u8| {
        if paint::is_black_key(key.into()) {
            let top = area.with_max_y(area.top() + 0.6 * area.height());
            return (key, top.with_min_x(left - 0.3 * width).with_max_x(left + 0.3 * width));
        }
        left += width;
        (key, area.with_min_x(left - width).with_max_x(left))
    };
    let mut keys: Vec<(u8, Rect)> = KEYS.map(place).collect();
    keys.sort_by_key(|(key, _)| paint::is_black_key((*key).into()));
    keys
}
