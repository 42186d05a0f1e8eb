//! Peak picking and the voicing decision. The weights and thresholds were tuned on recorded solo singers.

use super::Pitch;
use super::nccf::LAGS;
use crate::blocks::units::within;

/// The range that is searched: A1 (55 Hz) to G6 (1568 Hz), with room for vibrato at either end.
const LOWEST_HZ: f32 = 51.5;
const HIGHEST_HZ: f32 = 1700.0;
/// The most peaks that are compared: every multiple of the shortest period, and a few more.
const MAX_PEAKS: usize = 40;

/// Differences in correlation smaller than this come from vibrato and interpolation, and decide nothing.
const COST_FLOOR: f32 = 0.02;
/// Every multiple of a period is a peak too, so the shortest wins if it costs at most this many times the best.
const SHORTEST_BIAS: f32 = 2.4;
/// The peak that continues the current note has its cost scaled by this.
const CONTINUITY_BIAS: f32 = 0.6;
/// How far a period can move in one hop and still continue the note.
const CONTINUITY_RATIO: f32 = 0.1;

/// The correlation at which a pitch begins, and that at which one that continues ends.
const ONSET_CORRELATION: f32 = 0.72;
const HOLD_CORRELATION: f32 = 0.42;
/// Rumble correlates by chance at long lags, so from the first of these periods to the second a pitch
/// needs more to begin.
const RUMBLE_SECONDS: [f32; 2] = [0.008, 0.014];
/// So does a sound from the first to the second of these under the singing: it is breath, or the room.
const FAINT_DB: [f32; 2] = [20.0, 32.0];
/// The share of its tolerance that each of those two can take from a peak.
const TOLERANCE_CUT: f32 = 0.6;
/// For each hop: about 4 dB a second.
const RECENT_POWER_FADE: f32 = 0.998;
/// −75 dB: under this there is only hum and hiss.
const SILENT_POWER: f32 = 3e-8;

/// Half of the eight-point Lagrange filter for a place halfway between two samples.
const HALFWAY: [f32; 4] = [1225.0 / 2048.0, -245.0 / 2048.0, 49.0 / 2048.0, -5.0 / 2048.0];

#[derive(Clone, Copy, Default)]
struct Peak {
    lag: f32,
    correlation: f32,
}

impl Peak {
    /// The top of a local maximum: a parabola through points half a lag apart. Whole lags are too coarse
    /// for a strong high harmonic, and would favour whichever multiple of the period fell on one.
    fn at(lag: usize, correlation: &[f32; LAGS]) -> Self {
        let halfway_after = |lag: usize| -> f32 {
            let pair = |k: usize| correlation[lag.abs_diff(k)] + correlation[lag + 1 + k];
            HALFWAY.iter().enumerate().map(|(k, weight)| weight * pair(k)).sum()
        };
        let (before, top, after) = (halfway_after(lag - 1), correlation[lag], halfway_after(lag));
        let bend = ((top - before) + (top - after)).max(f32::EPSILON);
        let offset = (0.5 * (after - before) / bend).clamp(-1.5, 1.5);
        let correlation = top + 0.25 * (after - before) * offset;
        Self { lag: lag as f32 + 0.5 * offset, correlation: correlation.min(1.0) }
    }
}

pub(super) struct Picker {
    rate: f32,
    pitch: Pitch,
    /// The power of the loudest voiced moment, fading.
    recent_power: f32,
}

impl Picker {
    pub(super) fn new(rate: f32) -> Self {
        Self { rate, pitch: Pitch::UNHEARD, recent_power: SILENT_POWER }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::new(self.rate);
    }

    pub(super) fn latest(&self) -> Pitch {
        self.pitch
    }

    pub(super) fn pick(&mut self, correlation: &[f32; LAGS], power: f32) {
        let mut peaks = [Peak::default(); MAX_PEAKS];
        let count = if power > SILENT_POWER { self.find_peaks(correlation, &mut peaks) } else { 0 };
        let peaks = &peaks[..count];
        let least_cost = peaks.iter().map(|peak| self.cost(peak)).fold(f32::INFINITY, f32::min);
        let chosen = peaks.iter().find(|peak| self.cost(peak) <= SHORTEST_BIAS * least_cost);

        let voiced = chosen.filter(|peak| 1.0 - peak.correlation < self.tolerance(peak, power));
        let voiced_power = if voiced.is_some() { power } else { SILENT_POWER };
        self.recent_power = (self.recent_power * RECENT_POWER_FADE).max(voiced_power);
        self.pitch = Pitch {
            hz: voiced.map_or(self.pitch.hz, |peak| self.rate / refined(peak.lag, peaks)),
            voiced: voiced.is_some(),
        };
    }

    /// The peaks in range that come after the correlation has first gone negative, shortest first.
    fn find_peaks(&self, correlation: &[f32; LAGS], peaks: &mut [Peak; MAX_PEAKS]) -> usize {
        let trough = correlation.iter().position(|&value| value < 0.0).unwrap_or(LAGS);
        let first = trough.max((self.rate / HIGHEST_HZ) as usize).max(1);
        let last = ((self.rate / LOWEST_HZ) as usize).min(LAGS - 1 - HALFWAY.len());
        let mut count = 0;
        for lag in first..=last {
            let [before, top, after] = [correlation[lag - 1], correlation[lag], correlation[lag + 1]];
            if top > 0.5 * HOLD_CORRELATION && top > before && top >= after && count < MAX_PEAKS {
                peaks[count] = Peak::at(lag, correlation);
                count += 1;
            }
        }
        count
    }

    /// The power that does not repeat at this lag over the power that does.
    fn cost(&self, peak: &Peak) -> f32 {
        let bias = if self.continues(peak) { CONTINUITY_BIAS } else { 1.0 };
        bias * (1.0 - peak.correlation + COST_FLOOR) / peak.correlation
    }

    /// How far short of 1 a peak's correlation may fall, for the sound to be voiced.
    fn tolerance(&self, peak: &Peak, power: f32) -> f32 {
        let scale = |value: f32, [from, to]: [f32; 2]| {
            1.0 - TOLERANCE_CUT * within((value - from) / (to - from), 0.0, 1.0)
        };
        let if_loud = if self.continues(peak) {
            1.0 - HOLD_CORRELATION
        } else {
            (1.0 - ONSET_CORRELATION) * scale(peak.lag / self.rate, RUMBLE_SECONDS)
        };
        if_loud * scale(10.0 * (self.recent_power / power).log10(), FAINT_DB)
    }

    fn continues(&self, peak: &Peak) -> bool {
        self.pitch.voiced && (peak.lag * self.pitch.hz / self.rate - 1.0).abs() < CONTINUITY_RATIO
    }
}

/// A short period, measured again across several: that divides the error of interpolation.
fn refined(lag: f32, peaks: &[Peak]) -> f32 {
    const EXACT_ENOUGH_LAG: f32 = 60.0;
    let periods = (EXACT_ENOUGH_LAG / lag).ceil();
    let multiple = peaks.iter().find(|peak| (peak.lag - periods * lag).abs() < 1.0);
    multiple.map_or(lag, |peak| peak.lag / periods)
}
