//! Turns a voice's spectrum back into sound, and overlaps the middle of each frame with the last ones.
//!
//! One complex transform serves both channels: left comes out as its real part, right as its imaginary.

use std::sync::Arc;

use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::layout::Layout;
use super::slices::Bin;
use super::windows;

pub(super) struct Grains {
    /// Takes the frame's window and the transform's gain off, and puts the grain's window on.
    window: Vec<f32>,
    fft: Arc<dyn Fft<f32>>,
    frame: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Grains {
    pub(super) fn new(layout: &Layout) -> Self {
        let fft = FftPlanner::new().plan_fft_inverse(layout.frame);
        let analysed = windows::frame(layout).into_iter().skip((layout.frame - layout.grain) / 2);
        let reweighted = |(heard, analysed): (f32, f32)| heard / (analysed * layout.frame as f32);
        Self {
            window: windows::grain(layout).into_iter().zip(analysed).map(reweighted).collect(),
            frame: vec![Complex32::ZERO; layout.frame],
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
        }
    }

    /// Adds a spectrum's grain to each channel's sums, which are a grain long.
    #[inline(always)]
    pub(super) fn add(&mut self, spectrum: &[Bin], [left, right]: [&mut [f32]; 2]) {
        self.mirror(spectrum);
        self.fft.process_with_scratch(&mut self.frame, &mut self.scratch);

        // The frame's centre is its first sample, so the grain's first half is at its end.
        let half = self.window.len() / 2;
        accumulate(left, right, &self.frame[self.frame.len() - half..], &self.window);
        accumulate(&mut left[half..], &mut right[half..], &self.frame, &self.window[half..]);
    }

    /// Fills the frame with the spectrum of left + i·right, negative frequencies included.
    #[inline(always)]
    fn mirror(&mut self, spectrum: &[Bin]) {
        let nyquist = self.frame.len() / 2;
        let (positive, negative) = self.frame[1..].split_at_mut(nyquist);
        let bins = &spectrum[1..nyquist];
        for (positive, [left_re, right_re, left_im, right_im]) in positive.iter_mut().zip(bins) {
            *positive = Complex32::new(left_re - right_im, right_re + left_im);
        }
        for (negative, [left_re, right_re, left_im, right_im]) in negative.iter_mut().zip(bins.iter().rev()) {
            *negative = Complex32::new(left_re + right_im, right_re - left_im);
        }
        for end in [0, nyquist] {
            self.frame[end] = Complex32::new(spectrum[end][0], spectrum[end][1]);
        }
    }
}

#[inline(always)]
fn accumulate(left: &mut [f32], right: &mut [f32], samples: &[Complex32], window: &[f32]) {
    for (((left, right), sample), weight) in left.iter_mut().zip(right).zip(samples).zip(window) {
        *left += sample.re * weight;
        *right += sample.im * weight;
    }
}
