//! Olli Niemitalo's allpass pair, as a filter of its own.

use super::AllpassPair;
use super::mono::MonoPair;
use crate::blocks::units::within;

/// Niemitalo's values of a, as `[leading path, lagging path]`. They came from a numerical search, so there
/// is no formula to design them by.
pub(super) const POLES: [[f64; 2]; 4] = [
    [0.402_192_116_242_6, 0.692_387_8],
    [0.856_171_088_242_0, 0.936_065_432_295_9],
    [0.972_290_954_565_1, 0.988_229_522_686_0],
    [0.995_288_479_127_8, 0.998_748_845_273_7],
];

/// Olli Niemitalo's Hilbert transform: eight allpass sections (a² − z⁻²) / (1 − a²z⁻²), in two paths.
///
/// Both outputs have the level of the input, and the imaginary one lags the real one by 90° ± 1°. At
/// 44.1 kHz that holds from 40 Hz to 0.9 of Nyquist, and the band scales with the sample rate.
///
/// A sample that is not finite, or is beyond ±1000, resets the filter and gives zeros. No output is
/// denormal, and only [`new`](Self::new) allocates.
///
/// ```
/// use descant_dsp::blocks::hilbert::Classic;
///
/// // The length of the analytic signal is the envelope of a tone.
/// let mut hilbert = Classic::new(44_100.0);
/// for n in 0..5000 {
///     let (real, imaginary) = hilbert.process(0.5 * (0.25 * n as f32).sin());
///     assert!(n < 4000 || (real.hypot(imaginary) - 0.5).abs() < 0.005);
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Classic {
    sample_rate: f32,
    pair: MonoPair,
}

impl Classic {
    /// A silent filter. The sample rate, in Hz, is only reported: the coefficients do not depend on it.
    pub fn new(sample_rate: f32) -> Self {
        Self {
            sample_rate: within(sample_rate, 22_050.0, 192_000.0),
            pair: MonoPair::new(AllpassPair::classic()),
        }
    }

    /// The sample rate that it was made for, held within 22 050 and 192 000 Hz.
    pub fn sample_rate(&self) -> f32 {
        self.sample_rate
    }

    /// A nominal 5 samples. The real group delay grows toward the bass, to 117 samples at 100 Hz and
    /// 44.1 kHz, so no delay can align a dry signal with the outputs.
    pub fn latency(&self) -> usize {
        5
    }

    /// Forgets all sound.
    pub fn reset(&mut self) {
        self.pair.reset();
    }

    /// The real and imaginary parts of the analytic signal, for one sample.
    pub fn process(&mut self, sample: f32) -> (f32, f32) {
        self.pair.process(sample)
    }

    /// Gives what [`process`](Self::process) would for each sample, bit for bit, and faster. If the slices
    /// differ in length, the extra samples are left alone.
    pub fn process_block(&mut self, input: &[f32], real: &mut [f32], imaginary: &mut [f32]) {
        self.pair.process_block(input, real, imaginary);
    }
}
