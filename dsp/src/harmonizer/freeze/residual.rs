//! Synthesis of a pad's noise: one spectrum, with new random phases in each frame of an overlap-add.
//!
//! The frames are unrelated, so their powers add. Sine windows that overlap by half keep the sum constant.

use std::f32::consts::PI;
use std::sync::Arc;

use fearless_simd::{Simd, SimdBase, f32x8};
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::blocks::lanes::LANES;
use crate::blocks::random::Noise;
use crate::blocks::sine::phasor;

/// The left and the right channel at one frequency.
pub(super) type StereoBin = [Complex32; 2];

/// The inverse transform. Left comes out as its real part, and right as its imaginary part.
pub(super) struct ResidualFft {
    window: Vec<f32>,
    fft: Arc<dyn Fft<f32>>,
    frame: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl ResidualFft {
    pub(super) fn new(length: usize) -> Self {
        let fft = FftPlanner::new().plan_fft_inverse(length);
        Self {
            window: (0..length).map(|n| (PI * (n as f32 + 0.5) / length as f32).sin()).collect(),
            frame: vec![Complex32::ZERO; length],
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
        }
    }
}

pub(super) struct Residual {
    /// From 0 Hz to just under Nyquist.
    spectrum: Vec<StereoBin>,
    noise: Noise,
    /// Half a frame that is finished, and half that waits for the next.
    sound: Vec<Complex32>,
    /// How much of the finished half has been played, once there is one.
    played: Option<usize>,
}

impl Residual {
    pub(super) fn new(length: usize, seed: u64) -> Self {
        let (spectrum, sound) = (vec![[Complex32::ZERO; 2]; length / 2], vec![Complex32::ZERO; length]);
        Self { spectrum, noise: Noise::new(seed), sound, played: None }
    }

    pub(super) fn reset(&mut self) {
        self.noise.reset();
    }

    pub(super) fn start(&mut self, spectrum: &[StereoBin]) {
        self.spectrum.copy_from_slice(spectrum);
        self.played = None;
    }

    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, fft: &mut ResidualFft, [left, right]: &mut [Vec<f32>; 2]) {
        for (left, right) in left.iter_mut().zip(right) {
            let played = self.played.filter(|&played| played < self.spectrum.len());
            if played.is_none() {
                self.next_frame(simd, fft);
            }
            let played = played.unwrap_or(0);
            *left += self.sound[played].re;
            *right += self.sound[played].im;
            self.played = Some(played + 1);
        }
    }

    /// Both channels of a bin get the same rotation, which keeps the stereo image.
    #[inline(always)]
    fn next_frame<S: Simd>(
        &mut self,
        simd: S,
        ResidualFft { window, fft, frame, scratch }: &mut ResidualFft,
    ) {
        let half = self.spectrum.len();
        for (first, bins) in (0..).step_by(LANES).zip(self.spectrum.chunks(LANES)) {
            let [cos, sin] = phasor(f32x8::load_array(simd, [(); LANES].map(|()| self.noise.sample())));
            for (lane, bin) in bins.iter().enumerate() {
                let [left, right] = bin.map(|channel| channel * Complex32::new(cos[lane], sin[lane]));
                frame[first + lane] = left + Complex32::I * right;
                if let Some(negative) = frame.get_mut(2 * half - first - lane) {
                    *negative = left.conj() + Complex32::I * right.conj();
                }
            }
        }
        frame[half] = Complex32::ZERO;
        fft.process_with_scratch(frame, scratch);

        // The first frame has none before it to overlap, so it starts at its full level.
        let (finished, waiting) = self.sound.split_at_mut(half);
        for n in 0..half {
            finished[n] = if self.played.is_some() { waiting[n] + frame[n] * window[n] } else { frame[n] };
            waiting[n] = frame[half + n] * window[half + n];
        }
    }
}
