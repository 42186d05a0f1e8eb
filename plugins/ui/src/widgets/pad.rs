//! Makes a display, or a part of one, a control for one or two parameters.

use egui::accesskit::Role;
use egui::{CursorIcon, Id, Rect, Response, Sense, Ui, WidgetInfo};

use super::control::{arrow_steps, drag_distance, is_reset, take_focus, wheel_steps};
use crate::Panel;

/// How a parameter follows the pointer along one axis of a display.
#[derive(Clone, Copy, Debug)]
pub enum DragAxis<'a> {
    /// It does not.
    None,
    /// The parameter with this ID goes through its whole range in so many points.
    Over(&'a str, f32),
    /// The parameter with this ID changes by so much of its unit with each point.
    PerPoint(&'a str, f32),
}

impl<'a> DragAxis<'a> {
    pub(super) fn id(self) -> Option<&'a str> {
        match self {
            Self::Over(id, _) | Self::PerPoint(id, _) => Some(id),
            Self::None => None,
        }
    }
}

impl Panel {
    /// Lets an area be dragged to the right and upwards, and worked like a knob with the wheel, the arrow
    /// keys and a modifier-click. The caller draws it. The response is marked as changed by a reset.
    pub fn pad(&mut self, ui: &Ui, area: Rect, name: &str, axes: [DragAxis; 2]) -> Response {
        let mut response = ui.interact(area, Id::unique(("pad", name)), Sense::click_and_drag());
        take_focus(&response);
        let (mut steps, delta) = (arrow_steps(&response), drag_distance(&response));
        steps[usize::from(!matches!(axes[1], DragAxis::None))] += wheel_steps(&response);
        let mut ids = Vec::new();
        for ((travel, distance), steps) in axes.into_iter().zip([delta.x, -delta.y]).zip(steps) {
            let Some(id) = travel.id() else { continue };
            self.follow_drag(&response, travel, distance);
            self.step(ui, self.index(id), steps);
            if is_reset(&response) {
                self.set(id, self.row(id).default);
                response.mark_changed();
            }
            ids.push(id);
        }
        let value = || ids.iter().map(|id| self.text(id)).collect::<Vec<String>>().join(", ");
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(value()),
            ..WidgetInfo::labeled(Role::Slider, true, name)
        });
        self.mark_focus(ui, &response);
        let cursor = if response.dragged() { CursorIcon::Grabbing } else { CursorIcon::Grab };
        response.on_hover_and_drag_cursor(cursor)
    }

    /// Adds a tool tip that names a pad's parameters.
    pub fn pad_tool_tip(&self, response: &Response, axes: [DragAxis; 2]) {
        response.clone().on_hover_ui_at_pointer(|ui| {
            for (travel, direction) in axes.into_iter().zip(["sideways", "up and down"]) {
                if let Some(id) = travel.id() {
                    ui.label(format!("Drag {direction} for {}.", self.row(id).name));
                }
            }
        });
    }

    /// Tells assistive tools what a display shows.
    pub fn describe_display(&self, ui: &Ui, area: Rect, name: &str, shown: impl Fn() -> String) -> Response {
        let response = ui.interact(area, Id::unique(("picture", name)), Sense::hover());
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(shown()),
            ..WidgetInfo::labeled(Role::Image, true, name)
        });
        response
    }
}
