//! The analysis of a frame, done once for all voices.

use fearless_simd::{Simd, SimdBase};
use realfft::RealFftPlanner;

use super::envelope::Envelope;
use super::formants::noisiness;
use super::layout::Layout;
use super::onsets::OnsetDetector;
use super::regions::Regions;
use super::resolution::ResolutionSelector;
use super::slices::{Bin, Slices};
use super::stft::{LONG, MIDDLE, Stft, Stfts};
use super::transient::Transient;
use crate::blocks::lanes::{LANES, gather};

pub(super) struct FrameAnalysis {
    stfts: Stfts,
    resolution: ResolutionSelector,
    spectrum: Vec<Bin>,
    pub regions: Regions,
    /// One for each region.
    pub slices: Slices,
    pub onsets: OnsetDetector,
    pub transient: Transient,
    pub envelope: Envelope,
    /// One for each region, while there is an envelope.
    pub noisiness: Vec<[f32; LANES]>,
}

impl FrameAnalysis {
    pub(super) fn new(layout: &Layout, planner: &mut RealFftPlanner<f32>) -> Self {
        let stfts: Stfts = std::array::from_fn(|which| Stft::new(which, layout, planner));
        Self {
            resolution: ResolutionSelector::new(layout, &stfts),
            spectrum: vec![[0.0; 4]; layout.bins],
            regions: Regions::new(layout),
            slices: Slices::new(layout),
            onsets: OnsetDetector::new(layout),
            transient: Transient::new(layout),
            envelope: Envelope::new(layout, &stfts[MIDDLE], planner),
            noisiness: vec![[0.0; LANES]; layout.bins.div_ceil(LANES)],
            stfts,
        }
    }

    pub(super) fn reset(&mut self) {
        self.stfts.iter_mut().for_each(Stft::reset);
        self.resolution.reset();
        self.regions.reset();
        self.onsets.reset();
        self.transient.reset();
        self.envelope.reset();
    }

    #[inline(always)]
    pub(super) fn analyze(&mut self, which: usize, frame: [&[f32]; 2]) {
        self.stfts[which].analyze(frame);
    }

    #[inline(always)]
    pub(super) fn find_regions(&mut self, frame: [&[f32]; 2], phase_locking: bool) {
        self.transient.advance(self.onsets.detect(frame), &self.stfts[MIDDLE]);
        if !phase_locking {
            self.transient.reset();
        }
        self.resolution.choose(&self.stfts);
        self.regions.divide(&self.stfts, &self.resolution, phase_locking);
    }

    #[inline(always)]
    pub(super) fn cut_slices(&mut self) {
        let ([left, right], power) = (&self.stfts[LONG].spectra, &self.stfts[LONG].at(0).power);
        for ((bin, left), right) in self.spectrum.iter_mut().zip(left.iter()).zip(right.iter()) {
            *bin = [left.re, right.re, left.im, right.im];
        }
        self.slices.cut(&self.spectrum, power, self.regions.list());
        self.transient.cut(&self.spectrum, power, self.regions.list());
    }

    #[inline(always)]
    pub(super) fn follow_envelope<S: Simd>(&mut self, simd: S) {
        self.envelope.follow(simd, &self.stfts);
        if self.envelope.strongest == 0.0 {
            return;
        }
        for (shares, regions) in self.noisiness.iter_mut().zip(self.regions.list().chunks(LANES)) {
            let frequency = gather(simd, regions, |region| region.frequency);
            let power = gather(simd, regions, |region| region.power);
            *shares = noisiness(&self.envelope, frequency, power).to_array();
        }
    }
}
