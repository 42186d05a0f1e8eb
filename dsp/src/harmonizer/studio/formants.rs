//! The gain that takes a partial from the envelope's height where it was to the height where it lands.

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};

use super::curve::{amplitude, height};
use super::envelope::Envelope;
use super::lanes::{LANES, gather};

/// No partial is lifted by more than 18 dB, or the noise in a gap would be heard as a note.
const MAX_LIFT: f32 = 1.296;
/// Above 4 kHz, though, a voice falls off a cliff, and a lower voice must make its top formants from
/// what lies beyond. The limit there rises to 50 dB, for as long as the result stays 30 dB down.
const CLIFF_HZ: [f32; 2] = [3000.0, 5000.0];
const MAX_CLIFF_LIFT: f32 = 2.054;
const MAX_CLIFF_HEIGHT: f32 = 0.649;
/// Restoring the loudness lifts everything, so it may add only 6 dB.
const MAX_RESTORING_POWER: f32 = 4.0;
/// A region 6 dB under the harmonics' envelope is still a partial, and one 15 dB under it is breath.
const PARTIAL_HEIGHT: f32 = 0.917;
const BREATH_HEIGHT: f32 = 0.806;
/// Breath may gain this much on the harmonics around it: 12 dB.
const MAX_BREATH_GAIN: f32 = 4.0;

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
            let lift = bare.lift(gather(simd, knots, |knot| knot.frequency));
            before += power;
            after += power * lift * lift;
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
        let lift = self.lift(frequency);
        (lift * lift * self.restoring_power + self.uncorrected_power).sqrt()
    }

    /// The gains of regions. Breath follows its own envelope, so the voice stays as breathy as it was.
    #[inline(always)]
    pub(super) fn gain<S: Simd>(&self, frequency: f32x8<S>, breathiness: f32x8<S>) -> f32x8<S> {
        let (partial, curve) = (self.partial_gain(frequency), &self.envelope.breath);
        if self.warp == 1.0 {
            return partial;
        }
        let breath = amplitude(curve.at(frequency * self.warp) / curve.at(frequency));
        partial + (breath.min(partial * MAX_BREATH_GAIN) - partial) * breathiness
    }

    #[inline(always)]
    fn lift<S: Simd>(&self, frequency: f32x8<S>) -> f32x8<S> {
        let curve = &self.envelope.harmonic;
        let (from, to) = (curve.at(frequency), curve.at(frequency * self.warp));
        let over_cliff = (frequency * self.envelope.bin_hz - CLIFF_HZ[0]) / (CLIFF_HZ[1] - CLIFF_HZ[0]);
        let cliff_lift = over_cliff.min(1.0) * (MAX_CLIFF_LIFT - MAX_LIFT) + MAX_LIFT;
        let highest = (from * MAX_LIFT).max((from * cliff_lift).min(MAX_CLIFF_HEIGHT));
        amplitude(to.min(highest) / from)
    }
}

/// From 0 for a region that is a partial to 1 for one that is the breath between partials.
#[inline(always)]
pub(super) fn breathiness<S: Simd>(envelope: &Envelope, frequency: f32x8<S>, power: f32x8<S>) -> f32x8<S> {
    let height = height(power / envelope.strongest) / envelope.harmonic.at(frequency);
    ((height - PARTIAL_HEIGHT) / (BREATH_HEIGHT - PARTIAL_HEIGHT)).max(0.0).min(1.0)
}
