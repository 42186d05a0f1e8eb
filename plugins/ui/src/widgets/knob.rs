//! The two controls for a number: a knob, and a flat bar for tables.

use std::f32::consts::PI;

use descant_controls::{Kind, Param, Unit};
use egui::accesskit::Role;
use egui::{
    Align2, Color32, CursorIcon, Mesh, Painter, Pos2, Rect, Response, Sense, Stroke, Ui, lerp, pos2, vec2,
};

use super::control::drag_distance;
use crate::theme::{self, LABEL, RAISED, TEXT, WELL};
use crate::{DragAxis, Panel, paint};

/// How far the pointer goes from one end of a range to the other.
const TRAVEL_POINTS: f32 = 240.0;
/// From the top to either end of a knob's scale, in radians.
const SWEEP: f32 = 0.75 * PI;
const TEXT_HEIGHT: f32 = 17.0;
const MAX_RADIUS: f32 = 29.0;

impl Panel {
    /// A knob, with a name above it and the value below.
    pub(super) fn knob(&mut self, ui: &mut Ui, area: Rect, id: &str, name: &str) {
        let (response, painter) = (self.number(ui, area, id), self.painter_for(ui, id));
        let (row, is_active) = (self.row(id), response.hovered() || response.dragged());
        let (above, below) =
            (area.with_max_y(area.top() + TEXT_HEIGHT), area.with_min_y(area.bottom() - TEXT_HEIGHT));
        let colour = if is_active { TEXT } else { LABEL };
        paint::fitted(&painter, above, Align2::CENTER_CENTER, name, theme::regular(11.5), colour);
        let radius = (0.5 * area.height() - TEXT_HEIGHT - 2.0).min(0.5 * area.width() - 8.0).min(MAX_RADIUS);
        let [origin, position] =
            [origin(row), row.position_of(self.value(id))].map(|p| lerp(-SWEEP..=SWEEP, p));
        dial(&painter, area.center() + vec2(0.0, 2.5), radius, [origin, position], self.accent, is_active);
        if !self.type_into(ui, below, self.index(id), &response) {
            paint::fitted(&painter, below, Align2::CENTER_CENTER, &self.text(id), theme::strong(11.5), TEXT);
        }
    }

    /// A bar that fills as its value rises, with the value written over it.
    pub fn bar(&mut self, ui: &mut Ui, area: Rect, id: &str) {
        let painter = self.painter_for(ui, id);
        let background = painter.add(egui::Shape::Noop);
        let response = self.number(ui, area, id);
        let (row, is_active) = (self.row(id), response.hovered() || response.dragged());
        let colour = WELL.lerp_to_gamma(RAISED, if is_active { 0.5 } else { 0.15 });
        painter.set(background, egui::Shape::rect_filled(area, 5.0, colour));
        let track = area.shrink2(vec2(8.0, 3.0)).with_min_y(area.bottom() - 5.0);
        let x = |position: f32| lerp(track.x_range().shrink(1.5), position);
        let (origin, end) = (x(origin(row)), x(row.position_of(self.value(id))));
        painter.rect_filled(track, 1.0, RAISED);
        painter.rect_filled(
            track.with_min_x(origin.min(end) - 1.5).with_max_x(origin.max(end) + 1.5),
            1.0,
            self.accent,
        );
        if !self.type_into(ui, area, self.index(id), &response) {
            let above_line = area.translate(vec2(0.0, -2.5));
            paint::fitted(
                &painter,
                above_line,
                Align2::CENTER_CENTER,
                &self.text(id),
                theme::strong(11.5),
                TEXT,
            );
        }
    }

    /// Dragging up or to the right raises the value.
    fn number(&mut self, ui: &Ui, area: Rect, id: &str) -> Response {
        let response = self.control(ui, area, self.index(id), Role::Slider, Sense::click_and_drag());

        let distance = drag_distance(&response);
        self.follow_drag(&response, DragAxis::Over(id, TRAVEL_POINTS), distance.x - distance.y);
        self.mark_focus(ui, &response);
        response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical)
    }
}

/// The position from which a control fills: the middle of a range that goes both ways, or else its start.
fn origin(row: &Param) -> f32 {
    match &row.kind {
        Kind::Continuous(range) if range.min < 0.0 && range.unit != Unit::Decibels => row.position_of(0.0),
        Kind::List(_) => 0.5,
        _ => 0.0,
    }
}

/// A cap with a pointer, inside a scale that is lit between two angles.
fn dial(
    painter: &Painter,
    centre: Pos2,
    radius: f32,
    [from, to]: [f32; 2],
    accent: Color32,
    is_active: bool,
) {
    let scale = |from: f32, to: f32, width: f32, colour: Color32| {
        let points = paint::arc(centre, radius - 1.5, from, to);
        for end in [points[0], points[points.len() - 1]] {
            painter.circle_filled(end, 0.5 * width, colour);
        }
        painter.line(points, Stroke::new(width, colour));
    };
    scale(-SWEEP, SWEEP, 3.5, WELL);
    let halo = Stroke::new(7.0, accent.gamma_multiply(if is_active { 0.22 } else { 0.09 }));
    painter.line(paint::arc(centre, radius - 1.5, from, to), halo);
    scale(from, to, 3.0, accent);

    let cap = radius - 7.0;
    paint::glow(
        painter,
        centre + vec2(0.0, 4.0),
        egui::Vec2::splat(1.6 * cap),
        Color32::from_black_alpha(230),
    );
    let (top, bottom) =
        (RAISED.lerp_to_gamma(TEXT, if is_active { 0.17 } else { 0.1 }), RAISED.lerp_to_gamma(WELL, 0.3));
    let mut shaded = Mesh::default();
    for edge in paint::arc(centre, cap, 0.0, PI) {
        let colour = top.lerp_to_gamma(bottom, 0.5 + 0.5 * (edge.y - centre.y) / cap);
        paint::join(&mut shaded, [(edge, colour), (pos2(2.0 * centre.x - edge.x, edge.y), colour)]);
    }
    painter.add(shaded);
    painter.circle_stroke(centre, cap - 0.5, Stroke::new(1.0, top));
    let pointer = cap * vec2(to.sin(), -to.cos());
    painter.line_segment([centre + 0.35 * pointer, centre + 0.88 * pointer], Stroke::new(2.0, TEXT));
}
