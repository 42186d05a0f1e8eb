//! One voice: which grains it plays, and when.
//!
//! While the input has a pitch, a grain of two periods starts once in each period of the new pitch, and is
//! taken from the mark nearest in time. While it has none, grains follow each other at random distances.

use fearless_simd::Simd;

use super::grain::Grain;
use super::level::Leveller;
use super::marks::Mark;
use super::sinc::{MAX_SPEED, Sinc, TAPS};
use super::{Analysis, STEP, Step};
use crate::blocks::random::Noise;
use crate::harmonizer::score::Part;

/// Grains are never packed closer than this many to a period. Beyond it the formants rise too.
const MAX_DENSITY: f32 = 4.0;
/// Those that overlap at the greatest density, and those that start within a step.
const MAX_GRAINS: usize = 24;
/// How far the tape's end must stay ahead of the place that a grain reads.
const HEADROOM: f32 = (STEP + TAPS) as f32;
/// The mean distance between unpitched grains: short, so that a vowel is taken up promptly.
const NOISE_HOP_SECONDS: f32 = 0.002;

pub(super) struct Singer {
    /// Oldest first.
    grains: Vec<Grain>,
    /// The latest grain, and its mark if it has one.
    last: Option<(Grain, Option<Mark>)>,
    chance: Noise,
    leveller: Option<Leveller>,
}

impl Singer {
    pub(super) fn new(seed: u64) -> Self {
        Self { grains: Vec::with_capacity(MAX_GRAINS), last: None, chance: Noise::new(seed), leveller: None }
    }

    pub(super) fn reset(&mut self) {
        self.grains.clear();
        self.chance.reset();
        (self.last, self.leveller) = (None, None);
    }

    /// Whether the voice is now the input itself, as it is on a consonant whose formants are not moved.
    pub(super) fn copies_input(&self) -> bool {
        self.last.is_some_and(|(grain, mark)| mark.is_none() && grain.speed == 1.0)
    }

    /// Starts every grain that is due within the next step.
    pub(super) fn plan(&mut self, analysis: &Analysis, part: Part, formant_preserve: bool) {
        let now = analysis.tape.end() as f64;
        self.grains.retain(|grain| grain.end() > now);
        let speed = part.formant_ratio * if formant_preserve { 1.0 } else { part.ratio };
        let speed = speed.clamp(1.0 / MAX_SPEED, MAX_SPEED);
        while self.grains.len() < MAX_GRAINS {
            let (mut grain, mark) = match self.pitched(analysis, part.ratio, speed) {
                Some((grain, mark)) => (grain, Some(mark)),
                None => (self.unpitched(analysis, speed), None),
            };
            if grain.centre - f64::from(grain.rise) >= now + STEP as f64 {
                break;
            }
            if let (Some((_, None)), Some(last)) = (self.last, self.grains.last_mut()) {
                last.fall = (grain.centre - last.centre) as f32;
            }
            if mark.is_none() {
                grain.fall =
                    analysis.sample_rate * NOISE_HOP_SECONDS * (1.0 + 0.5 * self.chance.sample()) + 1.0;
                if speed != 1.0 {
                    grain.source -= f64::from(grain.rise * (1.0 + self.chance.sample()));
                }
            }
            grain.cutoff = Sinc::cutoff_for(grain.speed);
            self.grains.push(grain);
            self.last = Some((grain, mark));
        }
    }

    #[inline(always)]
    pub(super) fn sing<S: Simd>(
        &mut self,
        simd: S,
        analysis: &Analysis,
        sinc: &Sinc,
        share: f32,
        output: &mut Step,
    ) {
        *output = [[0.0; STEP]; 2];
        for grain in &self.grains {
            grain.play(simd, &analysis.tape, sinc, output);
        }
        let leveller = self.leveller.get_or_insert_with(|| Leveller::new(&analysis.meter));
        leveller.process(simd, output, &analysis.meter, share);
    }

    fn pitched(&self, analysis: &Analysis, ratio: f32, speed: f32) -> Option<(Grain, Mark)> {
        let (now, latency) = (analysis.tape.end() as f64, f64::from(analysis.latency));
        let speed = speed.max(ratio / MAX_DENSITY);
        let (after, last_mark) = self.last.map_or((now, None), |(grain, mark)| (grain.centre, mark));
        let rough = last_mark.map_or(analysis.heard_period, |mark| mark.period);
        let nearest = |centre: f64| {
            let latest = centre - f64::from(HEADROOM + (rough - rough / speed).abs());
            analysis.marks.near(centre - latency, latest)
        };

        let (mark, centre, start) = if let Some(last_mark) = last_mark {
            let period = analysis.marks.period(after + f64::from(0.5 * rough / ratio) - latency)?;
            let steadied = period * (analysis.heard_period / period).powf(analysis.correction);
            let centre = after + f64::from((steadied / ratio).max(2.0));
            let mark = nearest(centre)?;
            let centre = centre + (mark.slip - last_mark.slip);
            (mark, centre, now.max(centre - f64::from(mark.period / speed)))
        } else {
            // The first grain is in phase with the input that has been passing through, and takes over from it.
            let start = after.max(now);
            let mark = nearest(start + f64::from(rough / speed))?;
            let (period, least) = (f64::from(mark.period), start + f64::from(0.5 * mark.period / speed));
            let centre = mark.at + latency;
            (mark, centre + period * ((least - centre) / period).ceil().max(0.0), start)
        };
        let fall = mark.period / speed;
        let centre = centre.max(start + f64::from(0.25 * fall));
        let gain = if last_mark.is_some() { (speed / ratio).sqrt().min(2.0) } else { 1.0 };
        Some((
            Grain { centre, source: mark.at, rise: (centre - start) as f32, fall, speed, cutoff: 0, gain },
            mark,
        ))
    }

    fn unpitched(&self, analysis: &Analysis, speed: f32) -> Grain {
        let now = analysis.tape.end() as f64;
        let hop = analysis.sample_rate * NOISE_HOP_SECONDS;
        let (start, end) = self.last.map_or((now, now), |(grain, _)| (grain.centre.max(now), grain.end()));
        let centre = end.max(start + f64::from(0.5 * hop));
        let rise = (centre - start) as f32;
        let delay = analysis.latency.max(HEADROOM + rise * (1.0 - speed));
        Grain { centre, source: centre - f64::from(delay), rise, fall: hop, speed, cutoff: 0, gain: 1.0 }
    }
}
