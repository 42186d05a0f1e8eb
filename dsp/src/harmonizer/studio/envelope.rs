//! The spectral envelopes: one through the harmonics, and one through the breath between them.

use fearless_simd::Simd;
use realfft::RealFftPlanner;

use super::curve::{Curve, Knot};
use super::layout::Layout;
use super::spacing::Spacing;
use super::view::{LONG, MIDDLE, View, Views};

/// A harmonic is the strongest peak within this many spacings, which is further than the noise halfway
/// to the next one, and not as far as the next one itself.
const DOMINION: f32 = 0.6;
/// In the view's bins: enough for the widest spacing.
const MAX_DOMINION: usize = 48;
/// What lies under the first peak within 30 dB of the strongest is rumble, or the bass of a mix.
const RUMBLE: f32 = 1e-3;
/// The breath is measured this far along the way from one harmonic to the next.
const BETWEEN: [f32; 2] = [0.35, 0.65];
/// The breath is a random reading, so its curve moves at this fraction of the harmonics' pace.
const BREATH_PACE: f32 = 0.4;
const SLOWEST_PACE: f32 = 0.3;

pub(super) struct Envelope {
    /// Both curves are relative to [`Self::strongest`].
    pub harmonic: Curve,
    pub breath: Curve,
    /// The strongest harmonic's power, or 0 if the last frame had no envelope.
    pub strongest: f32,
    pub harmonics: Vec<Knot>,
    /// All that lies under the first harmonic. It has no say in the curves, but counts in the loudness.
    pub bass: Knot,
    pub bin_hz: f32,
    breaths: Vec<Knot>,
    /// The strongest peak near each of the view's bins, and room to work it out.
    rivals: [Vec<f32>; 2],
    spacing: Spacing,
}

impl Envelope {
    pub(super) fn new(layout: &Layout, view: &View, planner: &mut RealFftPlanner<f32>) -> Self {
        Self {
            harmonic: Curve::new(layout.audible_bins),
            breath: Curve::new(layout.audible_bins),
            strongest: 0.0,
            harmonics: Vec::with_capacity(layout.audible_bins),
            bass: Knot { frequency: 0.0, power: 0.0 },
            bin_hz: layout.bin_hz,
            breaths: Vec::with_capacity(layout.audible_bins),
            rivals: [(); 2].map(|()| vec![0.0; view.at(0).loudness.len() + 2 * MAX_DOMINION]),
            spacing: Spacing::new(layout.bin_hz * view.stride as f32, planner),
        }
    }

    /// Forgets the past, so that the next frame's envelope is taken as it is.
    pub(super) fn reset(&mut self) {
        self.strongest = 0.0;
        self.spacing.reset();
    }

    #[inline(always)]
    pub(super) fn follow<S: Simd>(&mut self, simd: S, views: &Views) {
        let view = &views[MIDDLE];
        let spacing = self.spacing.follow(&view.at(0).loudness) / (self.bin_hz * view.stride as f32);
        self.find_harmonics(view, spacing);
        self.find_breaths(views);

        // Frames count by their power, so an attack has its own envelope at once.
        let strongest = self.harmonics.iter().map(|knot| knot.power).fold(0.0, f32::max);
        if strongest > 0.0 {
            let pace = (strongest / (strongest + self.strongest)).max(SLOWEST_PACE);
            self.harmonic.approach(simd, &self.harmonics, strongest, pace);
            self.breath.approach(simd, &self.breaths, strongest, pace * pace.powi(4).max(BREATH_PACE));
        }
        self.strongest = strongest;
    }

    /// `spacing` is in the view's bins.
    #[inline(always)]
    fn find_harmonics(&mut self, view: &View, spacing: f32) {
        let (power, peaks) = (&view.at(0).power, view.peaks.bins());
        let (dominion, reach) = (((DOMINION * spacing) as usize).min(MAX_DOMINION), (0.5 * spacing) as usize);
        let rumble = RUMBLE * self.find_rivals(view, dominion);

        self.harmonics.clear();
        for peak in peaks.iter().map(|&peak| peak as usize) {
            let is_rumble = self.harmonics.is_empty() && (peak <= dominion || power[peak] < rumble);
            if is_rumble || power[peak] < self.rivals[0][peak] {
                continue;
            }
            let start = peak.saturating_sub(reach);
            let knot = Knot::of(view, start..power.len().min(peak + reach + 1));
            if self.harmonics.is_empty() {
                self.bass = Knot::of(view, 0..start.max(1));
            }
            if self.harmonics.last().is_none_or(|below| knot.frequency > below.frequency + 1.0) {
                self.harmonics.push(knot);
            }
        }
    }

    /// Finds the strongest peak within `dominion` of each bin, and gives the strongest of all.
    #[inline(always)]
    fn find_rivals(&mut self, view: &View, dominion: usize) -> f32 {
        let ([from, to], mut strongest) = (&mut self.rivals, 0.0_f32);
        from.fill(0.0);
        to.fill(0.0);
        for &peak in view.peaks.bins() {
            let power = view.at(0).power[peak as usize];
            from[peak as usize + dominion] = power;
            strongest = strongest.max(power);
        }
        // Each pass doubles the stretch.
        let mut stretch = 1;
        while stretch <= 2 * dominion {
            let step = stretch.min(2 * dominion + 1 - stretch);
            for (rival, (here, further)) in to.iter_mut().zip(from.iter().zip(&from[step..])) {
                *rival = here.max(*further);
            }
            std::mem::swap(from, to);
            stretch += step;
        }
        strongest
    }

    /// Steady harmonics spill less into the gaps of the long view, and moving ones into those of the middle
    /// view, so the lower reading is the truer.
    #[inline(always)]
    fn find_breaths(&mut self, views: &Views) {
        let mut below = 0.0;
        self.breaths.clear();
        for &Knot { frequency: above, .. } in &self.harmonics {
            let read = |view: &View| {
                let bin =
                    |along: f32| ((below + along * (above - below)) / view.stride as f32 + 0.5) as usize;
                let between = &view.at(0).power[bin(BETWEEN[0])..=bin(BETWEEN[1])];
                between.iter().sum::<f32>() / between.len() as f32
            };
            let power = read(&views[LONG]).min(read(&views[MIDDLE]));
            self.breaths.push(Knot { frequency: 0.5 * (below + above), power });
            below = above;
        }
    }
}
