//! The vowel's resonances, drawn over the spectrum of the output. A drag moves them all.

use descant_dsp::Processor;
use descant_dsp::choir::{Formant, Readout};
use descant_ui::egui::{Align2, Pos2, Rangef, Rect, Stroke, Ui, pos2, vec2};
use descant_ui::theme::{self, LABEL, TEXT, WELL};
use descant_ui::{DragAxis, Monitor, Panel, Plot, Spectrum, paint};

const HZ: Rangef = Rangef { min: 70.0, max: 12_000.0 };
const DB: Rangef = Rangef { min: -90.0, max: -6.0 };
/// The level at which the first formant is drawn: just above a choir's strongest partials.
const FIRST_FORMANT_DB: f32 = -15.0;

pub(super) struct Formants(Spectrum);

impl Default for Formants {
    fn default() -> Self {
        Self(Spectrum::new(HZ))
    }
}

impl Formants {
    pub(super) fn show<P: Processor<Readout = Readout>>(
        &mut self,
        ui: &Ui,
        area: Rect,
        panel: &mut Panel,
        monitor: &Monitor<P>,
    ) {
        let painter = paint::well(ui, area);
        let plot = Plot {
            area: area.with_min_y(area.top() + 34.0).with_max_y(area.bottom() - 23.0),
            hz: HZ,
            db: DB,
        };
        let semitones_per_point = 12.0 * (HZ.max / HZ.min).log2() / area.width();
        let axes = [DragAxis::PerPoint("formant", semitones_per_point), DragAxis::None];
        let response = panel.pad(ui, area, "Formant curve", axes);
        panel.pad_tool_tip(&response, axes);
        paint::caption(&painter, area, "Formants");
        plot.grid(&painter);

        if self.0.follow(&monitor.output, monitor.frame_seconds) {
            ui.request_repaint();
        }
        let (inside, spectrum) = (painter.with_clip_rect(plot.area), self.0.curve(&plot, 0.0));
        paint::fill_under(&inside, plot.area, &spectrum, panel.accent.gamma_multiply(0.75));
        inside.line(spectrum, Stroke::new(1.0, panel.accent));

        let painter =
            panel.painter_for(ui, "formant").with_clip_rect(plot.area.with_min_y(area.top()).shrink(1.0));
        let corner = area.right_top() + vec2(-14.0, 18.0);
        painter.text(corner, Align2::RIGHT_CENTER, panel.text("formant"), theme::strong(11.5), panel.accent);
        // There are none until the host has run the processor.
        let formants: Vec<Formant> =
            monitor.readout.formants.into_iter().filter(|formant| formant.hz > 0.0).collect();
        if formants.is_empty() {
            return;
        }
        let point = |hz: f32| pos2(plot.x(hz), plot.y(FIRST_FORMANT_DB + envelope_db(&formants, hz)));
        let curve: Vec<Pos2> =
            (0..=400).map(|step| point(HZ.min * (HZ.max / HZ.min).powf(step as f32 / 400.0))).collect();
        paint::fill_under(&painter, plot.area, &curve, TEXT.gamma_multiply(0.07));
        painter.line(curve, Stroke::new(1.6, TEXT));
        for (number, formant) in formants.iter().enumerate() {
            let peak = point(formant.hz);
            painter.circle(peak, 2.5, WELL, Stroke::new(1.4, TEXT));
            if number < 3 && plot.area.shrink(8.0).x_range().contains(peak.x) {
                let name = format!("F{}", number + 1);
                painter.text(peak - vec2(0.0, 6.0), Align2::CENTER_BOTTOM, name, theme::strong(9.5), LABEL);
            }
        }
    }
}

/// The resonances' summed power at a frequency, against the first one's peak.
fn envelope_db(formants: &[Formant], hz: f32) -> f32 {
    let power = |formant: &Formant| {
        let off_centre = (hz * hz - formant.hz * formant.hz) / (formant.hz * formant.bandwidth_hz.max(1.0));
        10.0_f32.powf(0.1 * formant.level_db) / (1.0 + off_centre * off_centre)
    };
    10.0 * formants.iter().map(power).sum::<f32>().log10()
}
