//! Runs a process at a multiple of the sample rate, so that what it adds above Nyquist does not alias.
//!
//! Each doubling is a polyphase half-band FIR filter under a Kaiser window, so the phase is linear.

mod cascade;
mod half_band;
#[cfg(test)]
mod tests;

pub(crate) use cascade::{Downsampler, Upsampler};

/// The most samples that are upsampled at once, so that the fast signal stays in the L1 cache.
const CHUNK: usize = 128;

/// How many times faster than the host a process runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Factor {
    /// The host's rate.
    X1,
    /// Twice the rate.
    X2,
    /// Four times the rate.
    X4,
    /// Eight times the rate.
    X8,
}

impl Factor {
    /// 1, 2, 4 or 8.
    pub const fn ratio(self) -> usize {
        1 << self as usize
    }
}

/// Takes some channels up to a higher rate and back.
///
/// From 44.1 kHz up, it is flat within 0.05 dB to 20 kHz, and whatever would fold into that band is more
/// than 110 dB down. From 8 kHz up, the latency is at most 2.25 ms: rates under 44.1 kHz pay for that with
/// a narrower pass band, and those under 16 kHz with a stop band near 70 dB.
///
/// Only [`new`](Self::new) allocates, and how a stream is cut into blocks does not change its sound.
///
/// ```
/// use descant_dsp::blocks::oversampler::{Factor, Oversampler};
///
/// let mut oversampler = Oversampler::new(Factor::X4, 48_000.0);
/// let mut mono = [2.0_f32; 256];
/// oversampler.process([&mut mono], |[fast]| fast.iter_mut().for_each(|sample| *sample = sample.tanh()));
/// assert!((mono[2 * oversampler.latency()] - 2.0_f32.tanh()).abs() < 1e-4);
/// ```
#[derive(Clone, Debug)]
pub struct Oversampler<const CHANNELS: usize> {
    factor: Factor,
    up: [Upsampler; CHANNELS],
    down: [Downsampler; CHANNELS],
    fast: [Box<[f32]>; CHANNELS],
}

impl<const CHANNELS: usize> Oversampler<CHANNELS> {
    /// Designs the filters for the host's `sample_rate`, in Hz.
    pub fn new(factor: Factor, sample_rate: f32) -> Self {
        const { assert!(CHANNELS > 0, "an oversampler needs a channel") };
        Self {
            factor,
            up: [(); CHANNELS].map(|()| Upsampler::new(factor, sample_rate, CHUNK)),
            down: [(); CHANNELS].map(|()| Downsampler::new(factor, sample_rate, CHUNK)),
            fast: [(); CHANNELS].map(|()| vec![0.0; CHUNK * factor.ratio()].into()),
        }
    }

    /// Exactly how many of the host's samples the round trip takes.
    pub fn latency(&self) -> usize {
        self.up[0].latency() + self.down[0].latency()
    }

    /// Forgets all sound.
    pub fn reset(&mut self) {
        self.up.iter_mut().for_each(Upsampler::reset);
        self.down.iter_mut().for_each(Downsampler::reset);
    }

    /// Processes a block of any length in place. `at_fast_rate` is given it chunk by chunk, and works in
    /// place too. If the channels differ in length, the extra samples are left alone.
    pub fn process(
        &mut self,
        mut channels: [&mut [f32]; CHANNELS],
        mut at_fast_rate: impl FnMut([&mut [f32]; CHANNELS]),
    ) {
        let frames = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        for start in (0..frames).step_by(CHUNK) {
            let chunk = start..frames.min(start + CHUNK);
            let fast_frames = chunk.len() * self.factor.ratio();
            for ((up, slow), fast) in self.up.iter_mut().zip(&channels).zip(&mut self.fast) {
                up.process(&slow[chunk.clone()], &mut fast[..fast_frames]);
            }
            at_fast_rate(self.fast.each_mut().map(|fast| &mut fast[..fast_frames]));
            for ((down, slow), fast) in self.down.iter_mut().zip(&mut channels).zip(&mut self.fast) {
                down.process(&mut fast[..fast_frames], &mut slow[chunk.clone()]);
            }
        }
    }
}
