//! Curves from each input frequency to its output frequency. They fan out at the low end and run
//! straight at the top, which is how a frequency shift differs from a pitch shift.

use descant_ui::egui::{Align2, Painter, Pos2, Rangef, Stroke, emath::easing, lerp, pos2, remap_clamp, vec2};
use descant_ui::theme::{self, LABEL, TEXT};
use descant_ui::{Plot, Spectrum, paint};

use super::{ACCENT, HZ};

const CURVES: u8 = 96;

/// Each curve is as bright as the input at its frequency.
pub(super) fn draw(
    painter: &Painter,
    plot: &Plot,
    heights: Rangef,
    input: &Spectrum,
    shifts_hz: [f32; 2],
    sideband: f32,
) {
    let [left, right] = shifts_hz;
    let mut routes = vec![(left, 1.0 - sideband), (-left, sideband)];
    if right != left {
        routes.extend([(right, 0.5 * (1.0 - sideband)), (-right, 0.5 * sideband)]);
    }
    routes.retain(|(_, share)| *share > 0.01);
    for number in 0..CURVES {
        let hz = plot.hz_at(lerp(plot.area.x_range(), (f32::from(number) + 0.5) / f32::from(CURVES)));
        let light = remap_clamp(input.level_db(hz), -78.0..=-30.0, 0.26..=1.0);
        for (shift_hz, share) in routes.iter().filter(|(shift_hz, _)| HZ.contains(hz + shift_hz)) {
            let points = curve(plot, heights, hz, *shift_hz);
            paint::fading_line(
                painter,
                points,
                [LABEL.gamma_multiply(0.5), ACCENT].map(|end| end.gamma_multiply(light * share)),
            );
        }
    }
}

/// Highlights the curve that ends at a frequency, and labels both its ends.
pub(super) fn trace(painter: &Painter, plot: &Plot, heights: Rangef, to_hz: f32, shift_hz: f32) {
    let from_hz = to_hz - shift_hz;
    let mut text = format!("{to_hz:.0} Hz");
    if HZ.contains(from_hz) {
        painter.line(curve(plot, heights, from_hz, shift_hz), Stroke::new(1.5, TEXT));
        painter.circle_filled(pos2(plot.x(from_hz), heights.min), 3.0, TEXT);
        text = format!("{from_hz:.0} Hz → {text}");
    }
    let end = pos2(plot.x(to_hz), heights.max);
    painter.vline(end.x, plot.area.y_range(), Stroke::new(1.0, TEXT.gamma_multiply(0.35)));
    painter.circle_filled(end, 3.0, TEXT);
    let (side, align) =
        if end.x < plot.area.center().x { (8.0, Align2::LEFT_TOP) } else { (-8.0, Align2::RIGHT_TOP) };
    painter.text(end + vec2(side, 6.0), align, text, theme::strong(11.5), TEXT);
}

fn curve(plot: &Plot, heights: Rangef, hz: f32, shift_hz: f32) -> Vec<Pos2> {
    let across = plot.x(hz)..=plot.x(hz + shift_hz);
    let parts = (0..=16_u8).map(|step| f32::from(step) / 16.0);
    parts.map(|part| pos2(lerp(across.clone(), easing::sin_in_out(part)), lerp(heights, part))).collect()
}
