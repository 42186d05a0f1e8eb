//! Everything that is found out about a frame, once for all voices.

use fearless_simd::{Simd, SimdBase};
use realfft::RealFftPlanner;

use super::envelope::Envelope;
use super::focus::Focus;
use super::formants::breathiness;
use super::lanes::{LANES, gather};
use super::layout::Layout;
use super::onsets::Onsets;
use super::regions::Regions;
use super::slices::{Bin, Slices};
use super::strike::Strike;
use super::view::{LONG, MIDDLE, View, Views};

pub(super) struct Analysis {
    views: Views,
    focus: Focus,
    spectrum: Vec<Bin>,
    pub regions: Regions,
    /// One for each region.
    pub slices: Slices,
    pub onsets: Onsets,
    pub strike: Strike,
    pub envelope: Envelope,
    /// One for each region, while there is an envelope.
    pub breathiness: Vec<[f32; LANES]>,
}

impl Analysis {
    pub(super) fn new(layout: &Layout, planner: &mut RealFftPlanner<f32>) -> Self {
        let views: Views = std::array::from_fn(|which| View::new(which, layout, planner));
        Self {
            focus: Focus::new(layout, &views),
            spectrum: vec![[0.0; 4]; layout.bins],
            regions: Regions::new(layout),
            slices: Slices::new(layout),
            onsets: Onsets::new(layout),
            strike: Strike::new(layout),
            envelope: Envelope::new(layout, &views[MIDDLE], planner),
            breathiness: vec![[0.0; LANES]; layout.bins.div_ceil(LANES)],
            views,
        }
    }

    pub(super) fn reset(&mut self) {
        self.views.iter_mut().for_each(View::reset);
        self.focus.reset();
        self.regions.reset();
        self.onsets.reset();
        self.strike.reset();
        self.envelope.reset();
    }

    #[inline(always)]
    pub(super) fn look(&mut self, which: usize, frame: [&[f32]; 2]) {
        self.views[which].look(frame);
    }

    #[inline(always)]
    pub(super) fn divide(&mut self, frame: [&[f32]; 2], phase_locking: bool) {
        self.strike.advance(self.onsets.listen(frame), &self.views[MIDDLE]);
        if !phase_locking {
            self.strike.reset();
        }
        self.focus.choose(&self.views);
        self.regions.divide(&self.views, &self.focus, phase_locking);
    }

    #[inline(always)]
    pub(super) fn cut(&mut self) {
        let ([left, right], power) = (&self.views[LONG].spectra, &self.views[LONG].at(0).power);
        for ((bin, left), right) in self.spectrum.iter_mut().zip(left.iter()).zip(right.iter()) {
            *bin = [left.re, right.re, left.im, right.im];
        }
        self.slices.cut(&self.spectrum, power, self.regions.list());
        self.strike.cut(&self.spectrum, power, self.regions.list());
    }

    #[inline(always)]
    pub(super) fn follow_envelope<S: Simd>(&mut self, simd: S) {
        self.envelope.follow(simd, &self.views);
        if self.envelope.strongest == 0.0 {
            return;
        }
        for (shares, regions) in self.breathiness.iter_mut().zip(self.regions.list().chunks(LANES)) {
            let frequency = gather(simd, regions, |region| region.frequency);
            let power = gather(simd, regions, |region| region.power);
            *shares = breathiness(&self.envelope, frequency, power).to_array();
        }
    }
}
