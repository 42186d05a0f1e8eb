//! Decimation to 8–12 kHz (a second-order CIC filter), and the band-pass that comes before the NCCF.

use crate::blocks::one_pole::OnePole;
use crate::blocks::units::sanitized;

/// The highest rate after decimation: seven samples in a period of the highest note.
const MAX_RATE: f32 = 12_000.0;
/// Removes DC and rumble.
const HIGH_PASS_HZ: f32 = 80.0;
/// The first tilts the spectrum, so that no formant outweighs the lowest harmonics. The second removes
/// hiss, and the harmonics whose correlation peaks would be too narrow to interpolate.
const LOW_PASS_HZ: [f32; 2] = [600.0, 1500.0];

/// Decimates under a triangular window, whose nulls lie on all that would fold onto the low harmonics.
pub(super) struct Decimator {
    factor: usize,
    taken: usize,
    high_pass: OnePole,
    low_pass: [OnePole; 2],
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

impl Decimator {
    pub(super) fn new(sample_rate: f32) -> Self {
        let factor = (sample_rate / MAX_RATE).ceil().max(1.0);
        let pole = |hz: f32| OnePole::with_corner(hz * factor, sample_rate);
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

    /// How many input samples make one output sample.
    pub(super) fn factor(&self) -> usize {
        self.factor
    }

    /// The delay of the window and the low-pass filters, in input samples.
    pub(super) fn delay(&self) -> f32 {
        self.factor as f32 * (1.0 + self.low_pass.iter().map(|pole| 1.0 / pole.gain - 1.0).sum::<f32>())
    }

    /// Passes each left and right output sample to `take`.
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
        let mut sample = sanitized((channel.rising + channel.falling) / (factor * factor));
        channel.rising = factor * channel.sum - channel.falling;
        (channel.sum, channel.falling) = (0.0, 0.0);

        sample -= self.high_pass.process(&mut channel.rumble, sample);
        for (smoothed, pole) in channel.smoothed.iter_mut().zip(self.low_pass) {
            sample = pole.process(smoothed, sample);
        }
        sample
    }
}
