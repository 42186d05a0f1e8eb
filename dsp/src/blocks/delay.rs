//! A delay line, read at whole samples or between them.
//!
//! Reads between samples use eight-point Lagrange interpolation. It passes through the samples, so a delay
//! can glide and come to rest without a click, and it never amplifies, so it is safe in a feedback loop.

use std::array::from_fn;

/// The samples that an interpolated read weighs.
const POINTS: usize = 8;

/// How many of them are newer than the whole part of the delay.
const AHEAD: usize = POINTS / 2 - 1;

/// One channel's recent past. A delay of 0 is the sample written last.
#[derive(Clone, Debug)]
pub(crate) struct DelayLine {
    /// A ring whose length is a power of two, then its start again, so that a read never has to wrap.
    ring: Box<[f32]>,
    mask: usize,
    write_at: usize,
}

impl DelayLine {
    /// A silent line for delays up to `max_delay` samples. Add the block length to use `read_block`.
    pub(crate) fn new(max_delay: usize) -> Self {
        let length = (max_delay + POINTS).next_power_of_two();
        Self { ring: vec![0.0; length + POINTS].into(), mask: length - 1, write_at: 0 }
    }

    pub(crate) fn reset(&mut self) {
        self.ring.fill(0.0);
        self.write_at = 0;
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, sample: f32) {
        self.ring[self.write_at] = sample;
        if self.write_at < POINTS {
            self.ring[self.write_at + self.mask + 1] = sample;
        }
        self.write_at = (self.write_at + 1) & self.mask;
    }

    /// Writes a block that is no longer than the longest delay.
    #[inline(always)]
    pub(crate) fn write_block(&mut self, samples: &[f32]) {
        let length = self.mask + 1;
        let (first, wrapped) = samples.split_at(samples.len().min(length - self.write_at));
        self.ring[self.write_at..][..first.len()].copy_from_slice(first);
        if !wrapped.is_empty() || self.write_at < POINTS {
            self.ring[..wrapped.len()].copy_from_slice(wrapped);
            self.ring.copy_within(..POINTS, length);
        }
        self.write_at = (self.write_at + samples.len()) & self.mask;
    }

    /// The sample written `delay` samples before the last.
    #[inline(always)]
    pub(crate) fn read(&self, delay: usize) -> f32 {
        self.ring[self.index(delay)]
    }

    /// Fills a block, oldest first, so that it ends with `read(delay)`.
    #[inline(always)]
    pub(crate) fn read_block(&self, delay: usize, samples: &mut [f32]) {
        let start = self.index((delay + samples.len()).wrapping_sub(1));
        let (first, wrapped) = samples.split_at_mut(samples.len().min(self.mask + 1 - start));
        first.copy_from_slice(&self.ring[start..][..first.len()]);
        if !wrapped.is_empty() {
            wrapped.copy_from_slice(&self.ring[..wrapped.len()]);
        }
    }

    /// The signal between samples, and exactly `read` at a whole delay. The delay is an `f64` because an
    /// `f32` has steps of 0.002 samples at half a second, which a glide turns into noise.
    #[inline(always)]
    pub(crate) fn read_between(&self, delay: f64) -> f32 {
        let whole = delay as u32 as usize;
        let fraction = (delay - whole as f64) as f32;
        if whole < AHEAD {
            // The newer points are not written yet, so the curve is a straight line here.
            return self.read(whole) + fraction * (self.read(whole + 1) - self.read(whole));
        }
        let points = &self.ring[self.index(whole + POINTS / 2)..][..POINTS];
        let weights = lagrange_weights(fraction);
        let pairs: [f32; 4] = from_fn(|k| points[k] * weights[k] + points[k + 4] * weights[k + 4]);
        (pairs[0] + pairs[2]) + (pairs[1] + pairs[3])
    }

    #[inline(always)]
    fn index(&self, delay: usize) -> usize {
        self.write_at.wrapping_sub(delay).wrapping_sub(1) & self.mask
    }
}

/// The weight of each point, oldest first: the product of the read's distances to the other points, over
/// that of the point's own.
#[inline(always)]
fn lagrange_weights(fraction: f32) -> [f32; POINTS] {
    let place = |k: usize| (POINTS / 2) as f32 - (k % POINTS) as f32;
    let (mut above, mut below) = ([1.0; POINTS], [1.0; POINTS]);
    for other in 1..POINTS {
        for k in 0..POINTS {
            above[k] *= fraction - place(k + other);
            below[k] *= place(k) - place(k + other);
        }
    }
    from_fn(|k| above[k] / below[k])
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use descant_testkit::measure::error_db;
    use descant_testkit::signals::noise;
    use descant_testkit::{RATE, assert_below};

    use super::*;

    #[test]
    fn every_kind_of_read_gives_the_input_at_a_whole_delay() {
        let (input, mut line, mut done) = (noise(1, 0.02, RATE), DelayLine::new(56), 0);
        for block in input.chunks(19) {
            line.write(block[0]);
            line.write_block(&block[1..]);
            done += block.len();
            for delay in (0..=56).filter(|&delay| delay < done) {
                assert_eq!(line.read(delay), input[done - 1 - delay]);
                assert_eq!(line.read_between(delay as f64), input[done - 1 - delay]);
            }
            let mut read = [0.0; 12];
            line.read_block(7, &mut read);
            assert_eq!(read, input[done - 19..done - 7]);
        }
    }

    #[test]
    fn a_gliding_delay_keeps_a_tone_pure() {
        for (hz, limit_db) in [(1000.0, -120.0), (5000.0, -75.0), (10_000.0, -40.0)] {
            let tone = |n: f64| (TAU * hz * n / f64::from(RATE)).sin() as f32;
            let (mut line, mut wanted, mut got) = (DelayLine::new(100), vec![], vec![]);
            for n in (0..2000).map(f64::from) {
                let delay = 20.0 + 0.013 * n;
                line.write(tone(n));
                wanted.push(tone(n - delay));
                got.push(line.read_between(delay));
            }
            assert_below!(error_db(&wanted[100..], &got[100..]), limit_db, "at {hz} Hz");
        }
    }
}
