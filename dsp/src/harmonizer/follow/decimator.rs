//! Decimation by a whole factor, with a Kaiser-windowed sinc, to a rate just high enough for the chords.

use std::f64::consts::PI;

use rustfft::num_complex::Complex32;

use crate::blocks::grid::Grid;
use crate::blocks::kaiser;
use crate::blocks::lanes::{LANES, Lanes};
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ring_buffer::RingBuffer;
use crate::blocks::units::{flushed, sanitized};

/// Just above B6, the highest key that is analysed.
const PASS_BAND_HZ: f32 = 2050.0;
/// Leaves the filter a transition band of 1300 Hz or more.
const LOWEST_RATE: f32 = 5400.0;
/// The features are nearly zero this far below their peak.
const STOP_BAND_DB: f64 = 50.0;

pub(super) struct FirDecimator {
    rate: f32,
    grid: Grid,
    taps: Box<[Lanes]>,
    input: [RingBuffer; 2],
}

impl FirDecimator {
    pub(super) fn new(sample_rate: f32) -> Self {
        let factor = (sample_rate / LOWEST_RATE).floor().max(1.0);
        let rate = sample_rate / factor;
        let transition = (rate.max(LOWEST_RATE) - 2.0 * PASS_BAND_HZ) / sample_rate;
        let length = kaiser::order(STOP_BAND_DB, transition.into()).next_multiple_of(LANES);
        let tap = |n: usize| {
            let from_middle = n as f64 - (length / 2) as f64;
            let phase = PI * from_middle / f64::from(factor);
            let sinc = if phase == 0.0 { 1.0 } else { phase.sin() / phase };
            let window = kaiser::window(2.0 * from_middle / length as f64, kaiser::beta(STOP_BAND_DB));
            (sinc * window) as f32 / factor
        };
        Self {
            rate,
            grid: Grid::new(factor as usize),
            taps: (0..length).step_by(LANES).map(|n| Lanes(std::array::from_fn(|k| tap(n + k)))).collect(),
            input: [(); 2].map(|()| RingBuffer::new(length + MAX_CHUNK)),
        }
    }

    pub(super) fn reset(&mut self) {
        self.grid.reset();
        self.input.iter_mut().for_each(RingBuffer::reset);
    }

    /// The output's sample rate.
    pub(super) fn rate(&self) -> f32 {
        self.rate
    }

    /// Takes up to [`MAX_CHUNK`] frames. Bad and missing samples are silence. Each output sample has the left
    /// channel as its real part and the right as its imaginary part.
    #[inline(always)]
    pub(super) fn process(&mut self, input: [&[f32]; 2], frames: usize, mut output: impl FnMut(Complex32)) {
        let length = self.taps.len() * LANES;
        let start = self.input[0].end() - length as i64;
        for (ring, channel) in self.input.iter_mut().zip(input) {
            ring.write_with(frames, |space| {
                space[channel.len().min(frames)..].fill(0.0);
                space.iter_mut().zip(channel).for_each(|(kept, &sample)| *kept = flushed(sanitized(sample)));
            });
        }
        for span in self.grid.advance(frames).filter(|span| span.since_tick == 0) {
            let mut sums = [Lanes::ZERO; 2];
            for (sum, ring) in sums.iter_mut().zip(&self.input) {
                let (samples, _) = ring.slice(start + span.range.start as i64, length).as_chunks();
                samples.iter().zip(&self.taps).for_each(|(&samples, &taps)| *sum += Lanes(samples) * taps);
            }
            output(Complex32::new(sums[0].sum(), sums[1].sum()));
        }
    }
}
