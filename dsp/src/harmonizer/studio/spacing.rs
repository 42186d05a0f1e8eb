//! The spacing of the harmonics, which is how much detail the spectral envelope may have.
//!
//! Evenly spaced partials give a peak at their period in the root cepstrum (Lim, "Spectral root homomorphic
//! deconvolution system", 1979). This need not be as reliable as a pitch tracker: too wide a spacing only smooths
//! the envelope. The thresholds are tuned.

use std::f32::consts::FRAC_PI_2;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner};

/// The cepstrum is taken from this many bins: up to 5 kHz.
const BINS: usize = 256;
const LAGS: usize = 4 * BINS;
const LOWEST_HZ: f32 = 65.0;
const HIGHEST_HZ: f32 = 1150.0;
/// Up to this, a little over G6, a peak may also come from the distance between two formants. It counts only if
/// there is another at twice its period.
const TOP_HZ: f32 = 1700.0;
/// No formant is narrower than this, so no finer detail is wanted.
const FINEST_HZ: f32 = 100.0;
/// For noise and chords, which have no one spacing.
const UNPITCHED_HZ: f32 = 300.0;
/// A pitched sound's peak is at least this share of the value at lag 0.
const MIN_PEAK: f32 = 0.15;
/// The shortest period that is this near the best wins, since half the true spacing is the harmful error.
const NEAR_BEST: f32 = 0.6;
/// How much of the way to each new estimate the spacing moves in a hop.
const SMOOTHING: f32 = 0.3;

pub(super) struct HarmonicSpacing {
    hz: f32,
    /// Whether the last spectrum had evenly spaced partials.
    pub is_pitched: bool,
    /// A period of one lag is a spacing of this.
    lag_hz: f32,
    taper: Vec<f32>,
    fft: Arc<dyn ComplexToReal<f32>>,
    tapered: Vec<Complex32>,
    cepstrum: Vec<f32>,
    scratch: Vec<Complex32>,
}

impl HarmonicSpacing {
    pub(super) fn new(bin_hz: f32) -> Self {
        let fft = RealFftPlanner::new().plan_fft_inverse(LAGS);
        Self {
            hz: UNPITCHED_HZ,
            is_pitched: false,
            lag_hz: bin_hz * LAGS as f32,
            taper: (0..BINS).map(|bin| (FRAC_PI_2 * bin as f32 / BINS as f32).cos().powi(2)).collect(),
            tapered: fft.make_input_vec(),
            cepstrum: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
        }
    }

    pub(super) fn reset(&mut self) {
        self.hz = UNPITCHED_HZ;
    }

    /// Takes the next spectrum, and gives the spacing in Hz.
    #[inline(always)]
    pub(super) fn follow(&mut self, loudness: &[f32]) -> f32 {
        self.tapered.fill(Complex32::ZERO);
        for ((tapered, loudness), taper) in self.tapered.iter_mut().zip(loudness).zip(&self.taper) {
            tapered.re = loudness * taper;
        }
        let fitted = self.fft.process_with_scratch(&mut self.tapered, &mut self.cepstrum, &mut self.scratch);
        debug_assert!(fitted.is_ok());

        let period = self.period();
        self.is_pitched = period.is_some();
        let measured_hz = period.map_or(UNPITCHED_HZ, |lag| (self.lag_hz / lag as f32).max(FINEST_HZ));
        self.hz *= (measured_hz / self.hz).powf(SMOOTHING);
        self.hz
    }

    fn period(&self) -> Option<usize> {
        let cepstrum = &self.cepstrum;
        let lag_of = |hz: f32| ((self.lag_hz / hz) as usize).max(1);
        let peaks = |high_hz: f32, low_hz: f32| {
            (lag_of(high_hz)..lag_of(low_hz))
                .filter(|&lag| cepstrum[lag] > cepstrum[lag - 1].max(cepstrum[lag + 1]))
        };
        let best = peaks(HIGHEST_HZ, LOWEST_HZ).map(|lag| cepstrum[lag]).fold(0.0, f32::max);
        let is_high = |lag: &usize| best > MIN_PEAK * cepstrum[0] && cepstrum[*lag] > NEAR_BEST * best;
        let first = peaks(HIGHEST_HZ, LOWEST_HZ).find(is_high)?;
        Some(
            peaks(TOP_HZ, HIGHEST_HZ)
                .filter(is_high)
                .find(|lag| first.abs_diff(2 * lag) <= 1)
                .unwrap_or(first),
        )
    }
}
