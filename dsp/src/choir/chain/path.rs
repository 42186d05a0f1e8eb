//! The chain at one oversampled rate.

use super::enhancer::{Bands, Lift};
use super::growl::Growl;
use crate::blocks::delay::DelayLine;
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::oversampler::{Downsampler, Factor};
use crate::blocks::simd::{Cpu, vectorized};
use crate::choir::ChainSettings;
use crate::choir::clock::Segment;

/// The rate that a path runs at.
#[derive(Clone, Copy, Debug)]
pub(in crate::choir) struct Rate {
    pub host: f32,
    pub factor: Factor,
}

impl Rate {
    /// Fast samples to each of the host's.
    pub(in crate::choir) fn ratio(self) -> usize {
        self.factor.ratio()
    }

    pub(in crate::choir) fn fast(self) -> f32 {
        self.host * self.ratio() as f32
    }

    /// Adds a signal at the host's rate to a fast one, by zero-order hold. The downsampler removes the images.
    pub(in crate::choir) fn add_held(self, tones: [&[f32]; 2], fast: [&mut [f32]; 2]) {
        for (tone, fast) in tones.into_iter().zip(fast) {
            if tone[..fast.len() / self.ratio()].iter().any(|&sample| sample != 0.0) {
                match self.factor {
                    Factor::X1 => add_repeated::<1>(tone, fast),
                    Factor::X2 => add_repeated::<2>(tone, fast),
                    Factor::X4 => add_repeated::<4>(tone, fast),
                    Factor::X8 => add_repeated::<8>(tone, fast),
                }
            }
        }
    }
}

fn add_repeated<const RATIO: usize>(tone: &[f32], fast: &mut [f32]) {
    for (held, samples) in tone.iter().zip(fast.as_chunks_mut::<RATIO>().0) {
        samples.iter_mut().for_each(|sample| *sample += held);
    }
}

/// The head of the chain, which makes the formants and the sub-octave.
///
/// A source holds filters and nothing else. All that must carry over a change of rate, such as phases and
/// envelopes, is in its controls.
pub(in crate::choir) trait Source {
    /// The controls of one segment, which suit any rate.
    type Controls<'a>;

    fn new(rate: Rate) -> Self;

    /// The next segment starts on a tick.
    fn reset(&mut self);

    /// Overwrites two channels at the fast rate.
    fn render(&mut self, controls: &Self::Controls<'_>, segment: &Segment, fast: [&mut [f32]; 2]);
}

pub(super) struct Path<S> {
    cpu: Cpu,
    ratio: usize,
    fast: [Box<[f32]>; 2],
    source: S,
    growl: Growl,
    bands: Bands,
    /// Each downsampler is padded to the latency of the slowest.
    down: [(Downsampler, DelayLine); 2],
    padding: usize,
    latency: usize,
}

impl<S: Source> Path<S> {
    pub(super) fn new(rate: Rate) -> Self {
        let [down, slowest] =
            [rate.factor, Factor::X8].map(|factor| Downsampler::new(factor, rate.host, MAX_CHUNK));
        Self {
            cpu: Cpu::detect(),
            ratio: rate.ratio(),
            fast: [(); 2].map(|()| vec![0.0; MAX_CHUNK * rate.ratio()].into()),
            source: S::new(rate),
            growl: Growl::new(rate),
            bands: Bands::new(rate),
            down: [(); 2].map(|()| (down.clone(), DelayLine::new(slowest.latency() + MAX_CHUNK))),
            padding: slowest.latency() - down.latency(),
            latency: Growl::LATENCY + slowest.latency(),
        }
    }

    pub(super) fn set(&mut self, settings: &ChainSettings) {
        self.growl.set(settings.growl, settings.rectifier);
    }

    pub(super) fn reset(&mut self) {
        self.source.reset();
        self.growl.reset();
        self.bands.reset();
        for (down, padding) in &mut self.down {
            down.reset();
            padding.reset();
        }
    }

    pub(super) fn latency(&self) -> usize {
        self.latency
    }

    /// Runs the source and the rectifier, and returns the result for the enhancer's analysis.
    pub(super) fn render(&mut self, controls: &S::Controls<'_>, segment: &Segment) -> [&[f32]; 2] {
        let [left, right] = self.fast.each_mut().map(|side| &mut side[..segment.frames() * self.ratio]);
        self.source.render(controls, segment, [left, right]);
        vectorized!(self.cpu, _ => self.growl.process([left, right]));
        [left, right]
    }

    /// Enhances what was sung, and brings it down to the host's rate.
    pub(super) fn finish(&mut self, lift: &Lift, segment: &Segment, outputs: [&mut [f32]; 2]) {
        let [left, right] = self.fast.each_mut().map(|side| &mut side[..segment.frames() * self.ratio]);
        vectorized!(self.cpu, simd => self.bands.process(simd, lift, segment, [left, right]));
        for ((fast, output), (down, padding)) in [left, right].into_iter().zip(outputs).zip(&mut self.down) {
            down.process(fast, output);
            padding.process(self.padding, output);
        }
    }
}
