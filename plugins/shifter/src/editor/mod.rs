//! The Shifter's editor: the spectra before and after, which are dragged to shift.

mod frequency_map;
#[cfg(test)]
mod tests;

use descant_dsp::shifter::Shifter;
use descant_ui::egui::{Align2, Color32, Painter, Rangef, Rect, Stroke, Ui, vec2};
use descant_ui::theme::{self, FAINT, LABEL, TEXT};
use descant_ui::{Appearance, Card, DragAxis, Monitor, Panel, Plot, Spectrum, View, paint};

const ACCENT: Color32 = Color32::from_rgb(0x35, 0xdc, 0xd0);
const HZ: Rangef = Rangef { min: 30.0, max: 20_000.0 };
const DB: Rangef = Rangef { min: -96.0, max: -6.0 };
/// Makes pink noise level, and so most music too.
const TILT_DB_PER_OCTAVE: f32 = 3.0;
const TITLE_HEIGHT: f32 = 62.0;
const MAP_HEIGHT: f32 = 56.0;
const AXIS_HEIGHT: f32 = 23.0;

pub(crate) struct ShifterView {
    input: Spectrum,
    output: Spectrum,
}

impl Default for ShifterView {
    fn default() -> Self {
        Self { input: Spectrum::new(HZ), output: Spectrum::new(HZ) }
    }
}

impl View<Shifter> for ShifterView {
    fn appearance(&self) -> Appearance {
        Appearance {
            accent: ACCENT,
            size: vec2(1120.0, 640.0),
            min_size: vec2(1080.0, 500.0),
            controls_height: Card::TALL,
        }
    }

    fn display(&mut self, ui: &mut Ui, area: Rect, panel: &mut Panel, monitor: &Monitor<Shifter>) {
        let painter = paint::well(ui, area);
        let frequency_map = Rangef::new(area.top() + TITLE_HEIGHT, area.top() + TITLE_HEIGHT + MAP_HEIGHT);
        let plot = Plot {
            area: area.with_min_y(frequency_map.max).with_max_y(area.bottom() - AXIS_HEIGHT),
            hz: HZ,
            db: DB,
        };

        // The frequency under the pointer follows it, so a drag is fine at the left and sweeping at the right.
        let pointer = ui.input(|input| input.pointer.latest_pos()).map_or(area.center(), |at| area.clamp(at));
        let midway = pointer.x - 0.5 * ui.input(|input| input.pointer.delta().x);
        let hz_per_point = plot.hz_at(midway + 0.5) - plot.hz_at(midway - 0.5);
        let response =
            panel.pad(ui, area, "Spectrum", [DragAxis::PerPoint("shift", hz_per_point), DragAxis::None]);

        let set_hz = [1.0, 1.0 - 2.0 * monitor.settings.spread].map(|side| side * monitor.settings.shift_hz);
        let shifts_hz = if monitor.is_running() { monitor.readout.shift_hz } else { set_hz };
        if self.input.follow(&monitor.input, monitor.frame_seconds)
            | self.output.follow(&monitor.output, monitor.frame_seconds)
        {
            ui.request_repaint();
        } else {
            let hint = "Play some sound, and drag it sideways to shift it";
            painter.text(plot.area.center(), Align2::CENTER_CENTER, hint, theme::regular(13.0), FAINT);
        }
        plot.grid(&painter);
        self.spectra(&painter.with_clip_rect(plot.area), &plot);
        frequency_map::draw(
            &painter,
            &plot,
            frequency_map,
            &self.input,
            shifts_hz,
            monitor.settings.sideband,
        );
        if response.hovered() || response.dragged() {
            frequency_map::trace(&painter, &plot, frequency_map, plot.hz_at(pointer.x), shifts_hz[0]);
        }
        title(&painter, area, panel, shifts_hz);
        let loudest = |spectrum: &Spectrum| format!("{:.0} Hz", spectrum.loudest_hz());
        panel.describe_display(ui, plot.area, "Strongest partial", || {
            format!("{} in, {} out", loudest(&self.input), loudest(&self.output))
        });
    }

    fn controls(&mut self, ui: &mut Ui, area: Rect, panel: &mut Panel) {
        panel.cards(ui, area, &["Shift", "Modulation", "Feedback", "Output"]);
    }
}

impl ShifterView {
    fn spectra(&self, painter: &Painter, plot: &Plot) {
        let [input, output] = [&self.input, &self.output].map(|side| side.curve(plot, TILT_DB_PER_OCTAVE));
        paint::fill_under(painter, plot.area, &output, ACCENT.gamma_multiply(0.62));
        paint::fill_under(painter, plot.area, &input, LABEL.gamma_multiply(0.3));
        painter.line(input, Stroke::new(1.0, LABEL.gamma_multiply(0.8)));
        paint::glowing_line(painter, output, 1.4, ACCENT);
    }
}

/// The shift in large figures, what modulation and Spread make of it, and the key to the colours.
fn title(painter: &Painter, area: Rect, panel: &Panel, shifts_hz: [f32; 2]) {
    let centre = area.center_top() + vec2(0.0, 31.0);
    paint::glow(painter, centre, vec2(260.0, 70.0), ACCENT.gamma_multiply(0.08));
    painter.text(centre, Align2::CENTER_CENTER, panel.text("shift"), theme::strong(28.0), TEXT);
    for (row, (side, hz)) in ["L", "R"].into_iter().zip(shifts_hz).enumerate() {
        let at = area.right_top() + vec2(-14.0, 19.0 + 17.0 * row as f32);
        painter.text(at, Align2::RIGHT_CENTER, side, theme::strong(10.5), FAINT);
        let text = panel.row("shift").text(hz);
        painter.text(at - vec2(15.0, 0.0), Align2::RIGHT_CENTER, text, theme::regular(11.5), LABEL);
    }
    for (row, (name, colour)) in [("Input", LABEL), ("Output", ACCENT)].into_iter().enumerate() {
        let at = area.min + vec2(18.0, 19.0 + 17.0 * row as f32);
        painter.circle_filled(at, 3.0, colour);
        paint::heading(painter, at + vec2(10.0, 0.0), name, colour);
    }
}
