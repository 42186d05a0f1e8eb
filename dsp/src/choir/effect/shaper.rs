//! The head of the effect's chain at one oversampled rate: the way up, the vowel and the octave below.

use fearless_simd::Simd;

use super::listener::Listener;
use super::vowel_filter::VowelFilter;
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::oversampler::{Factor, Upsampler};
use crate::blocks::simd::{Cpu, vectorized};
use crate::choir::chain::{Padding, Rate, Voice};
use crate::choir::clock::{Line, Stretch};
use crate::choir::vowel::{Build, Chart, Mouth};

/// What is to be done in one stretch.
pub(super) struct Score<'a> {
    pub input: [&'a [f32]; 2],
    /// The octave below, at the host's rate.
    pub undertone: &'a [f32],
    pub heard: &'a Listener,
    pub chart: &'a Chart,
    pub mouth: &'a Mouth,
    /// The same in every lane.
    pub vowel_amount: Line,
}

pub(super) struct Shaper {
    cpu: Cpu,
    rate: Rate,
    up: [(Padding, Upsampler); 2],
    vowel: VowelFilter,
    /// What the vowel filter is when it has heard nothing.
    unused_vowel: VowelFilter,
}

impl Shaper {
    /// From the input to the fast signal at any factor, in samples at the host's rate.
    pub(super) fn latency(host_rate: f32) -> usize {
        Upsampler::new(Factor::X8, host_rate, MAX_CHUNK).latency()
    }

    #[inline(always)]
    fn sing_vowel(
        &mut self,
        simd: impl Simd,
        score: &Score,
        stretch: &Stretch,
        [left, right]: [&mut [f32]; 2],
    ) {
        let (ratio, build) = (self.rate.ratio(), Build::average(score.heard.register, score.heard.steady_hz));
        if stretch.starts_on_tick() {
            self.vowel.tick();
        }
        for hold in score.mouth.holds() {
            if hold.is_new {
                self.vowel.tune(&score.chart.tract(hold.pose, &build), score.heard.steady_hz);
            }
            for frame in hold.frames.clone() {
                let progress = stretch.progress(frame);
                let channels = [&mut left[frame * ratio..][..ratio], &mut right[frame * ratio..][..ratio]];
                if stretch.is_due_a_flush(frame) {
                    self.vowel.flush();
                }
                self.vowel.process(simd, progress, score.vowel_amount.at(progress)[0], channels);
            }
        }
    }
}

impl Voice for Shaper {
    type Score<'a> = Score<'a>;

    fn new(rate: Rate) -> Self {
        let up = Upsampler::new(rate.factor, rate.host, MAX_CHUNK);
        let padding = Self::latency(rate.host) - up.latency();
        let (up, vowel) = ([(); 2].map(|()| (Padding::new(padding), up.clone())), VowelFilter::new(rate));
        Self { cpu: Cpu::detect(), rate, up, unused_vowel: vowel.clone(), vowel }
    }

    fn reset(&mut self) {
        for (padding, up) in &mut self.up {
            padding.reset();
            up.reset();
        }
        self.vowel.clone_from(&self.unused_vowel);
    }

    fn sing(&mut self, score: &Score, stretch: &Stretch, [left, right]: [&mut [f32]; 2]) {
        for (((padding, up), input), fast) in
            self.up.iter_mut().zip(score.input).zip([&mut *left, &mut *right])
        {
            let padded = &mut [0.0; MAX_CHUNK][..input.len()];
            padded.copy_from_slice(input);
            padding.process(padded);
            up.process(padded, fast);
        }
        if score.vowel_amount.is_zero() {
            self.vowel.clone_from(&self.unused_vowel);
        } else {
            vectorized!(self.cpu, simd => self.sing_vowel(simd, score, stretch, [left, right]));
        }
        self.rate.add_held([score.undertone; 2], [left, right]);
    }
}
