//! The upsampler and the downsampler, each a cascade of half-band stages, and the choice of their lengths.

use super::Factor;
use super::half_band::{Decimator, HalfBandSpec, Interpolator};
use crate::blocks::kaiser;
use crate::blocks::simd::{Cpu, vectorized};
use crate::blocks::units::{samples_in, supported_rate};

/// The top of the pass band, where the rate and the latency allow it.
const AUDIBLE_HZ: f64 = 20_000.0;

/// The longest round trip. It is enough for the whole pass band at 44.1 kHz; lower rates get a narrower one.
const MAX_LATENCY_SECONDS: f32 = 0.0022;

/// Kaiser's formulas are a few decibels optimistic, and the stop band is to lie past 110 dB.
const ATTENUATION_DB: f64 = 116.0;

/// Under this rate, filters so deep would use up the latency and leave no pass band.
const LOWEST_DEEP_RATE: f32 = 16_000.0;
const SHALLOW_ATTENUATION_DB: f64 = 70.0;

/// A floor on the taps each side, for rates so low that the latency limit would leave none.
const MIN_REACH: usize = 4;

/// The stages of one direction, from the slowest, and their latency in samples at the host's rate.
/// A stage is `reach - lead` of its own slow samples late.
fn plan(factor: Factor, sample_rate: f32, max_frames: usize, lead: usize) -> (Vec<HalfBandSpec>, usize) {
    let rate = supported_rate(sample_rate);
    let attenuation_db = if rate < LOWEST_DEEP_RATE { SHALLOW_ATTENUATION_DB } else { ATTENUATION_DB };
    let reach_for = |transition: f64| (kaiser::order(attenuation_db, transition) + 2).div_ceil(4);
    // The later stages need only keep the host's band clear, which is an ever smaller part of theirs.
    // The formula falls short for filters this small, by a tap on each side.
    let (second, third) = (reach_for(1.0 / 4.0), reach_for(3.0 / 8.0) + 1);
    let affordable = samples_in(MAX_LATENCY_SECONDS, rate).saturating_sub(second + third / 2) / 2;
    let wanted = reach_for((0.5 - AUDIBLE_HZ / f64::from(rate)).clamp(0.01, 0.1));
    let reaches = [wanted.min(affordable).max(MIN_REACH), second, third];

    let stage = |k: usize| HalfBandSpec {
        reach: reaches[k],
        attenuation_db,
        padding: 0,
        max_frames: max_frames << k,
    };
    let mut stages: Vec<HalfBandSpec> = (0..factor.ratio().ilog2() as usize).map(stage).collect();
    let late = stages.iter().fold(0, |late, stage| 2 * late + stage.reach - lead);
    let Some(fastest) = stages.last_mut() else { return (stages, 0) };
    let per_host_sample = factor.ratio() / 2;
    fastest.padding = late.next_multiple_of(per_host_sample) - late;
    (stages, late.div_ceil(per_host_sample))
}

/// Raises one channel's rate.
#[derive(Clone, Debug)]
pub(crate) struct Upsampler {
    cpu: Cpu,
    stages: Box<[Interpolator]>,
    latency: usize,
}

impl Upsampler {
    /// For blocks of up to `max_frames` samples at the host's `sample_rate`.
    pub(crate) fn new(factor: Factor, sample_rate: f32, max_frames: usize) -> Self {
        let (stages, latency) = plan(factor, sample_rate, max_frames, 0);
        Self { cpu: Cpu::detect(), stages: stages.into_iter().map(Interpolator::new).collect(), latency }
    }

    /// In samples at the host's rate. It grows with the factor.
    pub(crate) fn latency(&self) -> usize {
        self.latency
    }

    pub(crate) fn reset(&mut self) {
        self.stages.iter_mut().for_each(Interpolator::reset);
    }

    /// Fills `fast`, which is as many times longer than `slow` as the factor says.
    pub(crate) fn process(&mut self, slow: &[f32], fast: &mut [f32]) {
        fast[..slow.len()].copy_from_slice(slow);
        for (k, stage) in self.stages.iter_mut().enumerate() {
            vectorized!(self.cpu, simd => stage.process(simd, fast, slow.len() << k));
        }
    }
}

/// Lowers one channel's rate.
#[derive(Clone, Debug)]
pub(crate) struct Downsampler {
    cpu: Cpu,
    stages: Box<[Decimator]>,
    latency: usize,
}

impl Downsampler {
    /// For blocks of up to `max_frames` samples at the host's `sample_rate`.
    pub(crate) fn new(factor: Factor, sample_rate: f32, max_frames: usize) -> Self {
        let (stages, latency) = plan(factor, sample_rate, max_frames, 1);
        Self { cpu: Cpu::detect(), stages: stages.into_iter().map(Decimator::new).collect(), latency }
    }

    /// In samples at the host's rate. It grows with the factor.
    pub(crate) fn latency(&self) -> usize {
        self.latency
    }

    pub(crate) fn reset(&mut self) {
        self.stages.iter_mut().for_each(Decimator::reset);
    }

    /// Fills `slow` from `fast`, which is as many times longer as the factor says, and is used as scratch.
    pub(crate) fn process(&mut self, fast: &mut [f32], slow: &mut [f32]) {
        for (k, stage) in self.stages.iter_mut().enumerate().rev() {
            vectorized!(self.cpu, simd => stage.process(simd, fast, slow.len() << k));
        }
        slow.copy_from_slice(&fast[..slow.len()]);
    }
}
