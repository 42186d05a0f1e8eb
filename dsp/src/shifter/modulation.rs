//! The shift at each sample: the Shift control, plus the LFO, plus the envelope.
//!
//! The carrier's phase integrates this, so it uses no fused arithmetic: every instruction set must give
//! the same bits.

use super::envelope::EnvelopeFollower;
use super::lfo::Lfo;
use super::playhead::Playhead;
use super::{GLIDE_SECONDS, Settings};
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;
use crate::blocks::ranges;
use crate::blocks::simd::{Cpu, vectorized};

pub(super) struct Modulation {
    cpu: Cpu,
    shift_hz: Ramp,
    lfo_depth_hz: Ramp,
    envelope_hz: Ramp,
    lfo: Lfo,
    envelope: EnvelopeFollower,
    /// For each sample of a chunk, one modulator and the sum.
    source: [f32; MAX_CHUNK],
    sum_hz: [f32; MAX_CHUNK],
    latest_hz: f32,
}

impl Modulation {
    pub(super) fn new(sample_rate: f32) -> Self {
        let ramp = || Ramp::new(0.0, GLIDE_SECONDS, sample_rate);
        Self {
            cpu: Cpu::detect(),
            shift_hz: ramp(),
            lfo_depth_hz: ramp(),
            envelope_hz: ramp(),
            lfo: Lfo::new(sample_rate),
            envelope: EnvelopeFollower::new(sample_rate),
            source: [0.0; MAX_CHUNK],
            sum_hz: [0.0; MAX_CHUNK],
            latest_hz: 0.0,
        }
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        // A modulator with no depth does not run, so its state is stale.
        if self.lfo_depth_hz.is_off() {
            self.lfo.settle();
        }
        if self.envelope_hz.is_off() {
            self.envelope.reset();
        }
        self.shift_hz.aim(ranges::SHIFT_HZ.clamp(settings.shift_hz));
        self.lfo_depth_hz.aim(ranges::LFO_DEPTH_HZ.clamp(settings.lfo_depth_hz));
        self.envelope_hz.aim(ranges::ENVELOPE_HZ.clamp(settings.envelope_hz));
    }

    /// See [`Lfo::sync`].
    pub(super) fn sync(&mut self, settings: &Settings, playhead: &Playhead, late: usize) {
        self.lfo.sync(settings, playhead, late);
    }

    /// Restarts the modulators. Call `sync`, then `settle`.
    pub(super) fn reset(&mut self) {
        self.lfo.reset();
        self.envelope.reset();
    }

    /// Ends every glide.
    pub(super) fn settle(&mut self) {
        [&mut self.shift_hz, &mut self.lfo_depth_hz, &mut self.envelope_hz]
            .into_iter()
            .for_each(Ramp::settle);
        self.lfo.settle();
        self.latest_hz = self.shift_hz.value();
    }

    pub(super) fn latest_hz(&self) -> f32 {
        self.latest_hz
    }

    /// The shift in Hz for each sample of the input.
    pub(super) fn advance(&mut self, [left, right]: &[&mut [f32]; 2]) -> &[f32] {
        vectorized!(self.cpu, _ => self.sum([left, right]));
        &self.sum_hz[..left.len()]
    }

    #[inline(always)]
    fn sum(&mut self, input: [&[f32]; 2]) {
        let frames = input[0].len();
        let (sum_hz, source) = (&mut self.sum_hz[..frames], &mut self.source[..frames]);
        self.shift_hz.fill(sum_hz);
        if self.lfo_depth_hz.is_off() {
            self.lfo.skip(frames);
        } else {
            self.lfo.fill(source);
            add(sum_hz, source, &mut self.lfo_depth_hz);
        }
        if !self.envelope_hz.is_off() {
            self.envelope.fill(input, source);
            add(sum_hz, source, &mut self.envelope_hz);
        }
        self.latest_hz = sum_hz[frames - 1];
    }
}

#[inline(always)]
fn add(sum_hz: &mut [f32], source: &[f32], depth_hz: &mut Ramp) {
    let mut depths_hz = [0.0; MAX_CHUNK];
    depth_hz.fill(&mut depths_hz[..source.len()]);
    for ((sum_hz, source), depth_hz) in sum_hz.iter_mut().zip(source).zip(&depths_hz) {
        *sum_hz += source * depth_hz;
    }
}
