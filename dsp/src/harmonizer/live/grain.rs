//! A grain: a piece of the input under a Hann window.

use std::f32::consts::FRAC_PI_2;

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};

use super::input::InputBuffer;
use super::sinc::{Kernels, MAX_SPEED, Sinc, TAPS};
use super::{STEP, Step};
use crate::blocks::lanes::{LANES, load};

/// How far the input's end must stay ahead of the place that a grain reads.
const HEADROOM: f32 = (STEP + TAPS) as f32;

/// A grain is read from the input as it plays, so it may start before all of its sound has come in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grain {
    /// When the top of the window is played.
    pub centre: f64,
    /// Samples of input for each of output. It scales the formants.
    pub speed: f32,
    /// The place in the input that is heard at the centre.
    source: f64,
    /// The samples of output before and after the centre.
    rise: f32,
    fall: f32,
    gain: f32,
    cutoff: usize,
}

impl Grain {
    pub(super) fn new(start: f64, centre: f64, fall: f32, source: f64, speed: f32) -> Self {
        let rise = (centre - start) as f32;
        Self { centre, speed, source, rise, fall, gain: 1.0, cutoff: Sinc::cutoff_for(speed) }
    }

    pub(super) fn with_gain(self, gain: f32) -> Self {
        Self { gain, ..self }
    }

    pub(super) fn start(&self) -> f64 {
        self.centre - f64::from(self.rise)
    }

    pub(super) fn end(&self) -> f64 {
        self.centre + f64::from(self.fall)
    }

    /// Moves the source back by whole periods, if the grain would read what has not yet come in.
    pub(super) fn keep_in_input(&mut self, period: f32) {
        let ahead = (self.fall * (self.speed - 1.0)).max(self.rise * (1.0 - self.speed));
        self.source -= f64::from(((ahead - self.slack()) / period).ceil().max(0.0) * period);
    }

    /// Makes this grain fall as the next one rises, or as nearly so as the input allows.
    pub(super) fn crossfade_to(&mut self, next: &Self) {
        let longest =
            if self.speed > 1.0 { self.fall.max(self.slack() / (self.speed - 1.0)) } else { f32::MAX };
        self.fall = ((next.centre - self.centre) as f32).min(longest);
    }

    /// How many samples the grain can gain on the input, from its centre on.
    fn slack(&self) -> f32 {
        (self.centre - self.source) as f32 - HEADROOM
    }

    /// Adds the grain to the step that begins at the input's end.
    #[inline(always)]
    pub(super) fn play<S: Simd>(&self, simd: S, input: &InputBuffer, sinc: &Sinc, output: &mut Step) {
        let since_centre = input.end() as f64 - self.centre;
        let place = self.source + since_centre * f64::from(self.speed);
        let (first, fraction) =
            (place.floor() as i64 + 1 - (TAPS / 2) as i64, (place - place.floor()) as f32);
        let kernels = sinc.kernels(self.cutoff);
        let sound = if self.speed == 1.0 {
            read_in_step(simd, input, first, fraction, kernels)
        } else {
            read_at_speed(simd, input, first, fraction, self.speed, kernels)
        };

        let (since_centre, rising, falling) = (since_centre as f32, -1.0 / self.rise, 1.0 / self.fall);
        let mut window = [0.0; STEP];
        for (n, weight) in (0..).zip(&mut window) {
            let time = since_centre + n as f32;
            *weight = self.gain * hann(if time < 0.0 { time * rising } else { time * falling });
        }
        for (output, sound) in output.iter_mut().zip(&sound) {
            for n in 0..STEP {
                output[n] += sound[n] * window[n];
            }
        }
    }
}

/// At the input's own speed one kernel serves every sample.
#[inline(always)]
fn read_in_step<S: Simd>(simd: S, input: &InputBuffer, first: i64, fraction: f32, kernels: &Kernels) -> Step {
    let (skipped, [early, late]) = kernels.at(simd, fraction);
    let (early, late) = (early.to_array(), late.to_array());
    let [left, right] = input.slice(first + skipped as i64, STEP + TAPS);
    let mut sums = [[f32x8::splat(simd, 0.0); STEP / LANES]; 2];
    // The samples under a late tap of one vector are under the early tap of the next, and are loaded once.
    for (tap, (early, late)) in early.into_iter().zip(late).enumerate() {
        for (sums, channel) in sums.iter_mut().zip([left, right]) {
            let mut samples = load(simd, channel, tap);
            for (group, sum) in sums.iter_mut().enumerate() {
                *sum = samples.mul_add(early, *sum);
                samples = load(simd, channel, (group + 1) * LANES + tap);
                *sum = samples.mul_add(late, *sum);
            }
        }
    }
    let mut sound = [[0.0; STEP]; 2];
    for (samples, sum) in sound.as_flattened_mut().chunks_exact_mut(LANES).zip(sums.as_flattened()) {
        sum.store_slice(samples);
    }
    sound
}

#[inline(always)]
fn read_at_speed<S: Simd>(
    simd: S,
    input: &InputBuffer,
    first: i64,
    fraction: f32,
    speed: f32,
    kernels: &Kernels,
) -> Step {
    let [left, right] = input.slice(first, MAX_SPEED as usize * STEP + TAPS);
    let (mut on_left, mut on_right) = ([0.0; STEP], [0.0; STEP]);
    for (n, (on_left, on_right)) in (0..).zip(on_left.iter_mut().zip(&mut on_right)) {
        let (skipped, [early, late]) = kernels.at(simd, fraction + speed * n as f32);
        // The remainder changes nothing, and spares the bounds checks.
        let at = skipped % (MAX_SPEED as usize * STEP);
        *on_left = load(simd, left, at + LANES).mul_add(late, load(simd, left, at) * early).reduce_sum();
        *on_right = load(simd, right, at + LANES).mul_add(late, load(simd, right, at) * early).reduce_sum();
    }
    [on_left, on_right]
}

/// Falls from 1 to 0 as `distance` goes from 0 to 1, within 0.0002 of a raised cosine. The polynomial is odd
/// about the half-way point, so a fall and a rise add up to 1.
#[inline(always)]
fn hann(distance: f32) -> f32 {
    let x = if distance < 1.0 { 2.0 * distance - 1.0 } else { 1.0 };
    let square = x * x;
    let sine = x * (1.0 + (1.0 - square) * ((FRAC_PI_2 - 1.0) - (FRAC_PI_2 - 1.5) * square));
    0.5 - 0.5 * sine
}
