//! Keeps the loop from running away. It turns both channels down together and does not bend the waveform,
//! so a loop that is held at the limit stays clean.

/// Under this peak level, −6 dB, the limiter does nothing.
const KNEE: f32 = 0.5;

/// The output nears this level and never passes it.
const CEILING: f32 = 1.0;

/// Long against the period of the lowest tone in the loop, so that the gain does not follow the waveform.
const RELEASE_SECONDS: f32 = 0.15;

pub(super) struct Limiter {
    /// What is left of the peak after one sample.
    release: f32,
    peak: f32,
}

impl Limiter {
    pub(super) fn new(sample_rate: f32) -> Self {
        Self { release: (-1.0 / (RELEASE_SECONDS * sample_rate)).exp(), peak: KNEE }
    }

    pub(super) fn reset(&mut self) {
        self.peak = KNEE;
    }

    #[inline(always)]
    pub(super) fn process(&mut self, [left, right]: [f32; 2]) -> [f32; 2] {
        self.peak = left.abs().max(right.abs()).max(KNEE).max(self.peak * self.release);
        if self.peak == KNEE {
            return [left, right];
        }
        // A hyperbola that leaves the knee with a slope of 1.
        let (excess, room) = (self.peak - KNEE, CEILING - KNEE);
        let gain = (KNEE + room * excess / (room + excess)) / self.peak;
        [left * gain, right * gain]
    }
}
