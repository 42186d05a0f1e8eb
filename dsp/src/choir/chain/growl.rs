//! Rectification, with second-order antiderivative anti-aliasing (ADAA: Bilbao, Esqueda, Parker and
//! Välimäki, 2017).
//!
//! A half-wave rectifier is the input plus its magnitude, and a full-wave one is the magnitude alone. Only
//! the magnitude is anti-aliased and cleared of DC, so with no Growl the stage is a plain delay.

use super::Rate;
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;
use crate::blocks::ranges;
use crate::blocks::ring_buffer::RingBuffer;
use crate::blocks::svf::{BUTTERWORTH_Q, Svf, Tuning};
use crate::choir::Rectifier;

/// Takes out the DC, and the rumble of singers beating against each other.
const LOW_CUT_HZ: f32 = 40.0;

/// The power of the magnitude, without its DC, over that of the input: 0.19 for a sine and 0.36 for Gaussian
/// noise. The chosen value lies near the second, which a sum of many voices approaches. A fully rectified
/// sine then comes out 2.4 dB soft.
const MAGNITUDE_POWER: f32 = 0.33;

/// Smooths Growl and Rectifier. Chosen to be long enough not to click, and short enough to follow a knob.
const FADE_SECONDS: f32 = 0.03;

pub(super) struct Growl {
    ratio: usize,
    history: [RingBuffer; 2],
    low_cut: (Tuning, [Svf; 2]),
    input_gain: Ramp,
    magnitude_gain: Ramp,
}

impl Growl {
    /// In samples at the host's rate. The method takes one fast sample, which is padded to one of these.
    pub(super) const LATENCY: usize = 1;

    pub(super) fn new(rate: Rate) -> Self {
        Self {
            ratio: rate.ratio(),
            history: [(); 2].map(|()| RingBuffer::new((MAX_CHUNK + 1) * rate.ratio() + 1)),
            low_cut: (Tuning::new(LOW_CUT_HZ, BUTTERWORTH_Q, rate.fast()), Default::default()),
            input_gain: Ramp::new(1.0, FADE_SECONDS, rate.fast()),
            magnitude_gain: Ramp::new(0.0, FADE_SECONDS, rate.fast()),
        }
    }

    pub(super) fn set(&mut self, amount: f32, rectifier: Rectifier) {
        if self.magnitude_gain.is_off() {
            self.low_cut.1 = Default::default();
        }
        let magnitude = ranges::FRACTION.clamp(amount);
        let input = match rectifier {
            Rectifier::Half => 1.0,
            Rectifier::Full => 1.0 - magnitude,
        };
        let loudness = (input.powi(2) + MAGNITUDE_POWER * magnitude.powi(2)).sqrt();
        self.input_gain.aim(input / loudness);
        self.magnitude_gain.aim(magnitude / loudness);
    }

    pub(super) fn reset(&mut self) {
        self.history.iter_mut().for_each(RingBuffer::reset);
        self.low_cut.1 = Default::default();
        self.input_gain.settle();
        self.magnitude_gain.settle();
    }

    #[inline(always)]
    pub(super) fn process(&mut self, mut channels: [&mut [f32]; 2]) {
        let (frames, kept, is_off) = (channels[0].len(), self.ratio + 1, self.magnitude_gain.is_off());
        for (channel, history) in channels.iter_mut().zip(&mut self.history) {
            history.write(channel);
            let history = history.latest(kept + frames);
            if is_off {
                channel.copy_from_slice(&history[1..][..frames]);
            } else {
                for (sample, around) in channel.iter_mut().zip(history.windows(3)) {
                    *sample = mean_magnitude(around[0], around[1], around[2]);
                }
            }
        }
        if !is_off {
            self.blend(channels);
        }
    }

    #[inline(always)]
    fn blend(&mut self, magnitudes: [&mut [f32]; 2]) {
        let (tuning, filters) = &mut self.low_cut;
        let inputs = self.history.each_ref().map(|history| history.latest(self.ratio + magnitudes[0].len()));
        for n in 0..magnitudes[0].len() {
            let (input_gain, magnitude_gain) = (self.input_gain.advance(1), self.magnitude_gain.advance(1));
            for side in 0..2 {
                let magnitude = filters[side].process(magnitudes[side][n], tuning).high;
                magnitudes[side][n] = input_gain * inputs[side][n] + magnitude_gain * magnitude;
            }
        }
    }
}

/// Twice the second divided difference of |x|³ / 6, which is the mean of |x| over a triangular distribution
/// with these corners. Worked out by cases, it needs no fallback for samples that are nearly equal.
#[inline(always)]
fn mean_magnitude(a: f32, b: f32, c: f32) -> f32 {
    let (low, high) = (a.min(b).min(c), a.max(b).max(c));
    let middle = a.min(b).max(a.max(b).min(c));
    // Mirrored so that the middle corner is positive, only the low corner can lie across zero.
    let (low, middle, high) = if middle < 0.0 { (-high, -middle, -low) } else { (low, middle, high) };
    let across = (-low).max(0.0);
    let folded = across * (across / (middle + across).max(1e-20)) * (across / (high + across).max(1e-20));
    (low + middle + high + 2.0 * folded) / 3.0
}
