//! The peaks of the NCCF, placed between its samples.

use super::nccf::LAGS;

/// Half of the eight-point Lagrange filter for a place halfway between two samples.
const HALFWAY: [f32; 4] = [1225.0 / 2048.0, -245.0 / 2048.0, 49.0 / 2048.0, -5.0 / 2048.0];
/// The longest lag that the filter has room for: a period of 51.3 Hz at 12 kHz.
pub(super) const LAST_LAG: usize = LAGS - 2 - HALFWAY.len();
/// Noise reaches this in most windows.
const LEAST_CORRELATION: f32 = 0.2;

#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub lag: f32,
    pub correlation: f32,
}

impl Peak {
    /// The peak at a whole lag, if there is one.
    #[inline(always)]
    pub(super) fn at(lag: usize, correlation: &[f32; LAGS]) -> Option<Self> {
        let [before, top, after] = [correlation[lag - 1], correlation[lag], correlation[lag + 1]];
        let is_peak = (top > LEAST_CORRELATION) & (top > before) & (top >= after);
        is_peak.then(|| Self::interpolated(lag, correlation))
    }

    /// The peak that is reached by going uphill from a lag.
    pub(super) fn uphill_from(lag: f32, correlation: &[f32; LAGS]) -> Option<Self> {
        let mut lag = ((lag + 0.5) as usize).clamp(2, LAST_LAG);
        while lag < LAST_LAG && correlation[lag + 1] > correlation[lag] {
            lag += 1;
        }
        while lag > 2 && correlation[lag - 1] >= correlation[lag] {
            lag -= 1;
        }
        Self::at(lag, correlation)
    }

    /// The top of a parabola through points half a lag apart. Whole lags are too coarse for a strong high
    /// harmonic, and would favour whichever multiple of the period fell on one.
    fn interpolated(lag: usize, correlation: &[f32; LAGS]) -> Self {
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
