//! A spectrum analyser, and the plot of level against log frequency that it is drawn on.

use std::f32::consts::TAU;
use std::sync::Arc;

use egui::{Align2, Color32, Painter, Pos2, Rangef, Rect, Stroke, lerp, pos2, remap};
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use crate::monitor::AudioHistory;
use crate::theme::{self, FAINT};

/// Two for every three points of the widest plot at its usual size.
const BANDS: usize = 720;
/// Below the bottom of every plot, whatever its tilt.
const FLOOR_DB: f32 = -130.0;
const RISE_SECONDS: f32 = 0.015;
const FALL_DB_PER_SECOND: f32 = 110.0;

/// Axes: log frequency across, level up.
#[derive(Clone, Copy, Debug)]
pub struct Plot {
    /// Where it is.
    pub area: Rect,
    /// From the left to the right.
    pub hz: Rangef,
    /// From the bottom to the top.
    pub db: Rangef,
}

impl Plot {
    /// Where a frequency is.
    pub fn x(&self, hz: f32) -> f32 {
        remap(hz.max(1.0).ln(), self.hz.min.ln()..=self.hz.max.ln(), self.area.x_range())
    }

    /// Where a level is.
    pub fn y(&self, db: f32) -> f32 {
        remap(db, self.db, self.area.bottom_up_range()).min(self.area.bottom() + 4.0)
    }

    /// The frequency at a place.
    pub fn hz_at(&self, x: f32) -> f32 {
        remap(x, self.area.x_range(), self.hz.min.ln()..=self.hz.max.ln()).exp()
    }

    /// Draws the grid lines and the frequency labels.
    pub fn grid(&self, painter: &Painter) {
        let rule = |alpha: u8| Stroke::new(1.0, Color32::from_white_alpha(alpha));
        for (decade, digit) in [10, 100, 1000, 10_000].into_iter().flat_map(|d| (1..10).map(move |n| (d, n)))
        {
            let (hz, is_named) = (decade * digit, matches!(digit, 1 | 2 | 5));
            let x = painter.round_to_pixel_center(self.x(hz as f32));
            if self.area.x_range().shrink(14.0).contains(x) {
                painter.vline(x, self.area.y_range(), rule(if is_named { 13 } else { 6 }));
                if is_named {
                    let name = if hz < 1000 { hz.to_string() } else { format!("{}k", hz / 1000) };
                    let under = pos2(x, self.area.bottom() + 11.0);
                    painter.text(under, Align2::CENTER_CENTER, name, theme::regular(10.0), FAINT);
                }
            }
        }
        for db in (-120..=0).step_by(12).map(|db| db as f32).filter(|db| self.db.contains(*db)) {
            painter.hline(self.area.x_range(), painter.round_to_pixel_center(self.y(db)), rule(7));
        }
    }
}

/// The level of a sound in bands of equal width in pitch. It rises quickly and falls slowly.
pub struct Spectrum {
    hz: Rangef,
    levels_db: [f32; BANDS],
    transform: Option<Transform>,
}

impl Spectrum {
    /// An analyser for a range of frequencies.
    pub fn new(hz: Rangef) -> Self {
        Self { hz, levels_db: [FLOOR_DB; BANDS], transform: None }
    }

    /// Advances by some time, and returns whether any band is above the floor.
    pub fn follow(&mut self, sound: &AudioHistory, seconds: f32) -> bool {
        let measured_db = if sound.frames.is_empty() { [FLOOR_DB; BANDS] } else { self.analyse(sound) };
        let rise = 1.0 - (-seconds / RISE_SECONDS).exp();
        for (level, host_values) in self.levels_db.iter_mut().zip(measured_db) {
            let fallen = (*level - FALL_DB_PER_SECOND * seconds).max(host_values);
            *level = if host_values > *level { lerp(*level..=host_values, rise) } else { fallen };
        }
        self.levels_db.iter().any(|&level| level > FLOOR_DB + 1.0)
    }

    /// The level at a frequency, where a sine at full scale is 0 dB.
    pub fn level_db(&self, hz: f32) -> f32 {
        let band = remap(hz.ln(), self.hz.min.ln()..=self.hz.max.ln(), 0.0..=BANDS as f32 - 1.0);
        self.levels_db[(band.round() as usize).min(BANDS - 1)]
    }

    /// The frequency of the highest level.
    pub fn loudest_hz(&self) -> f32 {
        let loudest = (0..BANDS).max_by(|&a, &b| self.levels_db[a].total_cmp(&self.levels_db[b]));
        band_hz(self.hz, loudest.unwrap_or(0) as f32)
    }

    /// The curve on a plot, tilted about 1 kHz.
    pub fn curve(&self, plot: &Plot, tilt_db_per_octave: f32) -> Vec<Pos2> {
        let point = |(band, level): (usize, &f32)| {
            let hz = band_hz(self.hz, band as f32);
            pos2(plot.x(hz), plot.y(level + tilt_db_per_octave * (hz / 1000.0).log2()))
        };
        self.levels_db.iter().enumerate().map(point).collect()
    }

    fn analyse(&mut self, sound: &AudioHistory) -> [f32; BANDS] {
        self.transform.take_if(|transform| transform.window.len() != sound.length);
        let transform = self.transform.get_or_insert_with(|| Transform::new(sound.length));
        let bins_per_hz = transform.fft.len() as f32 / sound.sample_rate;
        let powers = transform.powers(sound);
        let db = |power: f32| (10.0 * power.log10()).max(FLOOR_DB);
        let db_at = |bin: usize| powers.get(bin).map_or(FLOOR_DB, |&power| db(power));
        let bands_db: [f32; BANDS] = std::array::from_fn(|band| {
            let [low, high] = [-0.5, 0.5].map(|edge| bins_per_hz * band_hz(self.hz, band as f32 + edge));
            // A wide band shows its strongest bin. A narrow one lies on a spline through its neighbours.
            match powers.get(low.ceil() as usize..=high as usize) {
                Some(bins) if high - low > 1.0 => db(bins.iter().copied().fold(0.0, f32::max)),
                _ => {
                    let centre = low.midpoint(high);
                    let around = [0, 1, 2, 3].map(|n| db_at((centre as usize + n).saturating_sub(1)));
                    spline(around, centre.fract()).max(FLOOR_DB)
                }
            }
        });
        // Smooth the power across neighbouring bands, which rounds peaks and reduces the variance of noise.
        let powers = bands_db.map(|db| 10.0_f32.powf(0.1 * db));
        std::array::from_fn(|band| {
            let share =
                |(n, weight): (usize, &f32)| weight * powers[(band + n).saturating_sub(2).min(BANDS - 1)];
            db([0.1, 0.24, 0.32, 0.24, 0.1].iter().enumerate().map(share).sum())
        })
    }
}

fn band_hz(range: Rangef, band: f32) -> f32 {
    range.min * (range.max / range.min).powf(band / (BANDS - 1) as f32)
}

/// The Catmull-Rom spline, from the second point at 0 to the third at 1.
fn spline([a, b, c, d]: [f32; 4], t: f32) -> f32 {
    b + 0.5 * t * (c - a + t * (2.0 * (a - b) + 3.0 * (c - b) + c - d + t * (3.0 * (b - c) + d - a)))
}

/// A windowed FFT, padded to twice the length so that a peak's height does not depend on its frequency.
struct Transform {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    samples: Vec<f32>,
    bins: Vec<Complex32>,
    powers: Vec<f32>,
}

impl Transform {
    fn new(length: usize) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(2 * length);
        // Blackman's window, scaled so that a sine's peak is its amplitude.
        let blackman = |turn: f32| 0.42 - 0.5 * (TAU * turn).cos() + 0.08 * (2.0 * TAU * turn).cos();
        let scale = 2.0 / (0.42 * length as f32);
        let window = (0..length).map(|n| scale * blackman(n as f32 / length as f32)).collect();
        Self { window, samples: fft.make_input_vec(), bins: fft.make_output_vec(), powers: Vec::new(), fft }
    }

    /// The mean of both channels' powers, so that sound in opposite phase does not vanish.
    fn powers(&mut self, sound: &AudioHistory) -> &[f32] {
        self.powers.clear();
        self.powers.resize(self.bins.len(), 0.0);
        for channel in 0..2 {
            self.samples.fill(0.0);
            for ((sample, weight), frame) in
                self.samples.iter_mut().zip(&self.window).zip(sound.frames.iter().rev())
            {
                *sample = weight * frame[channel];
            }
            self.fft.process(&mut self.samples, &mut self.bins).expect("the plan made the buffers");
            self.powers.iter_mut().zip(&self.bins).for_each(|(power, bin)| *power += 0.5 * bin.norm_sqr());
        }
        &self.powers
    }
}
