//! Turns a voice's spectrum back into sound, and overlaps the middle of each frame with the last ones.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner};

use super::layout::Layout;
use super::slices::Bin;
use super::windows;

pub(super) struct Grains {
    /// Takes the frame's window and the transform's gain off, and puts the grain's window on.
    window: Vec<f32>,
    fft: Arc<dyn ComplexToReal<f32>>,
    spectra: [Vec<Complex32>; 2],
    frame: Vec<f32>,
    scratch: Vec<Complex32>,
}

impl Grains {
    pub(super) fn new(layout: &Layout, planner: &mut RealFftPlanner<f32>) -> Self {
        let fft = planner.plan_fft_inverse(layout.frame);
        let analysed = windows::frame(layout).into_iter().skip((layout.frame - layout.grain) / 2);
        let reweighted = |(heard, analysed): (f32, f32)| heard / (analysed * layout.frame as f32);
        Self {
            window: windows::grain(layout).into_iter().zip(analysed).map(reweighted).collect(),
            spectra: [fft.make_input_vec(), fft.make_input_vec()],
            frame: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
        }
    }

    /// Adds a spectrum's grain to each channel's sums, which are a grain long.
    #[inline(always)]
    pub(super) fn add(&mut self, spectrum: &[Bin], sums: [&mut [f32]; 2]) {
        let [left, right] = &mut self.spectra;
        for ((left, right), bin) in left.iter_mut().zip(right).zip(spectrum) {
            (*left, *right) = (Complex32::new(bin[0], bin[2]), Complex32::new(bin[1], bin[3]));
        }
        for (spectrum, sums) in self.spectra.iter_mut().zip(sums) {
            let nyquist = spectrum.len() - 1;
            (spectrum[0].im, spectrum[nyquist].im) = (0.0, 0.0);
            let fitted = self.fft.process_with_scratch(spectrum, &mut self.frame, &mut self.scratch);
            debug_assert!(fitted.is_ok());

            // The frame's centre is its first sample, so the grain's first half is at its end.
            let half = self.window.len() / 2;
            accumulate(sums, &self.frame[self.frame.len() - half..], &self.window);
            accumulate(&mut sums[half..], &self.frame, &self.window[half..]);
        }
    }
}

#[inline(always)]
fn accumulate(sums: &mut [f32], samples: &[f32], window: &[f32]) {
    for ((sum, sample), weight) in sums.iter_mut().zip(samples).zip(window) {
        *sum += sample * weight;
    }
}
