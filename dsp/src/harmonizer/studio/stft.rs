//! The short-time Fourier transform (STFT) of the input, at one window length.
//!
//! There are three: of the whole frame, half of it and a quarter. All end on the newest sample, so the shorter
//! ones run ahead of the frame's centre. Each keeps its last few power spectra, to either side of that centre.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::aligned::Aligned;
use super::layout::{FRAME_HOPS, Layout};
use super::peaks::Peaks;
use super::windows;

/// The STFTs from longest to shortest: 96, 48 and 24 ms.
pub(super) type Stfts = [Stft; 3];
pub(super) const LONG: usize = 0;
pub(super) const MIDDLE: usize = 1;
pub(super) const SHORT: usize = 2;

/// Under every power, so that silence divides safely and nothing turns denormal.
pub(super) const POWER_FLOOR: f32 = 1e-20;
/// How many hops before the frame's centre an STFT keeps.
pub(super) const HOPS_BEHIND: usize = 4;

/// The result of one hop.
#[derive(Clone)]
pub(super) struct PowerSpectrum {
    /// Both channels' power added, so that anti-phase sound counts. Noise reads the same in every STFT.
    pub power: Vec<f32>,
    /// The fourth root of the audible bins' power, in which weak partials count too.
    pub loudness: Vec<f32>,
}

pub(super) struct Stft {
    /// How many of the frame's bins one of this STFT's spans.
    pub stride: usize,
    /// How many hops past the frame's centre the newest spectrum is.
    pub hops_ahead: usize,
    /// The newest spectra, with phases measured from the window's centre.
    pub spectra: [Aligned<Complex32>; 2],
    /// The same a hop earlier.
    pub last_spectra: [Aligned<Complex32>; 2],
    /// The peaks at the frame's centre.
    pub peaks: Peaks,
    /// Oldest first.
    history: Vec<PowerSpectrum>,
    window: Vec<f32>,
    power_scale: f32,
    fft: Arc<dyn RealToComplex<f32>>,
    windowed: Aligned<f32>,
    scratch: Aligned<Complex32>,
}

impl Stft {
    pub(super) fn new(which: usize, layout: &Layout, planner: &mut RealFftPlanner<f32>) -> Self {
        let stride = 1 << which;
        let length = layout.frame / stride;
        let window = if which == LONG { windows::frame(layout) } else { windows::short(length) };
        let fft = planner.plan_fft_forward(length);
        let (bins, audible_bins) = (fft.complex_len(), layout.audible_bins.div_ceil(stride));
        let hops_ahead = (FRAME_HOPS - FRAME_HOPS / stride) / 2;
        let silent = PowerSpectrum { power: vec![POWER_FLOOR; bins], loudness: vec![0.0; audible_bins] };
        Self {
            stride,
            hops_ahead,
            spectra: [bins; 2].map(Aligned::zeroed),
            last_spectra: [bins; 2].map(Aligned::zeroed),
            peaks: Peaks::new(if which == SHORT { bins } else { audible_bins }),
            history: vec![silent; HOPS_BEHIND + 1 + hops_ahead],
            power_scale: window.iter().map(|w| w * w).sum::<f32>().recip(),
            window,
            windowed: Aligned::zeroed(length),
            scratch: Aligned::zeroed(fft.get_scratch_len()),
            fft,
        }
    }

    pub(super) fn reset(&mut self) {
        self.spectra.iter_mut().for_each(|spectrum| spectrum.fill(Complex32::ZERO));
        for past in &mut self.history {
            past.power.fill(POWER_FLOOR);
            past.loudness.fill(0.0);
        }
    }

    /// Transforms the end of a frame.
    #[inline(always)]
    pub(super) fn analyze(&mut self, frame: [&[f32]; 2]) {
        let (length, half) = (self.window.len(), self.window.len() / 2);
        std::mem::swap(&mut self.spectra, &mut self.last_spectra);
        for (samples, spectrum) in frame.into_iter().zip(&mut self.spectra) {
            let samples = &samples[samples.len() - length..];
            let (late, early) = self.windowed.split_at_mut(length - half);
            multiply(early, samples, &self.window);
            multiply(late, &samples[half..], &self.window[half..]);
            let fitted = self.fft.process_with_scratch(&mut self.windowed, spectrum, &mut self.scratch);
            debug_assert!(fitted.is_ok());
        }

        self.history.rotate_left(1);
        let PowerSpectrum { power, loudness } = &mut self.history[HOPS_BEHIND + self.hops_ahead];
        for ((power, left), right) in power.iter_mut().zip(&*self.spectra[0]).zip(&*self.spectra[1]) {
            *power = (left.norm_sqr() + right.norm_sqr()) * self.power_scale + POWER_FLOOR;
        }
        for (loudness, power) in loudness.iter_mut().zip(&*power) {
            *loudness = power.sqrt().sqrt();
        }
        self.peaks.find(&self.history[HOPS_BEHIND].power);
    }

    /// The power spectrum that is centred this many hops after the frame's centre.
    #[inline(always)]
    pub(super) fn at(&self, hops: isize) -> &PowerSpectrum {
        &self.history[HOPS_BEHIND.wrapping_add_signed(hops)]
    }
}

#[inline(always)]
fn multiply(products: &mut [f32], samples: &[f32], window: &[f32]) {
    for ((product, sample), weight) in products.iter_mut().zip(samples).zip(window) {
        *product = sample * weight;
    }
}
