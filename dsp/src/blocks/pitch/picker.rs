//! Which correlation peak is the period, and whether there is one at all.

use super::Pitch;
use super::correlator::LAGS;

/// The range that is searched: 70 to 1100 Hz, with room for vibrato at either end.
const LOWEST_HZ: f32 = 62.0;
const HIGHEST_HZ: f32 = 1250.0;
/// The most peaks that are weighed: every multiple of the shortest period, and a few more.
const MAX_PEAKS: usize = 32;

/// Differences in likeness smaller than this come from vibrato and interpolation, and decide nothing.
const DOUBT_FLOOR: f32 = 0.02;
/// Every multiple of a period is a peak too, so the shortest wins if it is no more than this much in doubt
/// beside the best.
const SHORTEST_FAVOUR: f32 = 2.0;
/// The peak that carries on the current note has its doubt scaled by this.
const CONTINUITY_FAVOUR: f32 = 0.6;
/// How far a period can move in one hop and still carry on the note.
const CONTINUITY_RATIO: f32 = 0.06;

/// The likeness at which a pitch begins, and that at which one that carries on ends.
const ONSET_LIKENESS: f32 = 0.75;
const HOLD_LIKENESS: f32 = 0.5;
/// −75 dB: under this there is only hum and hiss.
const SILENT_POWER: f32 = 3e-8;

#[derive(Clone, Copy, Default)]
struct Peak {
    lag: f32,
    likeness: f32,
}

impl Peak {
    /// The top of the parabola through a local maximum and its neighbours.
    fn at(lag: usize, [before, top, after]: [f32; 3]) -> Self {
        let offset = 0.5 * (after - before) / ((top - before) + (top - after));
        Self { lag: lag as f32 + offset, likeness: (top + 0.25 * (after - before) * offset).min(1.0) }
    }
}

pub(super) struct Picker {
    band_rate: f32,
    pitch: Pitch,
}

impl Picker {
    pub(super) fn new(band_rate: f32) -> Self {
        Self { band_rate, pitch: Pitch::UNHEARD }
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

        let needed = |peak: &Peak| if self.carries_on(peak) { HOLD_LIKENESS } else { ONSET_LIKENESS };
        let voiced = chosen.filter(|peak| peak.likeness > needed(peak));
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
        let last = ((self.band_rate / LOWEST_HZ) as usize).min(LAGS - 2);
        let mut count = 0;
        for lag in first..=last {
            let around @ [before, top, after] = [likeness[lag - 1], likeness[lag], likeness[lag + 1]];
            if top > 0.5 * HOLD_LIKENESS && top > before && top >= after && count < MAX_PEAKS {
                peaks[count] = Peak::at(lag, around);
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
