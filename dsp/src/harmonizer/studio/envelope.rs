//! The spectral envelopes: one through the harmonics, and one through the breath between them.
//!
//! Heights are the sixteenth root of a power. Like decibels, that makes a formant's slopes nearly straight,
//! but it takes only square roots to get there and squares to get back.

use realfft::RealFftPlanner;

use super::layout::Layout;
use super::peaks::weigh;
use super::spacing::Spacing;
use super::view::View;

/// A curve has a point on every this many bins.
const POINT_BINS: f32 = 4.0;
/// A harmonic is the strongest peak within this many spacings, which is further than the noise halfway
/// to the next one, and not as far as the next one itself.
const DOMINION: f32 = 0.6;
/// What lies under the first peak within 30 dB of the strongest is rumble.
const RUMBLE: f32 = 1e-3;
/// The breath is measured this far along the way from one harmonic to the next.
const BETWEEN: [f32; 2] = [0.35, 0.65];
/// Nothing is more than 130 dB under the strongest harmonic.
const DEPTH: f32 = 1e-13;
/// The breath is a random reading, so its curve moves at this fraction of the harmonics' pace.
const BREATH_PACE: f32 = 0.4;
const SLOWEST_PACE: f32 = 0.3;

/// The height of a power.
#[inline(always)]
pub(super) fn height(power: f32) -> f32 {
    power.sqrt().sqrt().sqrt().sqrt()
}

/// The amplitude ratio of a ratio of heights.
#[inline(always)]
pub(super) fn amplitude(heights: f32) -> f32 {
    heights.powi(8)
}

/// A place that a curve goes through.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    /// In bins.
    pub frequency: f32,
    pub power: f32,
}

pub(super) struct Envelope {
    /// Both curves are relative to [`Self::strongest`].
    pub harmonic: Curve,
    pub breath: Curve,
    /// The strongest harmonic's power, or 0 if the last frame had no envelope.
    pub strongest: f32,
    pub harmonics: Vec<Knot>,
    pub bin_hz: f32,
    breaths: Vec<Knot>,
    spacing: Spacing,
}

impl Envelope {
    pub(super) fn new(layout: &Layout, view: &View, planner: &mut RealFftPlanner<f32>) -> Self {
        let curve = || Curve(vec![1.0; layout.audible_bins / POINT_BINS as usize + 2]);
        Self {
            harmonic: curve(),
            breath: curve(),
            strongest: 0.0,
            harmonics: Vec::with_capacity(layout.audible_bins),
            bin_hz: layout.bin_hz,
            breaths: Vec::with_capacity(layout.audible_bins),
            spacing: Spacing::new(layout.bin_hz * view.stride as f32, planner),
        }
    }

    /// Forgets the past, so that the next frame's envelope is taken as it is.
    pub(super) fn reset(&mut self) {
        self.strongest = 0.0;
        self.spacing.reset();
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, view: &View) {
        let spacing = self.spacing.follow(&view.at(0).loudness) / (self.bin_hz * view.stride as f32);
        self.find_harmonics(view, spacing);
        self.find_breaths(view);

        // Frames count by their power, so an attack has its own envelope at once.
        let strongest = self.harmonics.iter().map(|knot| knot.power).fold(0.0, f32::max);
        if strongest > 0.0 {
            let pace = (strongest / (strongest + self.strongest)).max(SLOWEST_PACE);
            self.harmonic.approach(&self.harmonics, strongest, pace);
            self.breath.approach(&self.breaths, strongest, pace * pace.powi(4).max(BREATH_PACE));
        }
        self.strongest = strongest;
    }

    /// `spacing` is in the view's bins.
    #[inline(always)]
    fn find_harmonics(&mut self, view: &View, spacing: f32) {
        let (power, peaks, stride) = (&view.at(0).power, view.peaks.bins(), view.stride as f32);
        let (dominion, reach) = ((DOMINION * spacing) as u32, (0.5 * spacing) as usize);
        let power_at = |bin: &u32| power[*bin as usize];
        let rumble = RUMBLE * peaks.iter().map(power_at).fold(0.0, f32::max);

        self.harmonics.clear();
        for (index, peak) in peaks.iter().enumerate() {
            let near = |other: &&u32| other.abs_diff(*peak) <= dominion;
            let weaker = |other: &u32| power_at(other) <= power_at(peak);
            let dominates = peaks[..index].iter().rev().take_while(near).all(weaker)
                && peaks[index + 1..].iter().take_while(near).all(weaker);
            let is_rumble = self.harmonics.is_empty() && (*peak <= dominion || power_at(peak) < rumble);
            if !dominates || is_rumble {
                continue;
            }
            let peak = *peak as usize;
            let (total, centre) = weigh(power, peak.saturating_sub(reach)..power.len().min(peak + reach + 1));
            let knot = Knot { frequency: centre * stride, power: total * stride };
            if self.harmonics.last().is_none_or(|below| knot.frequency > below.frequency + 1.0) {
                self.harmonics.push(knot);
            }
        }
    }

    #[inline(always)]
    fn find_breaths(&mut self, view: &View) {
        let (power, mut below) = (&view.at(0).power, 0.0);
        self.breaths.clear();
        for &Knot { frequency: above, .. } in &self.harmonics {
            let bin = |along: f32| ((below + along * (above - below)) / view.stride as f32 + 0.5) as usize;
            let between = &power[bin(BETWEEN[0])..=bin(BETWEEN[1])];
            let power = between.iter().sum::<f32>() / between.len() as f32;
            self.breaths.push(Knot { frequency: 0.5 * (below + above), power });
            below = above;
        }
    }
}

/// Heights along the spectrum.
pub(super) struct Curve(Vec<f32>);

impl Curve {
    /// The height at a frequency in bins.
    #[inline(always)]
    pub(super) fn at(&self, frequency: f32) -> f32 {
        let place = frequency / POINT_BINS;
        let point = (place as u32 as usize).min(self.0.len() - 2);
        let (below, above) = (self.0[point], self.0[point + 1]);
        below + (above - below) * (place - point as f32).min(1.0)
    }

    /// Moves part of the way to the straight lines through the knots, which are level beyond the ends.
    #[inline(always)]
    fn approach(&mut self, knots: &[Knot], strongest: f32, pace: f32) {
        let place_and_height =
            |knot: &Knot| (knot.frequency / POINT_BINS, height(knot.power / strongest + DEPTH));
        let mut corners = knots.iter().map(place_and_height).peekable();
        let (mut from, mut from_height) = (0.0, corners.peek().map_or(1.0, |corner| corner.1));
        let mut point = 0;
        for (to, to_height) in corners {
            let slope = (to_height - from_height) / (to - from);
            while (point as f32) < to && point < self.0.len() {
                let wanted = from_height + slope * (point as f32 - from);
                self.0[point] = self.0[point] * (1.0 - pace) + wanted * pace;
                point += 1;
            }
            (from, from_height) = (to, to_height);
        }
        self.0[point..].iter_mut().for_each(|height| *height = *height * (1.0 - pace) + from_height * pace);
    }
}
