//! The elliptic allpass pair, as a filter of its own.

use super::AllpassPair;
use super::mono::MonoPair;
use crate::blocks::units::supported_rate;

/// The Shifter's Precise Hilbert transform: an elliptic allpass pair that is designed for the sample rate.
///
/// Both outputs have the level of the input, and the imaginary one lags the real one by 90°. Negative
/// frequencies are 110 dB down from 18 Hz to 18 Hz under Nyquist. It has no latency, but both outputs are
/// shifted in phase: 100 Hz is delayed by 6 ms.
///
/// A sample that is not finite, or is beyond ±1000, resets the filter and gives zeros. No output is
/// denormal, and only [`new`](Self::new) allocates.
///
/// ```
/// use descant_dsp::blocks::hilbert::Precise;
///
/// // The analytic signal gives the envelope and the frequency of a tone, sample by sample.
/// let (mut hilbert, mut last_phase) = (Precise::new(48_000.0), 0.0);
/// for n in 0..48_000 {
///     let (real, imaginary) = hilbert.process(0.5 * (0.125 * n as f32).sin());
///     let phase = imaginary.atan2(real);
///     if n > 24_000 {
///         assert!((real.hypot(imaginary) - 0.5).abs() < 1e-4);
///         assert!(((phase - last_phase).rem_euclid(std::f32::consts::TAU) - 0.125).abs() < 1e-4);
///     }
///     last_phase = phase;
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Precise(MonoPair);

impl Precise {
    /// Designs a silent filter for a sample rate in Hz, which is held within [`crate::SAMPLE_RATES`].
    pub fn new(sample_rate: f32) -> Self {
        Self(MonoPair::new(AllpassPair::precise(supported_rate(sample_rate))))
    }

    /// Forgets all sound.
    pub fn reset(&mut self) {
        self.0.reset();
    }

    /// The real and imaginary parts of the analytic signal, for one sample.
    pub fn process(&mut self, sample: f32) -> (f32, f32) {
        self.0.process(sample)
    }

    /// Gives what [`process`](Self::process) would for each sample, bit for bit, and faster. If the slices
    /// differ in length, the extra samples are left alone.
    pub fn process_block(&mut self, input: &[f32], real: &mut [f32], imaginary: &mut [f32]) {
        self.0.process_block(input, real, imaginary);
    }
}
