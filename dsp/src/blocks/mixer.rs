//! What surrounds every effect: bad samples out, the dry path in time with the wet one, Mix, Output and
//! Bypass.
//!
//! The wet path runs even when it is not heard, so that it comes back with its tail and with no click.

use super::ramp::Ramp;
use super::simd::{Cpu, vectorized};
use super::units::{db_to_gain, flushed, sanitized, within};

/// The most samples that a wet path is given at once, so that its scratch buffers can be arrays.
pub(crate) const MAX_CHUNK: usize = 128;

/// Long enough that a 72 dB throw does not click, short enough to feel immediate.
const FADE_SECONDS: f32 = 0.02;

/// How an effect's sound is blended with its input.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Blend {
    /// Gives exactly the input, at the effect's latency.
    pub bypass: bool,
    /// 0 is the input alone, 1 the effect alone.
    pub mix: f32,
    /// The gain after the mix, from −60 to +12.
    pub output_db: f32,
}

impl Blend {
    /// The effect alone, at its own level.
    pub const WET: Self = Self { bypass: false, mix: 1.0, output_db: 0.0 };

    /// The dry and wet gains.
    fn gains(&self) -> (f32, f32) {
        let (mix, output) = (within(self.mix, 0.0, 1.0), db_to_gain(within(self.output_db, -60.0, 12.0)));
        if self.bypass { (1.0, 0.0) } else { ((1.0 - mix) * output, mix * output) }
    }
}

/// Runs a wet path, and blends it with the delayed input.
pub(crate) struct Mixer {
    cpu: Cpu,
    /// The input of each channel, as a ring whose length is a power of two.
    history: [Box<[f32]>; 2],
    write_at: usize,
    latency: usize,
    /// The dry path fades from `old_latency` to `latency` as `handover` goes from 0 to 1.
    old_latency: usize,
    handover: Ramp,
    dry_gain: Ramp,
    wet_gain: Ramp,
}

impl Mixer {
    /// A mixer for wet paths that are up to `max_latency` samples late. Call `set`, then `reset`.
    pub(crate) fn new(sample_rate: f32, max_latency: usize) -> Self {
        let ramp = |value: f32| Ramp::new(value, FADE_SECONDS, sample_rate);
        let length = (max_latency + MAX_CHUNK).next_power_of_two();
        Self {
            cpu: Cpu::detect(),
            history: [(); 2].map(|()| vec![0.0; length].into()),
            write_at: 0,
            latency: 0,
            old_latency: 0,
            handover: ramp(1.0),
            dry_gain: ramp(1.0),
            wet_gain: ramp(0.0),
        }
    }

    pub(crate) fn set(&mut self, blend: &Blend, latency: usize) {
        let (dry, wet) = blend.gains();
        self.dry_gain.aim(dry);
        self.wet_gain.aim(wet);
        if latency != self.latency {
            self.old_latency = std::mem::replace(&mut self.latency, latency);
            self.handover.aim(0.0);
            self.handover.settle();
            self.handover.aim(1.0);
        }
    }

    pub(crate) fn reset(&mut self) {
        self.history.iter_mut().for_each(|ring| ring.fill(0.0));
        self.write_at = 0;
        for ramp in [&mut self.handover, &mut self.dry_gain, &mut self.wet_gain] {
            ramp.settle();
        }
    }

    /// `wet` processes in place. It gets 1 to [`MAX_CHUNK`] samples a channel, none bad or denormal.
    pub(crate) fn process(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        mut wet: impl FnMut(&mut [f32], &mut [f32]),
    ) {
        let frames = left.len().min(right.len());
        for (left, right) in left[..frames].chunks_mut(MAX_CHUNK).zip(right[..frames].chunks_mut(MAX_CHUNK)) {
            vectorized!(self.cpu, _ => self.remember([left, right]));
            wet(left, right);
            vectorized!(self.cpu, _ => self.blend([left, right]));
            self.write_at = (self.write_at + left.len()) & (self.history[0].len() - 1);
        }
    }

    #[inline(always)]
    fn remember(&mut self, channels: [&mut [f32]; 2]) {
        for (channel, ring) in channels.into_iter().zip(&mut self.history) {
            let (wrapped, ahead) = ring.split_at_mut(self.write_at);
            let (first, second) = channel.split_at_mut(channel.len().min(ahead.len()));
            for (samples, kept) in [(first, ahead), (second, wrapped)] {
                for (sample, kept) in samples.iter_mut().zip(kept) {
                    *kept = sanitized(*sample);
                    *sample = flushed(*kept);
                }
            }
        }
    }

    #[inline(always)]
    fn blend(&mut self, channels: [&mut [f32]; 2]) {
        let frames = channels[0].len();
        let moving = self.dry_gain.is_moving() || self.wet_gain.is_moving() || self.handover.is_moving();
        if moving {
            return self.blend_moving(channels);
        }
        let (dry_gain, wet_gain) = (self.dry_gain.value(), self.wet_gain.value());
        for (channel, ring) in channels.into_iter().zip(&self.history) {
            let (wrapped, ahead) = ring.split_at(self.write_at.wrapping_sub(self.latency) & (ring.len() - 1));
            let (first, second) = channel.split_at_mut(frames.min(ahead.len()));
            for (samples, dry) in [(first, ahead), (second, wrapped)] {
                for (sample, dry) in samples.iter_mut().zip(dry) {
                    *sample = *sample * wet_gain + dry * dry_gain;
                }
            }
        }
    }

    fn blend_moving(&mut self, mut channels: [&mut [f32]; 2]) {
        for n in 0..channels[0].len() {
            let [dry_gain, wet_gain, handover] =
                [&mut self.dry_gain, &mut self.wet_gain, &mut self.handover].map(|ramp| ramp.advance(1));
            for (channel, ring) in channels.iter_mut().zip(&self.history) {
                let delayed = |by: usize| ring[(self.write_at + n).wrapping_sub(by) & (ring.len() - 1)];
                let dry = delayed(self.latency) * handover + delayed(self.old_latency) * (1.0 - handover);
                channel[n] = channel[n] * wet_gain + dry * dry_gain;
            }
        }
    }
}
