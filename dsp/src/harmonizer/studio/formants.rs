//! Formant correction: the gain that takes a partial from the envelope's height where it was to the height where
//! it lands. The limits are tuned in decibels, and d dB is written as a ratio of heights, 10^(d/160).

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};

use super::curve::{amplitude, height};
use super::envelope::Envelope;
use crate::blocks::lanes::{LANES, Lanes, gather};

/// No partial is boosted by more than 18 dB, or the noise in a gap would be heard as a note.
const MAX_BOOST: f32 = 1.296;
/// Above 4 kHz a voice's spectrum falls steeply, and a downward shift must make the top formants from
/// what lies there. The limit rises to 50 dB, for as long as the result stays 30 dB down.
const TREBLE_HZ: [f32; 2] = [3000.0, 5000.0];
const MAX_TREBLE_BOOST: f32 = 2.054;
const MAX_TREBLE_HEIGHT: f32 = 0.649;
/// Restoring the loudness boosts everything, so it may add only 6 dB.
const MAX_RESTORING_POWER: f32 = 4.0;
/// Voice Formant needs more than these limits: it moves whole slopes, and can take the first formant off the
/// strongest harmonic. So they rise by 4 dB a semitone, up to 28 dB, which as a ratio of heights is the formant
/// ratio itself, up to this.
const MAX_HEADROOM: f32 = 1.5;
/// They rise only as far as a harmonic is more than 22 dB over the noise in one bin beside it. A knot on mere
/// noise reads up to 20 dB over it, since it sums all the bins of one spacing.
const MIN_HARMONIC_HEIGHT: f32 = 1.372;
/// A region 4 dB under the harmonics' envelope is still a partial, and one 11 dB under it is noise.
const PARTIAL_HEIGHT: f32 = 0.95;
const NOISE_HEIGHT: f32 = 0.85;
/// Noise may gain this much on the harmonics around it: 18 dB.
const MAX_NOISE_GAIN: f32 = 8.0;

/// One voice's formant correction for one frame.
pub(super) struct Formants<'a> {
    envelope: &'a Envelope,
    /// A partial at f takes the envelope's height at f times this. At 1 there is nothing to correct.
    warp: f32,
    /// How far the limits may rise, as a ratio of heights.
    max_headroom: f32,
    /// Keep the frame's loudness: every power gain is multiplied by the first, and the second is added.
    restoring_power: f32,
    uncorrected_power: f32,
}

impl<'a> Formants<'a> {
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, envelope: &'a Envelope, warp: f32, formant_ratio: f32) -> Self {
        let max_headroom = formant_ratio.max(formant_ratio.recip()).min(MAX_HEADROOM);
        let bare = Self { envelope, warp, max_headroom, restoring_power: 1.0, uncorrected_power: 0.0 };
        if warp == 1.0 || envelope.strongest == 0.0 {
            return Self { warp: 1.0, ..bare };
        }
        let [mut before, mut after] = [f32x8::splat(simd, 0.0); 2];
        for knots in envelope.harmonics.chunks(LANES).chain([&[envelope.bass][..]]) {
            let power = gather(simd, knots, |knot| knot.power) / envelope.strongest;
            let frequency = gather(simd, knots, |knot| knot.frequency);
            let boost = bare.boost(frequency, envelope.harmonic.at(frequency));
            before += power;
            after += power * boost * boost;
        }
        let kept = after.as_array().iter().sum::<f32>() / before.as_array().iter().sum::<f32>();
        // A lone partial may land where the envelope is empty. It is then left as loud as it was. A second
        // harmonic that is clear of the noise shows that there is an envelope to restore.
        let headroom = envelope.harmonics.get(1).map_or(1.0, |second| {
            let height = height(f32x8::splat(simd, second.power / envelope.strongest));
            amplitude(bare.headroom(f32x8::splat(simd, second.frequency), height))[0]
        });
        let max_restoring_power = MAX_RESTORING_POWER * headroom * headroom;
        let uncorrected_power = (1.0 - max_restoring_power * kept).max(0.0);
        Self { restoring_power: kept.recip().min(max_restoring_power), uncorrected_power, ..bare }
    }

    /// The gains of partials, at frequencies in bins.
    #[inline(always)]
    pub(super) fn partial_gain<S: Simd>(&self, frequency: f32x8<S>) -> f32x8<S> {
        if self.warp == 1.0 {
            return f32x8::splat(frequency.simd, 1.0);
        }
        self.restored(self.boost(frequency, self.envelope.harmonic.at(frequency)))
    }

    /// The gains of regions. Noise follows its own envelope, so the voice stays as breathy as it was.
    #[inline(always)]
    pub(super) fn gain<S: Simd>(&self, frequency: f32x8<S>, from: &SourceHeights) -> f32x8<S> {
        let simd = frequency.simd;
        if self.warp == 1.0 {
            return f32x8::splat(simd, 1.0);
        }
        let partial = self.restored(self.boost(frequency, from.harmonic.vector(simd)));
        let noise = amplitude(self.envelope.noise.at(frequency * self.warp) / from.noise.vector(simd));
        partial + (noise.min(partial * MAX_NOISE_GAIN) - partial) * from.noisiness.vector(simd)
    }

    #[inline(always)]
    fn restored<S: Simd>(&self, boost: f32x8<S>) -> f32x8<S> {
        (boost * boost * self.restoring_power + self.uncorrected_power).sqrt()
    }

    /// `from` is the height of the harmonics' envelope at the frequency.
    #[inline(always)]
    fn boost<S: Simd>(&self, frequency: f32x8<S>, from: f32x8<S>) -> f32x8<S> {
        let to = self.envelope.harmonic.at(frequency * self.warp);
        let into_treble = (frequency * self.envelope.bin_hz - TREBLE_HZ[0]) / (TREBLE_HZ[1] - TREBLE_HZ[0]);
        let treble_boost = into_treble.min(1.0) * (MAX_TREBLE_BOOST - MAX_BOOST) + MAX_BOOST;
        let highest = (from * MAX_BOOST * self.headroom(frequency, from))
            .max((from * treble_boost).min(MAX_TREBLE_HEIGHT));
        amplitude(to.min(highest) / from)
    }

    /// How far the limits rise where the harmonics' envelope has this height.
    #[inline(always)]
    fn headroom<S: Simd>(&self, frequency: f32x8<S>, height: f32x8<S>) -> f32x8<S> {
        if self.max_headroom == 1.0 {
            return f32x8::splat(frequency.simd, 1.0);
        }
        (height / (self.envelope.noise.at(frequency) * MIN_HARMONIC_HEIGHT)).max(1.0).min(self.max_headroom)
    }
}

/// The envelopes where a batch of regions comes from, which are the same for every voice.
#[derive(Clone, Copy, Default)]
pub(super) struct SourceHeights {
    harmonic: Lanes,
    noise: Lanes,
    /// From 0 for a region that is a partial to 1 for one that is the noise between partials.
    noisiness: Lanes,
}

impl SourceHeights {
    #[inline(always)]
    pub(super) fn new<S: Simd>(envelope: &Envelope, frequency: f32x8<S>, power: f32x8<S>) -> Self {
        let (harmonic, noise) = (envelope.harmonic.at(frequency), envelope.noise.at(frequency));
        let relative = height(power / envelope.strongest) / harmonic;
        let noisiness = ((relative - PARTIAL_HEIGHT) / (NOISE_HEIGHT - PARTIAL_HEIGHT)).max(0.0).min(1.0);
        Self {
            harmonic: Lanes(harmonic.to_array()),
            noise: Lanes(noise.to_array()),
            noisiness: Lanes(noisiness.to_array()),
        }
    }
}
