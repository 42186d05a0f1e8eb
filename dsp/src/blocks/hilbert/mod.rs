//! Hilbert transforms: pairs of paths whose outputs are a quarter of a cycle apart.
//!
//! Given one signal on both paths, a pair makes its analytic signal, which has no negative frequencies.

mod allpass;
mod classic;
mod elliptic;
mod linear;
mod mono;
mod precise;
#[cfg(test)]
mod tests;

pub(crate) use allpass::AllpassPair;
pub use classic::Classic;
pub(crate) use linear::LinearPair;
pub use precise::Precise;

use super::mixer::MAX_CHUNK;

/// A chunk of one channel as a complex signal. A pair filters each part in place, through its own path.
#[derive(Clone, Debug)]
pub(crate) struct ComplexChunk {
    pub real: [f32; MAX_CHUNK],
    /// Takes the path that lags.
    pub imaginary: [f32; MAX_CHUNK],
}

impl ComplexChunk {
    pub(crate) const SILENT: Self = Self { real: [0.0; MAX_CHUNK], imaginary: [0.0; MAX_CHUNK] };

    /// Puts one signal on both paths.
    #[inline(always)]
    pub(crate) fn load(&mut self, samples: &[f32]) {
        self.real[..samples.len()].copy_from_slice(samples);
        self.imaginary[..samples.len()].copy_from_slice(samples);
    }
}
