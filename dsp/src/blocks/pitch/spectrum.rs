//! The spectrum of the newest 43 ms, on the logarithmic scale.

use std::f32::consts::FRAC_PI_2;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::HOP;
use super::decimator::{LOW_PASS_HZ, MAX_RATE};
use super::scale::{BINS, hz_at};
use crate::blocks::lanes::{LANES, Lanes};
use crate::blocks::ring_buffer::RingBuffer;
use crate::blocks::units::larger;

/// The window's length at the highest rate. It separates the harmonics of notes from about 90 Hz up.
const SIZE: usize = 512;
/// The window rises for this share of its length, so that it weighs the newest samples more than a symmetric one.
const RISE: f32 = 0.7;
/// −160 dB. It keeps the ratios of levels finite in silence.
const LEAST_MAGNITUDE: f32 = 1e-8;

pub(super) struct Spectrum {
    input: RingBuffer,
    window: Box<[f32]>,
    fft: Arc<dyn RealToComplex<f32>>,
    transform: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
    /// For each place: the first bin of the transform that it reads, and the weights from there.
    kernels: Box<[(usize, Lanes); BINS]>,
}

impl Spectrum {
    pub(super) fn new(rate: f32) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(SIZE);
        Self {
            input: RingBuffer::new(SIZE),
            window: window((SIZE as f32 * rate / MAX_RATE).round()),
            transform: fft.make_output_vec().into(),
            scratch: fft.make_scratch_vec().into(),
            fft,
            kernels: Box::new(std::array::from_fn(|place| kernel(place as f32, rate))),
        }
    }

    pub(super) fn reset(&mut self) {
        self.input.reset();
    }

    pub(super) fn push(&mut self, hop: &[f32; HOP]) {
        self.input.write(hop);
    }

    /// The square root of the magnitude at each place.
    #[inline(always)]
    pub(super) fn levels(&mut self) -> [f32; BINS] {
        let (mut frame, input) = ([0.0; SIZE], self.input.latest(self.window.len()));
        for ((windowed, sample), weight) in frame.iter_mut().zip(input).zip(&self.window) {
            *windowed = sample * weight;
        }
        // It fails only on buffers of the wrong length.
        let _ = self.fft.process_with_scratch(&mut frame, &mut self.transform, &mut self.scratch);

        let mut magnitudes = [0.0; SIZE / 2 + LANES];
        for (magnitude, bin) in magnitudes.iter_mut().zip(&self.transform) {
            *magnitude = bin.norm_sqr().sqrt();
        }
        let mut levels = [0.0; BINS];
        for (level, &(first, weights)) in levels.iter_mut().zip(self.kernels.iter()) {
            let bins = magnitudes[first..].first_chunk().copied().unwrap_or_default();
            *level = (Lanes(bins) * weights).sum();
        }
        levels.iter_mut().for_each(|level| *level = larger(*level, LEAST_MAGNITUDE).sqrt());
        levels
    }
}

/// Half a Hann window up and a quarter of a cosine down, scaled so that a sine's magnitude is about its amplitude.
fn window(length: f32) -> Box<[f32]> {
    let rise = (RISE * length).round();
    let weight = |at: f32| match at < rise {
        true => (FRAC_PI_2 * at / rise).sin().powi(2),
        false => (FRAC_PI_2 * (at - rise) / (length - rise)).cos(),
    };
    (0..length as usize).map(|at| weight(at as f32 + 0.5) * 4.0 / length).collect()
}

/// Catmull-Rom interpolation, widened where places lie further apart than bins. It also undoes the decimator's tilt.
fn kernel(place: f32, rate: f32) -> (usize, Lanes) {
    let (hz, bins_per_hz) = (hz_at(place), SIZE as f32 / rate);
    let centre = hz * bins_per_hz;
    let width = (0.6 * (hz_at(place + 1.0) - hz) * bins_per_hz).clamp(1.0, 2.0);
    let gain = LOW_PASS_HZ.iter().map(|corner| (hz / corner).hypot(1.0)).product::<f32>() / width;
    let first = (centre as usize).saturating_sub(LANES / 2 - 1).min(SIZE / 2);
    let weight = |lane: usize| match ((first + lane) as f32 - centre).abs() / width {
        x @ ..1.0 => (1.5 * x - 2.5) * x * x + 1.0,
        x @ ..2.0 => ((2.5 - 0.5 * x) * x - 4.0) * x + 2.0,
        _ => 0.0,
    };
    (first, Lanes(std::array::from_fn(weight)) * gain)
}
