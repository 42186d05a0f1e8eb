//! Everything that is found out about a frame, once for all voices.

use realfft::RealFftPlanner;

use super::envelope::Envelope;
use super::focus::Focus;
use super::formants::breathiness;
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
    pub breathiness: Vec<f32>,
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
            breathiness: vec![0.0; layout.bins],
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
        for ((bin, left), right) in self.spectrum.iter_mut().zip(left).zip(right) {
            *bin = [left.re, right.re, left.im, right.im];
        }
        self.slices.cut(&self.spectrum, power, self.regions.list());
        self.strike.cut(&self.spectrum, power, self.regions.list());
    }

    #[inline(always)]
    pub(super) fn follow_envelope(&mut self) {
        self.envelope.follow(&self.views[MIDDLE]);
        for (share, region) in self.breathiness.iter_mut().zip(self.regions.list()) {
            *share = breathiness(&self.envelope, region.frequency, region.power);
        }
    }
}
