//! The spectral envelopes: one through the harmonics, as in SEEVOC (Paul, "The spectral envelope estimation
//! vocoder", 1981), and one through the noise between them. The constants are tuned.

use fearless_simd::Simd;
use realfft::RealFftPlanner;

use super::curve::{Curve, Knot};
use super::layout::Layout;
use super::spacing::HarmonicSpacing;
use super::stft::{LONG, MIDDLE, Stft, Stfts};

/// A harmonic is the strongest peak within this many spacings, which is further than the noise halfway
/// to the next one, and not as far as the next one itself.
const RADIUS: f32 = 0.6;
/// In the STFT's bins: enough for the widest spacing.
const MAX_RADIUS: usize = 48;
/// What lies under the first peak within 30 dB of the strongest is rumble, or the bass of a mix.
const RUMBLE: f32 = 1e-3;
/// The noise is measured this far along the way from one harmonic to the next.
const BETWEEN: [f32; 2] = [0.35, 0.65];
/// A reading of noise is random, so its curve moves only this fraction as fast as the harmonics'.
const NOISE_SMOOTHING: f32 = 0.4;
/// The least share of the way to a new frame's envelope that the curve moves in a hop.
const MIN_SMOOTHING: f32 = 0.3;

pub(super) struct Envelope {
    /// Both curves are relative to [`Self::strongest`].
    pub harmonic: Curve,
    pub noise: Curve,
    /// The strongest harmonic's power, or 0 if the last frame had no envelope.
    pub strongest: f32,
    pub harmonics: Vec<Knot>,
    /// All that lies under the first harmonic. It is left out of the curves, but counts in the loudness.
    pub bass: Knot,
    pub bin_hz: f32,
    gaps: Vec<Knot>,
    /// The strongest peak near each of the STFT's bins, and room to work it out.
    local_maxima: [Vec<f32>; 2],
    spacing: HarmonicSpacing,
}

impl Envelope {
    pub(super) fn new(layout: &Layout, stft: &Stft, planner: &mut RealFftPlanner<f32>) -> Self {
        Self {
            harmonic: Curve::new(layout.audible_bins),
            noise: Curve::new(layout.audible_bins),
            strongest: 0.0,
            harmonics: Vec::with_capacity(layout.audible_bins),
            bass: Knot { frequency: 0.0, power: 0.0 },
            bin_hz: layout.bin_hz,
            gaps: Vec::with_capacity(layout.audible_bins),
            local_maxima: [(); 2].map(|()| vec![0.0; stft.at(0).loudness.len() + 2 * MAX_RADIUS]),
            spacing: HarmonicSpacing::new(layout.bin_hz * stft.stride as f32, planner),
        }
    }

    /// Forgets the past, so that the next frame's envelope is taken as it is.
    pub(super) fn reset(&mut self) {
        self.strongest = 0.0;
        self.spacing.reset();
    }

    #[inline(always)]
    pub(super) fn follow<S: Simd>(&mut self, simd: S, stfts: &Stfts) {
        let stft = &stfts[MIDDLE];
        let spacing = self.spacing.follow(&stft.at(0).loudness) / (self.bin_hz * stft.stride as f32);
        self.find_harmonics(stft, spacing);
        self.measure_gaps(stfts);

        // Frames count by their power, so an attack has its own envelope at once.
        let strongest = self.harmonics.iter().map(|knot| knot.power).fold(0.0, f32::max);
        if strongest > 0.0 {
            let smoothing = (strongest / (strongest + self.strongest)).max(MIN_SMOOTHING);
            self.harmonic.approach(simd, &self.harmonics, strongest, smoothing);
            self.noise.approach(
                simd,
                &self.gaps,
                strongest,
                smoothing * smoothing.powi(4).max(NOISE_SMOOTHING),
            );
        }
        self.strongest = strongest;
    }

    /// `spacing` is in the STFT's bins.
    #[inline(always)]
    fn find_harmonics(&mut self, stft: &Stft, spacing: f32) {
        let (power, peaks) = (&stft.at(0).power, stft.peaks.bins());
        let (radius, reach) = (((RADIUS * spacing) as usize).min(MAX_RADIUS), (0.5 * spacing) as usize);
        let rumble = RUMBLE * self.find_local_maxima(stft, radius);

        self.harmonics.clear();
        for peak in peaks.iter().map(|&peak| peak as usize) {
            let is_rumble = self.harmonics.is_empty() && (peak <= radius || power[peak] < rumble);
            if is_rumble || power[peak] < self.local_maxima[0][peak] {
                continue;
            }
            let start = peak.saturating_sub(reach);
            let knot = Knot::of(stft, start..power.len().min(peak + reach + 1));
            if self.harmonics.is_empty() {
                self.bass = Knot::of(stft, 0..start.max(1));
            }
            if self.harmonics.last().is_none_or(|below| knot.frequency > below.frequency + 1.0) {
                self.harmonics.push(knot);
            }
        }
    }

    /// Finds the strongest peak within `radius` of each bin, and gives the strongest of all.
    #[inline(always)]
    fn find_local_maxima(&mut self, stft: &Stft, radius: usize) -> f32 {
        let ([from, to], mut strongest) = (&mut self.local_maxima, 0.0_f32);
        from.fill(0.0);
        to.fill(0.0);
        for &peak in stft.peaks.bins() {
            let power = stft.at(0).power[peak as usize];
            from[peak as usize + radius] = power;
            strongest = strongest.max(power);
        }
        // Each pass doubles the stretch.
        let mut stretch = 1;
        while stretch <= 2 * radius {
            let step = stretch.min(2 * radius + 1 - stretch);
            for (maximum, (here, further)) in to.iter_mut().zip(from.iter().zip(&from[step..])) {
                *maximum = here.max(*further);
            }
            std::mem::swap(from, to);
            stretch += step;
        }
        strongest
    }

    /// Steady harmonics spill less into the gaps of the long STFT, and moving ones into those of the middle
    /// one, so the lower reading is the truer.
    #[inline(always)]
    fn measure_gaps(&mut self, stfts: &Stfts) {
        let mut below = 0.0;
        self.gaps.clear();
        for &Knot { frequency: above, .. } in &self.harmonics {
            let read = |stft: &Stft| {
                let bin =
                    |along: f32| ((below + along * (above - below)) / stft.stride as f32 + 0.5) as usize;
                let between = &stft.at(0).power[bin(BETWEEN[0])..=bin(BETWEEN[1])];
                between.iter().sum::<f32>() / between.len() as f32
            };
            let power = read(&stfts[LONG]).min(read(&stfts[MIDDLE]));
            self.gaps.push(Knot { frequency: 0.5 * (below + above), power });
            below = above;
        }
    }
}
