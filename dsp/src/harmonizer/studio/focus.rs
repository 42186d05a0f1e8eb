//! Chooses, band by band, the view that sees the sound most sharply.
//!
//! A steady chord is sharpest through a long window, a quick vibrato or a drum through a short one. The
//! sharpest view puts the same power in the fewest bins, so its summed loudness is the lowest. That sum,
//! taken over the same stretch of time and frequency for every view, is its blur.

use std::f32::consts::FRAC_PI_2;

use super::layout::Layout;
use super::view::{HOPS_BEHIND, LONG, MIDDLE, SHORT, View, Views};

/// A band is 167 Hz wide.
pub(super) const BAND_BINS: usize = 16;

/// The shorter views follow a moving pitch better, so they win when the blur is nearly equal, as in noise.
const SHORTER_FAVOUR: f32 = 0.85;
/// Low down, though, they see few periods, and may run a low voice's harmonics together. These are added
/// to the middle and the short view's favour in band 1, and fall with frequency. Band 0 is always long.
const LOW_HANDICAPS: [f32; 2] = [0.3, 0.8];
/// Above 7 kHz the ear follows time better than frequency, and the shortest view also costs the least.
const TREBLE_BAND: usize = 42;
const TREBLE_FAVOUR: f32 = 0.75;
/// Partials that only the long view can part look like noise to the others, but they stand still. So the
/// long view's blur is cut by as much as this, less a penalty for what has changed in the last few hops.
const STEADY_FAVOUR: f32 = 0.7;
const CHANGE_PENALTY: f32 = 1.5;
const CHANGE_HOPS: isize = 3;
/// Each band is judged with its neighbours, out to this fraction of its frequency.
const NEIGHBOURHOOD: f32 = 0.15;

pub(super) struct Focus {
    choices: Vec<usize>,
    blurs: [Blur; 3],
    /// How much the long view's loudness has changed in each band.
    change: Vec<f32>,
}

impl Focus {
    pub(super) fn new(layout: &Layout, views: &Views) -> Self {
        let bands = layout.audible_bins / BAND_BINS;
        Self {
            choices: vec![LONG; bands],
            blurs: views.each_ref().map(|view| Blur::new(view, bands)),
            change: vec![0.0; bands],
        }
    }

    pub(super) fn reset(&mut self) {
        self.blurs.iter_mut().flat_map(|blur| &mut blur.glances).for_each(|bands| bands.fill(0.0));
    }

    #[inline(always)]
    pub(super) fn choose(&mut self, views: &Views) {
        self.blurs[0].measure::<BAND_BINS>(&views[0]);
        self.blurs[1].measure::<{ BAND_BINS / 2 }>(&views[1]);
        self.blurs[2].measure::<{ BAND_BINS / 4 }>(&views[2]);
        self.measure_change(&views[LONG]);

        // Running sums, in f64 because the bands may be 60 dB apart even in loudness.
        let (mut sums, mut summed) = ([0.0_f64; 4], 0..0);
        let band_values = |band: usize| {
            let [long, middle, short] = &self.blurs;
            [long.bands[band], middle.bands[band], short.bands[band], self.change[band]].map(f64::from)
        };
        let bands = self.choices.len();
        for (band, choice) in self.choices.iter_mut().enumerate() {
            let reach = 1 + (NEIGHBOURHOOD * band as f32) as usize;
            let wanted = band.saturating_sub(reach)..bands.min(band + reach + 1);
            for entering in summed.end..wanted.end {
                sums.iter_mut().zip(band_values(entering)).for_each(|(sum, value)| *sum += value);
            }
            for leaving in summed.start..wanted.start {
                sums.iter_mut().zip(band_values(leaving)).for_each(|(sum, value)| *sum -= value);
            }
            summed = wanted;
            *choice = sharpest(band, sums.map(|sum| sum as f32));
        }
    }

    /// The index of the view to use at a bin.
    #[inline(always)]
    pub(super) fn at(&self, bin: usize) -> usize {
        self.choices.get(bin / BAND_BINS).copied().unwrap_or(SHORT)
    }

    #[inline(always)]
    fn measure_change(&mut self, long: &View) {
        let [now, before] = [0, -CHANGE_HOPS].map(|hops| long.at(hops).loudness.as_chunks::<BAND_BINS>().0);
        for ((change, now), before) in self.change.iter_mut().zip(now).zip(before) {
            *change = mean::<BAND_BINS>(std::array::from_fn(|bin| (now[bin] - before[bin]).abs()));
        }
    }
}

#[inline(always)]
fn sharpest(band: usize, [long, middle, short, change]: [f32; 4]) -> usize {
    if band == 0 {
        return LONG;
    }
    let handicap = LOW_HANDICAPS.map(|handicap| handicap / band as f32);
    let short_favour = if band < TREBLE_BAND { SHORTER_FAVOUR } else { TREBLE_FAVOUR };
    let long = long.min(STEADY_FAVOUR * long + CHANGE_PENALTY * change);
    let middle = middle * (SHORTER_FAVOUR + handicap[0]);
    let short = short * (short_favour + handicap[1]);
    if short < long.min(middle) {
        SHORT
    } else if middle < long {
        MIDDLE
    } else {
        LONG
    }
}

/// One view's mean loudness in each band, over the stretch of time that the long view sees.
struct Blur {
    bands: Vec<f32>,
    /// The same for single glances, oldest first, and how much each counts.
    glances: Vec<Vec<f32>>,
    weights: Vec<f32>,
}

impl Blur {
    fn new(view: &View, bands: usize) -> Self {
        let reach = view.hops_ahead.min(HOPS_BEHIND) as i32;
        let weight = |hops: i32| (FRAC_PI_2 * hops as f32 / (reach + 1) as f32).cos().powi(2);
        let weights: Vec<f32> = (-reach..=reach).map(|hops| weight(hops) / (reach + 1) as f32).collect();
        Self { bands: vec![0.0; bands], glances: vec![vec![0.0; bands]; weights.len()], weights }
    }

    #[inline(always)]
    fn measure<const BINS: usize>(&mut self, view: &View) {
        self.glances.rotate_left(1);
        let loudness = view.at(view.hops_ahead as isize).loudness.as_chunks::<BINS>().0;
        for (band, loudness) in self.glances[self.weights.len() - 1].iter_mut().zip(loudness) {
            *band = mean(*loudness);
        }
        self.bands.fill(0.0);
        for (glance, weight) in self.glances.iter().zip(&self.weights) {
            self.bands.iter_mut().zip(glance).for_each(|(sum, band)| *sum += weight * band);
        }
    }
}

#[inline(always)]
fn mean<const N: usize>(values: [f32; N]) -> f32 {
    values.iter().sum::<f32>() / N as f32
}
