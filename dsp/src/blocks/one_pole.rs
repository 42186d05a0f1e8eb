//! A one-pole low-pass filter (exponential smoothing), and the peak follower with the same decay.

use std::f32::consts::TAU;
use std::ops::{Add, Mul, Sub};

use super::units::{flushed, larger};

/// The filter's coefficient. The caller keeps the state, so any number of signals can share one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OnePole {
    /// The fraction of the distance to the input that one step covers, which is 1 minus the pole.
    pub gain: f32,
}

impl OnePole {
    /// The length of a step and the time constant are in the same unit: seconds, or samples.
    pub(crate) fn new(step: f32, time_constant: f32) -> Self {
        Self { gain: 1.0 - (-step / time_constant).exp() }
    }

    /// A filter that is stepped `rate` times a second, and is 3 dB down near `hz`.
    pub(crate) fn with_corner(hz: f32, rate: f32) -> Self {
        Self::new(TAU * hz, rate)
    }

    /// The state after one step, for an `f32` or for lanes. It can decay into denormals.
    #[inline(always)]
    pub(crate) fn step<T>(self, state: T, input: T) -> T
    where
        T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f32, Output = T>,
    {
        state + (input - state) * self.gain
    }

    /// [`Self::step`] as a weighted sum, which has a shorter chain of operations from one sample to the next.
    #[inline(always)]
    pub(crate) fn weighted_step(self, state: f32, input: f32) -> f32 {
        state * (1.0 - self.gain) + input * self.gain
    }

    /// Steps a state in place, flushes it, and returns it.
    #[inline(always)]
    pub(crate) fn process(self, state: &mut f32, input: f32) -> f32 {
        *state = flushed(self.step(*state, input));
        *state
    }

    /// A peak level after one step: it jumps up to `level`, and decays exponentially. It is not flushed.
    #[inline(always)]
    pub(crate) fn follow_peak(self, peak: f32, level: f32) -> f32 {
        larger(level, peak * (1.0 - self.gain))
    }
}

#[cfg(test)]
mod tests {
    use descant_testkit::measure::level_db;
    use descant_testkit::signals::sine;
    use descant_testkit::{RATE, assert_near};

    use super::*;

    #[test]
    fn it_is_3_db_down_at_its_corner() {
        let (filter, mut state, input) = (OnePole::with_corner(200.0, RATE), 0.0, sine(200.0, 0.2, RATE));
        let output: Vec<f32> = input.iter().map(|&x| filter.process(&mut state, x)).collect();
        assert_near!(level_db(&output[4800..]) - level_db(&input[4800..]), -3.01, 0.02);
    }

    #[test]
    fn a_peak_falls_by_a_factor_of_e_in_one_time_constant() {
        let filter = OnePole::new(0.001, 0.1);
        let peak = (0..100).fold(filter.follow_peak(0.0, 1.0), |peak, _| filter.follow_peak(peak, 0.1));
        assert_near!(peak.ln(), -1.0, 1e-4);
    }
}
