//! Drawing and layout helpers for displays and widgets.

use std::f32::consts::TAU;

use egui::epaint::PathStroke;
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Stroke, StrokeKind, TextFormat, Ui, Vec2, pos2,
    remap_clamp, vec2,
};

use crate::theme::{self, CARD, EDGE, LABEL, RADIUS, WELL};

/// Draws the dark background of a display, and returns a painter that keeps inside it.
pub fn well(ui: &Ui, area: Rect) -> Painter {
    ui.painter().rect(area, RADIUS, WELL, Stroke::new(1.0, EDGE), StrokeKind::Inside);
    ui.painter_at(area.shrink(1.0))
}

/// Draws the background of a group of controls.
pub fn card(ui: &Ui, area: Rect) {
    ui.painter().rect(area, RADIUS, CARD, Stroke::new(1.0, EDGE), StrokeKind::Inside);
}

/// Writes in spaced capitals, rightwards from a point at half their height.
pub fn heading(painter: &Painter, left: Pos2, text: &str, colour: Color32) -> Rect {
    let format = TextFormat { extra_letter_spacing: 1.2, ..TextFormat::simple(theme::strong(10.0), colour) };
    let galley = painter.layout_job(LayoutJob::single_section(text.to_uppercase(), format));
    let place = Align2::LEFT_CENTER.anchor_size(left, galley.size());
    painter.galley(place.min, galley, colour);
    place
}

/// Writes a display's name in its corner.
pub fn caption(painter: &Painter, area: Rect, text: &str) -> Rect {
    heading(painter, area.min + vec2(14.0, 18.0), text, LABEL)
}

/// Writes one line inside `area`, cut short with an ellipsis if it is too long.
pub fn fitted(
    painter: &Painter,
    area: Rect,
    align: Align2,
    text: &str,
    font: FontId,
    colour: Color32,
) -> Rect {
    let mut job = LayoutJob::simple_singleline(text.to_owned(), font, colour);
    job.wrap = TextWrapping::truncate_at_width(area.width());
    let galley = painter.layout_job(job);
    let place = align.align_size_within_rect(galley.size(), area);
    painter.galley(place.min, galley, colour);
    place
}

/// The width of a line of text.
pub fn width_of(painter: &Painter, text: &str, font: FontId) -> f32 {
    painter.layout_no_wrap(text.to_owned(), font, LABEL).size().x
}

/// An elliptical radial gradient, transparent at its edge.
pub fn glow(painter: &Painter, centre: Pos2, radius: Vec2, colour: Color32) {
    const SPOKES: u32 = 24;
    /// The distance and the brightness of each ring, along a bell curve.
    const RINGS: [(f32, f32); 5] = [(0.0, 1.0), (0.25, 0.76), (0.5, 0.33), (0.75, 0.08), (1.0, 0.0)];
    let mut mesh = Mesh::default();
    for spoke in 0..=SPOKES {
        let reach = radius * Vec2::angled(TAU * spoke as f32 / SPOKES as f32);
        let vertex =
            |(distance, light): (f32, f32)| (centre + distance * reach, colour.gamma_multiply(light));
        join(&mut mesh, RINGS.map(vertex));
    }
    painter.add(mesh);
}

/// A line with a halo.
pub fn glowing_line(painter: &Painter, points: Vec<Pos2>, width: f32, colour: Color32) {
    painter.line(points.clone(), Stroke::new(width + 4.0, colour.gamma_multiply(0.13)));
    painter.line(points, Stroke::new(width, colour));
}

/// A thin line that goes from one colour at its top to another at its bottom.
pub fn fading_line(painter: &Painter, points: Vec<Pos2>, [top, bottom]: [Color32; 2]) {
    let colour = move |bounds: Rect, at: Pos2| {
        top.lerp_to_gamma(bottom, remap_clamp(at.y, bounds.y_range(), 0.0..=1.0))
    };
    painter.line(points, PathStroke::new_uv(1.0, colour));
}

/// Fills `area` under a curve, in a colour that fades towards the bottom.
pub fn fill_under(painter: &Painter, area: Rect, curve: &[Pos2], colour: Color32) {
    let shaded = |at: Pos2| {
        let height = ((area.bottom() - at.y) / area.height()).clamp(0.0, 1.0);
        (at, colour.gamma_multiply(0.06 + 0.94 * height))
    };
    let mut mesh = Mesh::default();
    for point in curve {
        join(
            &mut mesh,
            [pos2(point.x, point.y.min(area.bottom())), pos2(point.x, area.bottom())].map(shaded),
        );
    }
    painter.add(mesh);
}

/// Adds a row of vertices to a mesh, and joins it to the previous row with triangles.
pub fn join<const N: usize>(mesh: &mut Mesh, row: [(Pos2, Color32); N]) {
    let (first, count) = (mesh.vertices.len() as u32, N as u32);
    row.into_iter().for_each(|(at, colour)| mesh.colored_vertex(at, colour));
    for at in (first..first + count - 1).filter(|_| first > 0) {
        mesh.add_triangle(at - count, at - count + 1, at);
        mesh.add_triangle(at - count + 1, at + 1, at);
    }
}

/// Points along a circle between two angles, which run clockwise from the top, in radians.
pub(crate) fn arc(centre: Pos2, radius: f32, from: f32, to: f32) -> Vec<Pos2> {
    let steps = (8.0 * (to - from).abs()).ceil().max(1.0);
    let angles = (0..=steps as usize).map(|step| from + (to - from) * step as f32 / steps);
    angles.map(|angle| centre + radius * vec2(angle.sin(), -angle.cos())).collect()
}

/// A chevron that points along a unit vector.
pub fn chevron(painter: &Painter, centre: Pos2, direction: Vec2, size: f32, colour: Color32) {
    let (along, across) = (0.5 * size * direction, size * direction.rot90());
    painter.line(
        vec![centre - along + across, centre + along, centre - along - across],
        Stroke::new(1.5, colour),
    );
}

/// Cuts an area into columns, with a gap between, whose widths are in proportion to `weights`.
pub fn columns(area: Rect, weights: &[f32], gap: f32) -> Vec<Rect> {
    let unit = (area.width() - gap * (weights.len() as f32 - 1.0)) / weights.iter().sum::<f32>();
    let mut left = area.left();
    let column = |weight: &f32| {
        let (start, end) = (left, left + unit * weight);
        left = end + gap;
        Rect::from_x_y_ranges(start.round()..=end.round(), area.y_range())
    };
    weights.iter().map(column).collect()
}

/// Cuts an area into a top part of some height and, after the usual gap, the rest.
pub fn split_top(area: Rect, height: f32) -> (Rect, Rect) {
    let cut = area.top() + height;
    (area.with_max_y(cut), area.with_min_y(cut + theme::GAP))
}

/// Cuts an area into the rest and, after the usual gap, a right part of some width.
pub fn split_right(area: Rect, width: f32) -> (Rect, Rect) {
    let cut = area.right() - width;
    (area.with_max_x(cut - theme::GAP), area.with_min_x(cut))
}

/// The name of the MIDI key nearest to a pitch, with middle C as C4.
pub fn key_name(key: f32) -> String {
    let key = key.round() as i32;
    format!("{}{}", pitch_class_name(key), key.div_euclid(12) - 1)
}

/// The name of a MIDI key, without its octave.
pub fn pitch_class_name(key: i32) -> &'static str {
    ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"][key.rem_euclid(12) as usize]
}

/// Whether a MIDI key is black on a piano.
pub fn is_black_key(key: i32) -> bool {
    matches!(key.rem_euclid(12), 1 | 3 | 6 | 8 | 10)
}
