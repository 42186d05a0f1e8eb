//! The spectral envelopes: one through the harmonics, as in SEEVOC (Paul, "The spectral envelope estimation
//! vocoder", 1981), and one through the noise between them. The constants are tuned.

use fearless_simd::Simd;

use super::curve::{Curve, Knot};
use super::layout::Layout;
use super::pairs::Pair;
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
/// The formants lie under this, and only there does the curve get a knot between two harmonics.
const FORMANTS_HZ: f32 = 5000.0;
/// That knot stays within 2 dB over a straight line and 0.4 dB under it. With more, a vibrato modulates the curve.
const MAX_RISE: f32 = 1.56;
const MAX_DIP: f32 = 1.1;
/// Harmonics are evenly spaced if neighbouring distances differ by less than this share.
const EVEN_SPACING: f32 = 0.25;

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
    /// The harmonics, and the knots between them.
    knots: Vec<Knot>,
    gaps: Vec<Knot>,
    /// The strongest peak near each of the STFT's bins, and room to work it out.
    local_maxima: [Vec<f32>; 2],
    spacing: HarmonicSpacing,
}

impl Envelope {
    pub(super) fn new(layout: &Layout, stft: &Stft) -> Self {
        Self {
            harmonic: Curve::new(layout.audible_bins),
            noise: Curve::new(layout.audible_bins),
            strongest: 0.0,
            harmonics: Vec::with_capacity(layout.audible_bins),
            bass: Knot { frequency: 0.0, power: 0.0 },
            bin_hz: layout.bin_hz,
            knots: Vec::with_capacity(2 * layout.audible_bins),
            gaps: Vec::with_capacity(layout.audible_bins),
            local_maxima: [(); 2].map(|()| vec![0.0; stft.at(0).loudness.len() + 2 * MAX_RADIUS]),
            spacing: HarmonicSpacing::new(layout.bin_hz * stft.stride as f32),
        }
    }

    /// Forgets the past, so that the next frame's envelope is taken as it is.
    pub(super) fn reset(&mut self) {
        self.strongest = 0.0;
        self.spacing.reset();
    }

    #[inline(always)]
    pub(super) fn follow<S: Simd>(&mut self, simd: S, stfts: &Stfts, pairs: &[Pair]) {
        let stft = &stfts[MIDDLE];
        let spacing = self.spacing.follow(&stft.at(0).loudness) / (self.bin_hz * stft.stride as f32);
        self.find_harmonics(stft, spacing);
        let spacing = spacing * stft.stride as f32;
        pairs.iter().filter(|pair| pair.is_steady()).for_each(|pair| self.take_pair(pair, spacing));
        self.interpolate(spacing);
        self.measure_gaps(stfts);
        // Both curves fall to nothing where the sound ends.
        if stft.peaks.searched() < stft.at(0).loudness.len() {
            let end = Knot { frequency: (stft.peaks.searched() * stft.stride) as f32, power: 0.0 };
            if self.harmonics.last().is_some_and(|last| last.frequency + 1.0 < end.frequency) {
                self.knots.push(end);
                self.gaps.push(end);
            }
        }

        // Frames count by their power, so an attack has its own envelope at once.
        let strongest = self.harmonics.iter().map(|knot| knot.power).fold(0.0, f32::max);
        if strongest > 0.0 {
            let smoothing = (strongest / (strongest + self.strongest)).max(MIN_SMOOTHING);
            self.harmonic.approach(simd, &self.knots, strongest, smoothing);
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

    /// The peak of a pair beats, and may vanish, while its separated partials do not. So their power makes the knot.
    fn take_pair(&mut self, pair: &Pair, spacing: f32) {
        let knot =
            Knot { frequency: pair.frequencies[pair.stronger()], power: pair.powers[0] + pair.powers[1] };
        let under =
            |offset: f32| self.harmonics.partition_point(|other| other.frequency < knot.frequency + offset);
        let near = under(-RADIUS * spacing)..under(RADIUS * spacing);
        let is_outdone =
            |other: &Knot| other.power > knot.power && !pair.bins.contains(&(other.frequency as usize));
        if near.end > 0 && !self.harmonics[near.clone()].iter().any(is_outdone) {
            self.harmonics.drain(near.clone());
            self.harmonics.insert(near.start, knot);
        }
    }

    /// A straight line would cut off a formant that lies between two harmonics. The inverse power of an
    /// all-pole filter is a polynomial, so a cubic through four of those gives a knot half way.
    #[inline(always)]
    fn interpolate(&mut self, expected_spacing: f32) {
        let count = self.harmonics.partition_point(|knot| knot.frequency * self.bin_hz < FORMANTS_HZ);
        let inverse = |knot: &Knot| knot.power.recip();
        self.knots.clear();
        let mut below = None;
        for three in self.harmonics[..count].windows(3) {
            let ([low, high, above], spacing) =
                ([0, 1, 2].map(|n| inverse(&three[n])), three[1].frequency - three[0].frequency);
            let is_even = |other: f32| (other - spacing).abs() < EVEN_SPACING * spacing;
            let (outer, spacing_below) = below.replace((low, spacing)).unwrap_or((2.0 * low - high, spacing));
            self.knots.push(three[0]);
            let spacings = [expected_spacing, spacing_below, three[2].frequency - three[1].frequency];
            if self.spacing.is_pitched && spacings.into_iter().all(is_even) {
                let (cubic, straight) =
                    ((9.0 * (low + high) - (outer + above)) / 16.0, low.sqrt() * high.sqrt());
                let power = cubic.max(straight / MAX_RISE).min(straight * MAX_DIP).recip();
                self.knots.push(Knot { frequency: three[0].frequency + 0.5 * spacing, power });
            }
        }
        self.knots.extend(&self.harmonics[count.saturating_sub(2)..]);
    }

    /// Finds the strongest peak within `radius` of each bin, and gives the strongest of all.
    #[inline(always)]
    fn find_local_maxima(&mut self, stft: &Stft, radius: usize) -> f32 {
        let ([from, to], mut strongest) = (&mut self.local_maxima, 0.0_f32);
        let length = stft.peaks.searched() + 2 * radius;
        from[..length].fill(0.0);
        to[..length].fill(0.0);
        for &peak in stft.peaks.bins() {
            let power = stft.at(0).power[peak as usize];
            from[peak as usize + radius] = power;
            strongest = strongest.max(power);
        }
        // Each pass doubles the stretch.
        let mut stretch = 1;
        while stretch <= 2 * radius {
            let step = stretch.min(2 * radius + 1 - stretch);
            for (maximum, (here, further)) in to.iter_mut().zip(from.iter().zip(&from[step..length])) {
                *maximum = here.max(*further);
            }
            std::mem::swap(from, to);
            stretch += step;
        }
        strongest
    }

    /// Steady harmonics spill less into the gaps of the long STFT, and moving ones into those of the middle
    /// one, so the lower reading is the nearer to the noise.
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
