//! The Studio engine: a phase vocoder with identity phase locking (Laroche and Dolson, 1999).

mod peaks;

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::VOICES;
use super::score::{Part, Score, VoiceChunks};
use crate::blocks::grid::Grid;
use crate::blocks::units::samples_in;

/// Frames are eight hops long, which parts the harmonics of a 55 Hz bass.
const HOP_SECONDS: f32 = 512.0 / 48_000.0;

pub(super) struct Studio {
    hop: usize,
    grid: Grid,
    window: Vec<f32>,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    scratch: Vec<Complex32>,
    frame: Vec<f32>,
    history: [Vec<f32>; 2],
    spectra: [Vec<Complex32>; 2],
    previous: [Vec<Complex32>; 2],
    moved: Vec<Complex32>,
    power: Vec<f32>,
    peaks: Vec<usize>,
    /// Each peak's frequency, in bins.
    frequencies: Vec<f32>,
    /// Each voice's rotation of each bin, in turns.
    rotations: [Vec<f32>; VOICES],
    outputs: [[Vec<f32>; 2]; VOICES],
}

impl Studio {
    pub(super) fn new(sample_rate: f32) -> Self {
        let hop = samples_in(HOP_SECONDS, sample_rate).next_multiple_of(8);
        let (size, bins) = (8 * hop, 4 * hop + 1);
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
        let spectrum = || vec![Complex32::ZERO; bins];
        Self {
            hop,
            grid: Grid::new(hop),
            window: (0..size).map(|n| (PI * n as f32 / size as f32).sin().powi(2)).collect(),
            scratch: vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())],
            forward,
            inverse,
            frame: vec![0.0; size],
            history: [vec![0.0; size], vec![0.0; size]],
            spectra: [spectrum(), spectrum()],
            previous: [spectrum(), spectrum()],
            moved: spectrum(),
            power: vec![0.0; bins],
            peaks: Vec::with_capacity(bins),
            frequencies: Vec::with_capacity(bins),
            rotations: std::array::from_fn(|_| vec![0.0; bins]),
            outputs: std::array::from_fn(|_| [vec![0.0; 2 * hop], vec![0.0; 2 * hop]]),
        }
    }

    pub(super) fn reset(&mut self) {
        self.grid.reset();
        let outputs = self.outputs.iter_mut().flatten();
        outputs.chain(&mut self.history).chain(&mut self.rotations).for_each(|buffer| buffer.fill(0.0));
        self.spectra.iter_mut().for_each(|spectrum| spectrum.fill(Complex32::ZERO));
    }

    /// How many samples late the voices are.
    pub(super) fn latency(&self) -> usize {
        5 * self.hop
    }

    /// How many samples before the newest input lies the moment that a score is applied to.
    pub(super) fn score_lag(&self) -> usize {
        4 * self.hop
    }

    /// Overwrites the start of the chunk of each voice that has a part.
    pub(super) fn render(&mut self, input: [&[f32]; 2], score: &Score, voices: &mut VoiceChunks) {
        for span in self.grid.advance(input[0].len()) {
            if span.since_tick == 0 {
                self.analyse();
                for (voice, part) in score.parts.into_iter().enumerate() {
                    match part {
                        Some(part) => self.sing(voice, part),
                        None => self.outputs[voice].iter_mut().for_each(|output| output.fill(0.0)),
                    }
                }
            }
            let (at, length) = (span.since_tick, span.range.len());
            for (history, input) in self.history.iter_mut().zip(input) {
                history[7 * self.hop + at..][..length].copy_from_slice(&input[span.range.clone()]);
            }
            for (chunk, output) in voices.iter_mut().flatten().zip(self.outputs.iter().flatten()) {
                chunk[span.range.clone()].copy_from_slice(&output[at..][..length]);
            }
        }
    }

    fn analyse(&mut self) {
        std::mem::swap(&mut self.spectra, &mut self.previous);
        for (history, spectrum) in self.history.iter_mut().zip(&mut self.spectra) {
            self.frame.iter_mut().zip(&*history).zip(&self.window).for_each(|((y, x), w)| *y = x * w);
            self.frame.rotate_left(4 * self.hop);
            let _ = self.forward.process_with_scratch(&mut self.frame, spectrum, &mut self.scratch);
            history.copy_within(self.hop.., 0);
        }
        for (bin, power) in self.power.iter_mut().enumerate() {
            *power = self.spectra[0][bin].norm_sqr() + self.spectra[1][bin].norm_sqr();
        }
        self.peaks.clear();
        self.peaks.extend(peaks::peaks(&self.power));
        self.frequencies.clear();
        self.frequencies.extend(self.peaks.iter().map(|&bin| {
            let turn: Complex32 = (0..2).map(|c| self.spectra[c][bin] * self.previous[c][bin].conj()).sum();
            let excess = turn.arg() / TAU - (bin % 8) as f32 / 8.0;
            bin as f32 + 8.0 * (excess - excess.round())
        }));
    }

    fn sing(&mut self, voice: usize, part: Part) {
        let (hop, bins) = (self.hop, self.power.len());
        let rotations = &mut self.rotations[voice];
        for (index, (&bin, frequency)) in self.peaks.iter().zip(&self.frequencies).enumerate() {
            let rotation = (rotations[bin] + (part.ratio - 1.0) * frequency / 8.0).fract();
            rotations[peaks::region(&self.peaks, index, bins)].fill(rotation);
        }
        for (spectrum, output) in self.spectra.iter().zip(&mut self.outputs[voice]) {
            self.moved.fill(Complex32::ZERO);
            for (index, (&bin, frequency)) in self.peaks.iter().zip(&self.frequencies).enumerate() {
                let shift = (part.ratio - 1.0) * frequency;
                let taps =
                    lagrange(shift - shift.floor()).map(|tap| tap * Complex32::cis(TAU * rotations[bin]));
                for from in peaks::region(&self.peaks, index, bins) {
                    for (to, tap) in (from as isize + shift.floor() as isize - 1..).zip(taps) {
                        if let Some(sum) = self.moved.get_mut(to as usize) {
                            *sum += spectrum[from] * tap;
                        }
                    }
                }
            }
            (self.moved[0].im, self.moved[bins - 1].im) = (0.0, 0.0);
            let _ = self.inverse.process_with_scratch(&mut self.moved, &mut self.frame, &mut self.scratch);
            self.frame.rotate_right(hop);
            output.copy_within(hop.., 0);
            output[hop..].fill(0.0);
            for (n, sum) in output.iter_mut().enumerate() {
                *sum += self.frame[n] * self.window[4 * n] / (self.window[3 * hop + n] * (8 * hop) as f32);
            }
        }
    }
}

/// The weights of the points −1, 0, 1 and 2 in the cubic through them, at `x`.
fn lagrange(x: f32) -> [f32; 4] {
    let (a, b, c, d) = (x + 1.0, x, x - 1.0, x - 2.0);
    [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0]
}
