//! The voices as dots round the singer: pan across, interval up. A double click turns one on or off.

use descant_dsp::harmonizer::{Harmonizer, Harmony, VOICES};
use descant_ui::egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, Ui, Vec2, pos2, remap_clamp, vec2};
use descant_ui::theme::{self, FAINT, LABEL, TEXT, WELL};
use descant_ui::{DragAxis, Monitor, Panel, paint};

use super::{VOICE_COLOURS, voice_id};

/// Either way from the singer.
const REACH_SEMITONES: f32 = 24.0;
/// Seven degrees make an octave, so both kinds of interval share the octave lines.
const SEMITONES_PER_DEGREE: f32 = 12.0 / 7.0;
const DOT_RADIUS: f32 = 10.5;

pub(super) fn show(ui: &Ui, area: Rect, panel: &mut Panel, monitor: &Monitor<Harmonizer>) {
    let painter = paint::well(ui, area);
    paint::caption(&painter, area, "Voices");
    let field = Rect::from_min_max(area.min + vec2(48.0, 42.0), area.max - vec2(22.0, 32.0));
    grid(&painter, field);
    // The voices that are on lie on top, where they can be picked up.
    let mut order: [usize; VOICES] = std::array::from_fn(|voice| voice);
    order.sort_by_key(|&voice| monitor.settings.voices[voice].on);
    for voice in order {
        dot(ui, &painter, field, panel, monitor, voice);
    }
}

fn place(field: Rect, pan: f32, semitones: f32) -> Pos2 {
    let y = remap_clamp(semitones, -REACH_SEMITONES..=REACH_SEMITONES, field.bottom_up_range());
    pos2(remap_clamp(pan, -1.0..=1.0, field.x_range()), y)
}

fn grid(painter: &Painter, field: Rect) {
    let rule = |is_middle: bool| Stroke::new(1.0, Color32::from_white_alpha(if is_middle { 26 } else { 10 }));
    for (semitones, name) in [(24.0, "+24"), (12.0, "+12"), (0.0, "0"), (-12.0, "-12"), (-24.0, "-24")] {
        let left = place(field, -1.0, semitones);
        painter.hline(field.x_range(), painter.round_to_pixel_center(left.y), rule(semitones == 0.0));
        painter.text(left - vec2(14.0, 0.0), Align2::RIGHT_CENTER, name, theme::regular(10.0), FAINT);
    }
    for (pan, name) in [(-1.0, "L"), (-0.5, ""), (0.0, "C"), (0.5, ""), (1.0, "R")] {
        let foot = place(field, pan, -REACH_SEMITONES);
        painter.vline(painter.round_to_pixel_center(foot.x), field.y_range(), rule(pan == 0.0));
        if !name.is_empty() {
            painter.text(foot + vec2(0.0, 19.0), Align2::CENTER_CENTER, name, theme::regular(10.0), FAINT);
        }
    }
    paint::glow(painter, field.center(), Vec2::splat(26.0), TEXT.gamma_multiply(0.22));
    painter.circle_filled(field.center(), 4.0, TEXT);
    for radius in [0.17, 0.34].map(|part| part * field.size().min_elem()) {
        painter.circle_stroke(field.center(), radius, rule(false));
    }
}

fn dot(
    ui: &Ui,
    painter: &Painter,
    field: Rect,
    panel: &mut Panel,
    monitor: &Monitor<Harmonizer>,
    number: usize,
) {
    let (voice, colour) = (monitor.settings.voices[number], VOICE_COLOURS[number]);
    let [pan, pitch, degree] = ["Pan", "Pitch", "Degree"].map(|control| voice_id(number, control));
    let sounding = monitor.readout.intervals[number].filter(|_| monitor.is_running());
    let (semitones, interval) = match monitor.settings.harmony {
        Harmony::Chromatic => (voice.pitch_semitones, Some(&pitch)),
        Harmony::Scale => (f32::from(voice.degree) * SEMITONES_PER_DEGREE, Some(&degree)),
        _ => (sounding.unwrap_or(0.0), None),
    };
    let at = place(field, voice.pan, semitones);
    let axes = [
        DragAxis::Over(&pan, field.width()),
        interval.map_or(DragAxis::None, |id| DragAxis::Over(id, field.height())),
    ];
    let grip = Rect::from_center_size(at, Vec2::splat(2.0 * DOT_RADIUS + 6.0));
    let response = panel.pad(ui, grip, &format!("Voice {} dot", number + 1), axes);
    panel.pad_tool_tip(&response, axes);
    if response.double_clicked() && !response.changed() {
        panel.set(&voice_id(number, "On"), f32::from(!voice.on));
    }

    let (is_active, figure) = (response.hovered() || response.dragged(), (number + 1).to_string());
    if !voice.on {
        let colour = colour.gamma_multiply(if is_active { 0.9 } else { 0.4 });
        painter.circle(at, DOT_RADIUS - 1.5, WELL, Stroke::new(1.0, colour));
        painter.text(at, Align2::CENTER_CENTER, figure, theme::strong(10.5), colour);
        return;
    }
    let halo = remap_clamp(voice.level_db, -36.0..=6.0, 18.0..=62.0);
    paint::glow(
        painter,
        at,
        Vec2::splat(halo),
        colour.gamma_multiply(if sounding.is_some() { 0.4 } else { 0.16 }),
    );

    painter.circle_filled(at, DOT_RADIUS, colour.lerp_to_gamma(TEXT, if is_active { 0.3 } else { 0.0 }));
    painter.text(at, Align2::CENTER_CENTER, figure, theme::strong(11.5), WELL);
    if let Some(id) = interval {
        // On the side that is away from the singer, unless the edge is there.
        let side = if semitones < -20.0 || (0.0..20.0).contains(&semitones) { -1.0 } else { 1.0 };
        let beside = pos2(field.x_range().shrink(8.0).clamp(at.x), at.y + side * (DOT_RADIUS + 9.0));
        let colour = if is_active { TEXT } else { LABEL.lerp_to_gamma(colour, 0.6) };
        painter.text(beside, Align2::CENTER_CENTER, panel.text(id), theme::strong(10.5), colour);
    }
}
