//! A mouth that is dragged across the vowels, and up and down through the size of the vocal tract.

use descant_dsp::choir::Readout;
use descant_ui::egui::{
    Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, Ui, Vec2, lerp, pos2, remap, vec2,
};
use descant_ui::theme::{self, FAINT, LABEL, WELL};
use descant_ui::{DragAxis, Panel, paint};

/// Each vowel, with half the width and half the height of the mouth that sings it.
const VOWELS: [(&str, Vec2); 5] = [
    ("A", vec2(15.0, 16.0)),
    ("E", vec2(17.0, 9.5)),
    ("I", vec2(18.0, 5.5)),
    ("O", vec2(10.5, 14.0)),
    ("U", vec2(7.0, 7.5)),
];
const LAST_VOWEL: f32 = 4.0;
/// Dots from one vowel to the next.
const DOTS_PER_VOWEL: u8 = 4;
/// About as long as a singer's mouth takes from one vowel to the next.
const MOVE_SECONDS: f32 = 0.06;

#[derive(Default)]
pub(super) struct VowelMap {
    /// Where the mouth was drawn in the last frame.
    vowel: f32,
}

impl VowelMap {
    /// There is a readout while there is sound. The mouth is at Vowel, or at the vowel of a sung syllable.
    pub(super) fn show(
        &mut self,
        ui: &Ui,
        area: Rect,
        panel: &mut Panel,
        readout: Option<&Readout>,
        seconds: f32,
    ) {
        let background = paint::well(ui, area);
        paint::caption(&background, area, "Vowel");
        let field = Rect::from_min_max(area.min + vec2(30.0, 50.0), area.max - vec2(30.0, 52.0));
        let axes = [DragAxis::Over("vowel", field.width()), DragAxis::Over("formant", field.height())];
        let response = panel.pad(ui, area, "Vowel map", axes);
        let x = |vowel: f32| remap(vowel, 0.0..=LAST_VOWEL, field.x_range());
        panel.pad_tool_tip(&response, axes);
        // A click goes straight to a vowel: to the pure one, if it is on a letter.
        if let Some(click) =
            response.interact_pointer_pos().filter(|_| response.clicked() && !response.changed())
        {
            let steps = if click.y > field.bottom() + 20.0 { 1.0 } else { 20.0 };
            panel.set("vowel", (steps * remap(click.x, field.x_range(), 0.0..=LAST_VOWEL)).round() / steps);
        }

        let (painter, accent) =
            (panel.painter_for(ui, "formant").with_clip_rect(area.shrink(1.0)), panel.accent);
        let of_words = readout.filter(|readout| readout.syllable.is_some()).map(|readout| readout.vowel);
        let aim = of_words.unwrap_or(panel.value("vowel"));
        let (vowel, height) = (
            self.follow(aim, of_words.is_some(), seconds),
            panel.row("formant").position_of(panel.value("formant")),
        );
        let sung = readout
            .filter(|_| of_words.is_none() && panel.value("vowel-depth") > 0.0)
            .map_or(vowel, |readout| readout.vowel)
            .clamp(0.0, LAST_VOWEL);
        let at = pos2(x(vowel), lerp(field.bottom_up_range(), height));
        let corner = area.right_top() + vec2(-14.0, 18.0);
        let name = panel.row("vowel").text(aim);
        let written = painter.text(corner, Align2::RIGHT_CENTER, &name, theme::strong(11.5), accent);
        panel.describe_display(ui, written, "Sung vowel", || name.clone());
        paint::glow(&painter, at, Vec2::splat(120.0), accent.gamma_multiply(0.2));
        dots(&painter, field, at, accent);
        for (number, (letter, _)) in VOWELS.into_iter().enumerate() {
            let proximity = (1.0 - (sung - number as f32).abs()).max(0.0);
            let under = pos2(x(number as f32), area.bottom() - 19.0);
            painter.text(
                under,
                Align2::CENTER_CENTER,
                letter,
                theme::strong(16.0),
                FAINT.lerp_to_gamma(accent, proximity),
            );
        }
        let from = (sung as usize).min(VOWELS.len() - 2);
        let lips = lerp(VOWELS[from].1..=VOWELS[from + 1].1, sung - from as f32) * lerp(1.25..=0.75, height);
        painter.line_segment([at, pos2(x(sung), at.y)], Stroke::new(2.0, accent.gamma_multiply(0.6)));
        painter.circle_filled(pos2(x(sung), at.y), 3.5, accent);
        painter.add(Shape::ellipse_stroke(at, lips, Stroke::new(6.5, accent.gamma_multiply(0.2))));
        painter.add(Shape::ellipse_filled(at, lips + Vec2::splat(3.0), accent));
        painter.add(Shape::ellipse_filled(at, lips, WELL.lerp_to_gamma(accent, 0.08)));
    }

    /// The mouth keeps up with a drag, and eases to a syllable's vowel.
    fn follow(&mut self, aim: f32, is_eased: bool, seconds: f32) -> f32 {
        self.vowel = if is_eased { lerp(aim..=self.vowel, (-seconds / MOVE_SECONDS).exp()) } else { aim };
        self.vowel
    }
}

/// A grid of dots, larger and coloured near the mouth.
fn dots(painter: &Painter, field: Rect, mouth: Pos2, accent: Color32) {
    let columns = DOTS_PER_VOWEL * LAST_VOWEL as u8;
    // An even number of gaps puts a row where the formants are unshifted.
    let rows = 2 * (0.5 * f32::from(columns) * field.height() / field.width()).round().clamp(1.0, 24.0) as u8;
    for (column, row) in (0..=columns).flat_map(|column| (0..=rows).map(move |row| (column, row))) {
        let at =
            field.lerp_inside(vec2(f32::from(column) / f32::from(columns), f32::from(row) / f32::from(rows)));
        let proximity = (-at.distance_sq(mouth) / (0.12 * field.width() * field.width())).exp();
        let is_ruled = column % DOTS_PER_VOWEL == 0 || 2 * row == rows;
        let colour = LABEL.gamma_multiply(if is_ruled { 0.5 } else { 0.2 }).lerp_to_gamma(accent, proximity);
        painter.circle_filled(at, 1.0 + 1.1 * proximity, colour);
    }
}
