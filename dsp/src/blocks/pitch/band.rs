//! The part of the spectrum that shows a pitch best, at a rate that is cheap to correlate.

use std::f32::consts::TAU;

use crate::blocks::units::flushed;

/// The highest rate after decimation: eleven samples in a period of the highest note.
pub(super) const MAX_RATE: f32 = 12_000.0;
/// Takes out DC and rumble.
const HIGH_PASS_HZ: f32 = 80.0;
/// The first tilts the spectrum, so that no formant outweighs the lowest harmonics. The second removes
/// hiss, and the harmonics whose correlation peaks would be too narrow to interpolate.
const LOW_PASS_HZ: [f32; 2] = [600.0, 1500.0];

/// Decimates under a triangular window, whose nulls lie on all that would fold onto the low harmonics.
pub(super) struct LowBand {
    factor: usize,
    taken: usize,
    high_pass: f32,
    low_pass: [f32; 2],
    channels: [Channel; 2],
}

#[derive(Clone, Copy, Default)]
struct Channel {
    /// The sum of the samples since the last output, and the sum of those sums: a falling slope.
    sum: f32,
    falling: f32,
    /// The run before, under a rising slope.
    rising: f32,
    rumble: f32,
    smoothed: [f32; 2],
}

impl LowBand {
    pub(super) fn new(sample_rate: f32) -> Self {
        let factor = (sample_rate / MAX_RATE).ceil().max(1.0);
        let pole = |hz: f32| 1.0 - (-TAU * hz * factor / sample_rate).exp();
        Self {
            factor: factor as usize,
            taken: 0,
            high_pass: pole(HIGH_PASS_HZ),
            low_pass: LOW_PASS_HZ.map(pole),
            channels: Default::default(),
        }
    }

    pub(super) fn reset(&mut self) {
        (self.taken, self.channels) = Default::default();
    }

    /// How many input samples make one of the band's.
    pub(super) fn factor(&self) -> usize {
        self.factor
    }

    /// The delay of the window and the low-pass filters, in input samples.
    pub(super) fn delay(&self) -> f32 {
        self.factor as f32 * (1.0 + self.low_pass.iter().map(|pole| 1.0 / pole - 1.0).sum::<f32>())
    }

    /// Hands each of the band's left and right samples to `take`.
    pub(super) fn process(&mut self, left: &[f32], right: &[f32], mut take: impl FnMut([f32; 2])) {
        let (mut channels, mut taken) = (self.channels, self.taken);
        for (&left, &right) in left.iter().zip(right) {
            for (channel, sample) in channels.iter_mut().zip([left, right]) {
                channel.sum += sample;
                channel.falling += channel.sum;
            }
            taken += 1;
            if taken == self.factor {
                taken = 0;
                take([self.finish_run(&mut channels[0]), self.finish_run(&mut channels[1])]);
            }
        }
        (self.channels, self.taken) = (channels, taken);
    }

    #[inline(always)]
    fn finish_run(&self, channel: &mut Channel) -> f32 {
        let factor = self.factor as i32 as f32;
        let mut sample = (channel.rising + channel.falling) / (factor * factor);
        channel.rising = factor * channel.sum - channel.falling;
        (channel.sum, channel.falling) = (0.0, 0.0);

        channel.rumble = flushed(channel.rumble + self.high_pass * (sample - channel.rumble));
        sample -= channel.rumble;
        for (smoothed, pole) in channel.smoothed.iter_mut().zip(self.low_pass) {
            *smoothed = flushed(*smoothed + pole * (sample - *smoothed));
            sample = *smoothed;
        }
        sample
    }
}
