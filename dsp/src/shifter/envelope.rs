//! Follows the peak level of the louder channel.

use crate::blocks::units::{INAUDIBLE, larger, within};

/// Slow enough to ride over the periods of a low voice, fast enough to fall between drum hits.
const RELEASE_SECONDS: f32 = 0.1;

/// Two lags of this length make the attack, and take out the ripple that would roughen a steady tone.
const LAG_SECONDS: f32 = 0.004;

pub(super) struct Envelope {
    /// What is left of the peak, and of a lag's distance to its input, after one sample.
    release: f32,
    lag: f32,
    peak: f32,
    lagged: [f32; 2],
}

impl Envelope {
    pub(super) fn new(sample_rate: f32) -> Self {
        let decay = |seconds: f32| (-1.0 / (seconds * sample_rate)).exp();
        Self { release: decay(RELEASE_SECONDS), lag: decay(LAG_SECONDS), peak: 0.0, lagged: [0.0; 2] }
    }

    pub(super) fn reset(&mut self) {
        (self.peak, self.lagged) = (0.0, [0.0; 2]);
    }

    /// Writes the level at each sample, from 0 to 1 at full scale.
    #[inline(always)]
    pub(super) fn fill(&mut self, [left, right]: [&[f32]; 2], levels: &mut [f32]) {
        let (mut peak, [mut first, mut second]) = (self.peak, self.lagged);
        for ((left, right), level) in left.iter().zip(right).zip(levels) {
            // The floor is far too low to move the shift, and keeps all three from turning denormal.
            peak = larger(within(larger(left.abs(), right.abs()), INAUDIBLE, 1.0), peak * self.release);
            first = first * self.lag + peak * (1.0 - self.lag);
            second = second * self.lag + first * (1.0 - self.lag);
            *level = second;
        }
        (self.peak, self.lagged) = (peak, [first, second]);
    }
}
