//! The head of the effect's chain at one oversampled rate: upsampler, vowel filter and sub-octave.

use fearless_simd::Simd;

use super::tracker::InputTracker;
use super::vowel_filter::VowelFilter;
use crate::blocks::delay::DelayLine;
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::oversampler::{Factor, Upsampler};
use crate::blocks::simd::{Cpu, vectorized};
use crate::choir::chain::{Rate, Source};
use crate::choir::clock::{Lerp, Segment};
use crate::choir::vowel::{FormantTable, TractShape, VowelModulator};

/// The input and controls of one segment.
pub(super) struct EffectControls<'a> {
    pub input: [&'a [f32]; 2],
    /// The octave below, at the host's rate.
    pub sub_octave: &'a [f32],
    pub tracker: &'a InputTracker,
    pub table: &'a FormantTable,
    pub modulator: &'a VowelModulator,
    /// The same in every lane.
    pub vowel_amount: Lerp,
}

pub(super) struct InputStage {
    cpu: Cpu,
    rate: Rate,
    /// Each upsampler is padded to the latency of the slowest.
    up: [(DelayLine, Upsampler); 2],
    padding: usize,
    vowel: VowelFilter,
    /// The vowel filter's initial state.
    unused_vowel: VowelFilter,
}

impl InputStage {
    /// From the input to the fast signal at any factor, in samples at the host's rate.
    pub(super) fn latency(host_rate: f32) -> usize {
        Upsampler::new(Factor::X8, host_rate, MAX_CHUNK).latency()
    }

    #[inline(always)]
    fn filter_vowel(
        &mut self,
        simd: impl Simd,
        controls: &EffectControls,
        segment: &Segment,
        [left, right]: [&mut [f32]; 2],
    ) {
        let (ratio, shape) =
            (self.rate.ratio(), TractShape::average(controls.tracker.register, controls.tracker.steady_hz));
        if segment.starts_on_tick() {
            self.vowel.tick();
        }
        for span in controls.modulator.spans() {
            if span.is_new {
                self.vowel.tune(&controls.table.tract(span.state, &shape), controls.tracker.steady_hz);
            }
            for frame in span.frames.clone() {
                let progress = segment.progress(frame);
                let channels = [&mut left[frame * ratio..][..ratio], &mut right[frame * ratio..][..ratio]];
                if segment.should_flush(frame) {
                    self.vowel.flush();
                }
                self.vowel.process(simd, progress, controls.vowel_amount.at(progress)[0], channels);
            }
        }
    }
}

impl Source for InputStage {
    type Controls<'a> = EffectControls<'a>;

    fn new(rate: Rate) -> Self {
        let up = Upsampler::new(rate.factor, rate.host, MAX_CHUNK);
        let padding = Self::latency(rate.host) - up.latency();
        let (up, vowel) =
            ([(); 2].map(|()| (DelayLine::new(padding + MAX_CHUNK), up.clone())), VowelFilter::new(rate));
        Self { cpu: Cpu::detect(), rate, up, padding, unused_vowel: vowel.clone(), vowel }
    }

    fn reset(&mut self) {
        for (padding, up) in &mut self.up {
            padding.reset();
            up.reset();
        }
        self.vowel.clone_from(&self.unused_vowel);
    }

    fn render(&mut self, controls: &EffectControls, segment: &Segment, [left, right]: [&mut [f32]; 2]) {
        for (((padding, up), input), fast) in
            self.up.iter_mut().zip(controls.input).zip([&mut *left, &mut *right])
        {
            let padded = &mut [0.0; MAX_CHUNK][..input.len()];
            padded.copy_from_slice(input);
            padding.process(self.padding, padded);
            up.process(padded, fast);
        }
        if controls.vowel_amount.is_zero() {
            self.vowel.clone_from(&self.unused_vowel);
        } else {
            vectorized!(self.cpu, simd => self.filter_vowel(simd, controls, segment, [left, right]));
        }
        self.rate.add_held([controls.sub_octave; 2], [left, right]);
    }
}
