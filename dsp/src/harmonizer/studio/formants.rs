//! Formant correction: the gain that takes a partial from the envelope's height where it was to the height where
//! it lands. The limits are tuned in decibels, and d dB is written as a ratio of heights, 10^(d/160).

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};

use super::curve::{amplitude, height};
use super::envelope::Envelope;
use crate::blocks::lanes::{LANES, gather};

/// No partial is boosted by more than 18 dB, or the noise in a gap would be heard as a note.
const MAX_BOOST: f32 = 1.296;
/// Above 4 kHz a voice's spectrum falls steeply, and a downward shift must make the top formants from
/// what lies there. The limit rises to 50 dB, for as long as the result stays 30 dB down.
const TREBLE_HZ: [f32; 2] = [3000.0, 5000.0];
const MAX_TREBLE_BOOST: f32 = 2.054;
const MAX_TREBLE_HEIGHT: f32 = 0.649;
/// Restoring the loudness boosts everything, so it may add only 6 dB.
const MAX_RESTORING_POWER: f32 = 4.0;
/// A region 6 dB under the harmonics' envelope is still a partial, and one 15 dB under it is noise.
const PARTIAL_HEIGHT: f32 = 0.917;
const NOISE_HEIGHT: f32 = 0.806;
/// Noise may gain this much on the harmonics around it: 12 dB.
const MAX_NOISE_GAIN: f32 = 4.0;

/// One voice's formant correction for one frame.
pub(super) struct Formants<'a> {
    envelope: &'a Envelope,
    /// A partial at f takes the envelope's height at f times this. At 1 there is nothing to correct.
    warp: f32,
    /// Keep the frame's loudness: every power gain is multiplied by the first, and the second is added.
    restoring_power: f32,
    uncorrected_power: f32,
}

impl<'a> Formants<'a> {
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, envelope: &'a Envelope, warp: f32) -> Self {
        let bare = Self { envelope, warp, restoring_power: 1.0, uncorrected_power: 0.0 };
        if warp == 1.0 || envelope.strongest == 0.0 {
            return Self { warp: 1.0, ..bare };
        }
        let [mut before, mut after] = [f32x8::splat(simd, 0.0); 2];
        for knots in envelope.harmonics.chunks(LANES).chain([&[envelope.bass][..]]) {
            let power = gather(simd, knots, |knot| knot.power) / envelope.strongest;
            let boost = bare.boost(gather(simd, knots, |knot| knot.frequency));
            before += power;
            after += power * boost * boost;
        }
        let kept = after.as_array().iter().sum::<f32>() / before.as_array().iter().sum::<f32>();
        // A lone partial may land where the envelope is empty. It is then left as loud as it was.
        let uncorrected_power = (1.0 - MAX_RESTORING_POWER * kept).max(0.0);
        Self { restoring_power: kept.recip().min(MAX_RESTORING_POWER), uncorrected_power, ..bare }
    }

    /// The gains of partials, at frequencies in bins.
    #[inline(always)]
    pub(super) fn partial_gain<S: Simd>(&self, frequency: f32x8<S>) -> f32x8<S> {
        if self.warp == 1.0 {
            return f32x8::splat(frequency.simd, 1.0);
        }
        let boost = self.boost(frequency);
        (boost * boost * self.restoring_power + self.uncorrected_power).sqrt()
    }

    /// The gains of regions. Noise follows its own envelope, so the voice stays as breathy as it was.
    #[inline(always)]
    pub(super) fn gain<S: Simd>(&self, frequency: f32x8<S>, noisiness: f32x8<S>) -> f32x8<S> {
        let (partial, curve) = (self.partial_gain(frequency), &self.envelope.noise);
        if self.warp == 1.0 {
            return partial;
        }
        let noise = amplitude(curve.at(frequency * self.warp) / curve.at(frequency));
        partial + (noise.min(partial * MAX_NOISE_GAIN) - partial) * noisiness
    }

    #[inline(always)]
    fn boost<S: Simd>(&self, frequency: f32x8<S>) -> f32x8<S> {
        let curve = &self.envelope.harmonic;
        let (from, to) = (curve.at(frequency), curve.at(frequency * self.warp));
        let into_treble = (frequency * self.envelope.bin_hz - TREBLE_HZ[0]) / (TREBLE_HZ[1] - TREBLE_HZ[0]);
        let treble_boost = into_treble.min(1.0) * (MAX_TREBLE_BOOST - MAX_BOOST) + MAX_BOOST;
        let highest = (from * MAX_BOOST).max((from * treble_boost).min(MAX_TREBLE_HEIGHT));
        amplitude(to.min(highest) / from)
    }
}

/// From 0 for a region that is a partial to 1 for one that is the noise between partials.
#[inline(always)]
pub(super) fn noisiness<S: Simd>(envelope: &Envelope, frequency: f32x8<S>, power: f32x8<S>) -> f32x8<S> {
    let height = height(power / envelope.strongest) / envelope.harmonic.at(frequency);
    ((height - PARTIAL_HEIGHT) / (NOISE_HEIGHT - PARTIAL_HEIGHT)).max(0.0).min(1.0)
}
