//! The input's spectrum through one length of window.
//!
//! There are three views: the whole frame, half of it and a quarter. All end on the newest sample, so the
//! shorter ones run ahead of the frame's centre. Each keeps its last few glances, and can therefore tell
//! what comes just before and just after that centre.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::aligned::Aligned;
use super::layout::{FRAME_HOPS, Layout};
use super::peaks::Peaks;
use super::windows;

/// The views from longest to shortest: 96, 48 and 24 ms.
pub(super) type Views = [View; 3];
pub(super) const LONG: usize = 0;
pub(super) const MIDDLE: usize = 1;
pub(super) const SHORT: usize = 2;

/// Under every power, so that silence divides safely and nothing turns denormal.
pub(super) const POWER_FLOOR: f32 = 1e-20;
/// How many hops before the frame's centre a view remembers.
pub(super) const HOPS_BEHIND: usize = 4;

/// One view at one moment.
#[derive(Clone)]
pub(super) struct Glance {
    /// Both channels' power added, so that anti-phase sound counts. Noise reads the same in every view.
    pub power: Vec<f32>,
    /// The fourth root of the audible bins' power, in which weak partials count too.
    pub loudness: Vec<f32>,
}

pub(super) struct View {
    /// How many of the frame's bins one of this view's spans.
    pub stride: usize,
    /// How many hops past the frame's centre the newest glance is.
    pub hops_ahead: usize,
    /// The newest glance's spectra, with phases measured from the window's centre.
    pub spectra: [Aligned<Complex32>; 2],
    /// The same a hop earlier.
    pub last_spectra: [Aligned<Complex32>; 2],
    /// The peaks at the frame's centre.
    pub peaks: Peaks,
    /// Oldest first.
    glances: Vec<Glance>,
    window: Vec<f32>,
    power_scale: f32,
    fft: Arc<dyn RealToComplex<f32>>,
    windowed: Aligned<f32>,
    scratch: Aligned<Complex32>,
}

impl View {
    pub(super) fn new(which: usize, layout: &Layout, planner: &mut RealFftPlanner<f32>) -> Self {
        let stride = 1 << which;
        let length = layout.frame / stride;
        let window = if which == LONG { windows::frame(layout) } else { windows::view(length) };
        let fft = planner.plan_fft_forward(length);
        let (bins, audible_bins) = (fft.complex_len(), layout.audible_bins.div_ceil(stride));
        let hops_ahead = (FRAME_HOPS - FRAME_HOPS / stride) / 2;
        let glance = Glance { power: vec![POWER_FLOOR; bins], loudness: vec![0.0; audible_bins] };
        Self {
            stride,
            hops_ahead,
            spectra: [bins; 2].map(Aligned::zeroed),
            last_spectra: [bins; 2].map(Aligned::zeroed),
            peaks: Peaks::new(if which == SHORT { bins } else { audible_bins }),
            glances: vec![glance; HOPS_BEHIND + 1 + hops_ahead],
            power_scale: window.iter().map(|w| w * w).sum::<f32>().recip(),
            window,
            windowed: Aligned::zeroed(length),
            scratch: Aligned::zeroed(fft.get_scratch_len()),
            fft,
        }
    }

    pub(super) fn reset(&mut self) {
        self.spectra.iter_mut().for_each(|spectrum| spectrum.fill(Complex32::ZERO));
        for glance in &mut self.glances {
            glance.power.fill(POWER_FLOOR);
            glance.loudness.fill(0.0);
        }
    }

    /// Takes the next glance, at the end of a frame.
    #[inline(always)]
    pub(super) fn look(&mut self, frame: [&[f32]; 2]) {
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

        self.glances.rotate_left(1);
        let Glance { power, loudness } = &mut self.glances[HOPS_BEHIND + self.hops_ahead];
        for ((power, left), right) in power.iter_mut().zip(&*self.spectra[0]).zip(&*self.spectra[1]) {
            *power = (left.norm_sqr() + right.norm_sqr()) * self.power_scale + POWER_FLOOR;
        }
        for (loudness, power) in loudness.iter_mut().zip(&*power) {
            *loudness = power.sqrt().sqrt();
        }
        self.peaks.find(&self.glances[HOPS_BEHIND].power);
    }

    /// The glance that is centred this many hops after the frame's centre.
    #[inline(always)]
    pub(super) fn at(&self, hops: isize) -> &Glance {
        &self.glances[HOPS_BEHIND.wrapping_add_signed(hops)]
    }
}

#[inline(always)]
fn multiply(products: &mut [f32], samples: &[f32], window: &[f32]) {
    for ((product, sample), weight) in products.iter_mut().zip(samples).zip(window) {
        *product = sample * weight;
    }
}
