//! Which correlation peak is the period, and whether there is one at all.

use super::Pitch;
use super::correlator::LAGS;
use crate::blocks::units::within;

/// The range that is searched: 70 to 1100 Hz, with room for vibrato at either end.
const LOWEST_HZ: f32 = 62.0;
const HIGHEST_HZ: f32 = 1250.0;
/// The most peaks that are weighed: every multiple of the shortest period, and a few more.
const MAX_PEAKS: usize = 32;

/// Differences in likeness smaller than this come from vibrato and interpolation, and decide nothing.
const DOUBT_FLOOR: f32 = 0.02;
/// Every multiple of a period is a peak too, so the shortest wins if it is no more than this much in doubt
/// beside the best.
const SHORTEST_FAVOUR: f32 = 2.4;
/// The peak that carries on the current note has its doubt scaled by this.
const CONTINUITY_FAVOUR: f32 = 0.6;
/// How far a period can move in one hop and still carry on the note.
const CONTINUITY_RATIO: f32 = 0.1;

/// The likeness at which a pitch begins, and that at which one that carries on ends.
const ONSET_LIKENESS: f32 = 0.72;
const HOLD_LIKENESS: f32 = 0.42;
/// Rumble resembles itself by chance at long lags, so from the first of these periods to the second a pitch
/// needs more to begin.
const RUMBLE_SECONDS: [f32; 2] = [0.008, 0.014];
/// So does a sound from the first to the second of these under the singing: it is breath, or the room.
const FAINT_DB: [f32; 2] = [20.0, 32.0];
/// The share of its tolerance that each of those two can take from a peak.
const SUSPICION: f32 = 0.6;
/// For each hop: about 4 dB a second.
const RECENT_POWER_FADE: f32 = 0.998;
/// −75 dB: under this there is only hum and hiss.
const SILENT_POWER: f32 = 3e-8;

/// Half of the eight-point Lagrange filter for a place halfway between two samples.
const HALFWAY: [f32; 4] = [1225.0 / 2048.0, -245.0 / 2048.0, 49.0 / 2048.0, -5.0 / 2048.0];

#[derive(Clone, Copy, Default)]
struct Peak {
    lag: f32,
    likeness: f32,
}

impl Peak {
    /// The top of a local maximum: a parabola through points half a lag apart. Whole lags are too coarse
    /// for a strong high harmonic, and would favour whichever multiple of the period fell on one.
    fn at(lag: usize, likeness: &[f32; LAGS]) -> Self {
        let halfway_after = |lag: usize| -> f32 {
            let pair = |k: usize| likeness[lag.abs_diff(k)] + likeness[lag + 1 + k];
            HALFWAY.iter().enumerate().map(|(k, weight)| weight * pair(k)).sum()
        };
        let (before, top, after) = (halfway_after(lag - 1), likeness[lag], halfway_after(lag));
        let bend = ((top - before) + (top - after)).max(f32::EPSILON);
        let offset = (0.5 * (after - before) / bend).clamp(-1.5, 1.5);
        let likeness = top + 0.25 * (after - before) * offset;
        Self { lag: lag as f32 + 0.5 * offset, likeness: likeness.min(1.0) }
    }
}

pub(super) struct Picker {
    band_rate: f32,
    pitch: Pitch,
    /// The power of the loudest voiced moment, fading.
    recent_power: f32,
}

impl Picker {
    pub(super) fn new(band_rate: f32) -> Self {
        Self { band_rate, pitch: Pitch::UNHEARD, recent_power: SILENT_POWER }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::new(self.band_rate);
    }

    pub(super) fn latest(&self) -> Pitch {
        self.pitch
    }

    pub(super) fn pick(&mut self, likeness: &[f32; LAGS], power: f32) {
        let mut peaks = [Peak::default(); MAX_PEAKS];
        let count = if power > SILENT_POWER { self.find_peaks(likeness, &mut peaks) } else { 0 };
        let peaks = &peaks[..count];
        let least_doubt = peaks.iter().map(|peak| self.doubt(peak)).fold(f32::INFINITY, f32::min);
        let chosen = peaks.iter().find(|peak| self.doubt(peak) <= SHORTEST_FAVOUR * least_doubt);

        let voiced = chosen.filter(|peak| 1.0 - peak.likeness < self.tolerance(peak, power));
        let voiced_power = if voiced.is_some() { power } else { SILENT_POWER };
        self.recent_power = (self.recent_power * RECENT_POWER_FADE).max(voiced_power);
        self.pitch = Pitch {
            hz: voiced.map_or(self.pitch.hz, |peak| self.band_rate / sharpened(peak.lag, peaks)),
            voiced: voiced.is_some(),
            clarity: chosen.map_or(0.0, |peak| peak.likeness),
        };
    }

    /// The peaks in range that come after the correlation has first gone negative, shortest first.
    fn find_peaks(&self, likeness: &[f32; LAGS], peaks: &mut [Peak; MAX_PEAKS]) -> usize {
        let trough = likeness.iter().position(|&value| value < 0.0).unwrap_or(LAGS);
        let first = trough.max((self.band_rate / HIGHEST_HZ) as usize).max(1);
        let last = ((self.band_rate / LOWEST_HZ) as usize).min(LAGS - 1 - HALFWAY.len());
        let mut count = 0;
        for lag in first..=last {
            let [before, top, after] = [likeness[lag - 1], likeness[lag], likeness[lag + 1]];
            if top > 0.5 * HOLD_LIKENESS && top > before && top >= after && count < MAX_PEAKS {
                peaks[count] = Peak::at(lag, likeness);
                count += 1;
            }
        }
        count
    }

    /// The power that does not repeat at this lag over the power that does.
    fn doubt(&self, peak: &Peak) -> f32 {
        let favour = if self.carries_on(peak) { CONTINUITY_FAVOUR } else { 1.0 };
        favour * (1.0 - peak.likeness + DOUBT_FLOOR) / peak.likeness
    }

    /// How far short of 1 a peak's likeness may fall, for the sound to be voiced.
    fn tolerance(&self, peak: &Peak, power: f32) -> f32 {
        let trust = |value: f32, [from, to]: [f32; 2]| {
            1.0 - SUSPICION * within((value - from) / (to - from), 0.0, 1.0)
        };
        let if_loud = if self.carries_on(peak) {
            1.0 - HOLD_LIKENESS
        } else {
            (1.0 - ONSET_LIKENESS) * trust(peak.lag / self.band_rate, RUMBLE_SECONDS)
        };
        if_loud * trust(10.0 * (self.recent_power / power).log10(), FAINT_DB)
    }

    fn carries_on(&self, peak: &Peak) -> bool {
        self.pitch.voiced && (peak.lag * self.pitch.hz / self.band_rate - 1.0).abs() < CONTINUITY_RATIO
    }
}

/// A short period, measured again across several: that divides the error of interpolation.
fn sharpened(lag: f32, peaks: &[Peak]) -> f32 {
    const EXACT_ENOUGH_LAG: f32 = 40.0;
    let periods = (EXACT_ENOUGH_LAG / lag).ceil();
    let multiple = peaks.iter().find(|peak| (peak.lag - periods * lag).abs() < 1.0);
    multiple.map_or(lag, |peak| peak.lag / periods)
}
