//! The gain that takes a partial from the envelope's height where it was to the height where it lands.

use super::envelope::{Envelope, amplitude, height};

/// No partial is lifted by more than 18 dB, or the noise in a gap would be heard as a note.
const MAX_LIFT: f32 = 1.296;
/// Above 4 kHz, though, a voice falls off a cliff, and a lower voice must make its top formants from
/// what lies beyond. The limit there rises to 50 dB, for as long as the result stays 30 dB down.
const CLIFF_HZ: [f32; 2] = [3000.0, 5000.0];
const MAX_CLIFF_LIFT: f32 = 2.054;
const MAX_CLIFF_HEIGHT: f32 = 0.649;
/// Restoring the loudness lifts everything, so it may add only 9 dB.
const MAX_RESTORING_POWER: f32 = 8.0;
/// A region 12 dB under the harmonics' envelope is still a partial, and one 22 dB under it is breath.
const PARTIAL_HEIGHT: f32 = 0.841;
const BREATH_HEIGHT: f32 = 0.729;
/// Breath may gain this much on the harmonics around it: 12 dB.
const MAX_BREATH_GAIN: f32 = 4.0;

/// One voice's formant correction for one frame.
pub(super) struct Formants<'a> {
    envelope: &'a Envelope,
    /// A partial at f takes the envelope's height at f times this.
    warp: f32,
    /// Keep the frame's loudness: every power gain is multiplied by the first, and the second is added.
    restoring_power: f32,
    uncorrected_power: f32,
}

impl<'a> Formants<'a> {
    /// `None` if there is nothing to correct.
    #[inline(always)]
    pub(super) fn new(envelope: &'a Envelope, warp: f32) -> Option<Self> {
        if warp == 1.0 || envelope.strongest == 0.0 {
            return None;
        }
        let bare = Self { envelope, warp, restoring_power: 1.0, uncorrected_power: 0.0 };
        let (mut before, mut after) = (0.0, 0.0);
        for knot in &envelope.harmonics {
            before += knot.power;
            after += knot.power * bare.lift(knot.frequency).powi(2);
        }
        // A lone partial may land where the envelope is empty. It is then left as loud as it was.
        let restoring_power = (before / after).min(MAX_RESTORING_POWER);
        let uncorrected_power = (1.0 - restoring_power * after / before).max(0.0);
        let uncorrected_power = if restoring_power < MAX_RESTORING_POWER { 0.0 } else { uncorrected_power };
        Some(Self { restoring_power, uncorrected_power, ..bare })
    }

    /// The gain of a partial at a frequency in bins.
    #[inline(always)]
    pub(super) fn partial_gain(&self, frequency: f32) -> f32 {
        (self.restoring_power * self.lift(frequency).powi(2) + self.uncorrected_power).sqrt()
    }

    /// The gain of a region. Breath follows its own envelope, so the voice stays as breathy as it was.
    #[inline(always)]
    pub(super) fn gain(&self, frequency: f32, breathiness: f32) -> f32 {
        let (partial, curve) = (self.partial_gain(frequency), &self.envelope.breath);
        let breath = amplitude(curve.at(frequency * self.warp) / curve.at(frequency));
        partial + (breath.min(MAX_BREATH_GAIN * partial) - partial) * breathiness
    }

    #[inline(always)]
    fn lift(&self, frequency: f32) -> f32 {
        let curve = &self.envelope.harmonic;
        let (from, to) = (curve.at(frequency), curve.at(frequency * self.warp));
        let over_cliff =
            (frequency * self.envelope.bin_hz - CLIFF_HZ[0]) * (1.0 / (CLIFF_HZ[1] - CLIFF_HZ[0]));
        let cliff_lift = MAX_LIFT + (MAX_CLIFF_LIFT - MAX_LIFT) * over_cliff.min(1.0);
        let highest = (from * MAX_LIFT).max((from * cliff_lift).min(MAX_CLIFF_HEIGHT));
        amplitude(to.min(highest) / from)
    }
}

/// From 0 for a region that is a partial to 1 for one that is the breath between partials.
#[inline(always)]
pub(super) fn breathiness(envelope: &Envelope, frequency: f32, power: f32) -> f32 {
    let height = height(power / envelope.strongest) / envelope.harmonic.at(frequency);
    ((PARTIAL_HEIGHT - height) / (PARTIAL_HEIGHT - BREATH_HEIGHT)).clamp(0.0, 1.0)
}
