//! A stereo reverb: low cut, diffuser, feedback delay network (FDN).
//!
//! The delays are fixed, so nothing bends in pitch when the size moves. Size sets the reverberation time,
//! and with it how much of the sound comes early and how much late.

mod fdn;
mod fixed_delay;
#[cfg(test)]
mod tests;

use std::f32::consts::FRAC_PI_3;

use fdn::{Block, Decay, Diffuser, Fdn, MAX_BLOCK, PATHS, SHORTEST_LINE_SECONDS, TRANSIT_SECONDS};
use fearless_simd::Simd;

use super::grid::Grid;
use super::ramp::Ramp;
use super::ranges::FRACTION;
use super::simd::{Cpu, vectorized};
use super::svf::{BUTTERWORTH_Q, Svf, Tuning};
use super::units::samples_in;

/// The reverberation times of the smallest and the largest room: a studio and a large church.
const SHORTEST_SECONDS: f32 = 0.5;
const LONGEST_SECONDS: f32 = 4.0;

/// Keeps DC and rumble out of the tail.
const LOW_CUT_HZ: f32 = 70.0;

/// The delay lines are cleared once the tail has fallen this far, which is under the last of 24 bits.
const SILENT_DB: f32 = 150.0;

/// Smooths Amount. `tests.rs` checks that a jump of either control does not click.
const FADE_SECONDS: f32 = 0.03;
/// Smooths Size, over about one trip through the longest delay line.
const RESIZE_SECONDS: f32 = 0.1;
/// As fast as a tail can be cut without a click.
const SILENCING_SECONDS: f32 = 0.005;

/// The reverberation, and its blend with the direct sound. It has no latency.
pub(crate) struct Room {
    cpu: Cpu,
    sample_rate: f32,
    grid: Grid,
    period: usize,
    low_cut: (Tuning, [Svf; 2]),
    diffuser: Diffuser,
    fdn: Fdn,
    paths: [Block; PATHS],
    dry_gain: Ramp,
    wet_gain: Ramp,
    /// Falls to 0 when the room is silenced.
    output_fade: Ramp,
    /// Rises from 0 when the reverb starts in the middle of a sound, which would otherwise click.
    input_fade: Ramp,
    /// The reverberation time, stepped on the grid, and its gains at the last tick and at the next.
    seconds: Ramp,
    decays: [Decay; 2],
    amount: f32,
    wanted_seconds: f32,
    /// How far the tail has fallen since the last input, or `None` while the delay lines are clear.
    decayed_db: Option<f32>,
}

impl Room {
    /// A room that is not heard. Call `set`, then `reset`.
    pub(crate) fn new(sample_rate: f32) -> Self {
        let period = samples_in(SHORTEST_LINE_SECONDS, sample_rate).min(MAX_BLOCK);
        let fdn = Fdn::new(sample_rate);
        Self {
            cpu: Cpu::detect(),
            sample_rate,
            grid: Grid::new(period),
            period,
            low_cut: (Tuning::new(LOW_CUT_HZ, BUTTERWORTH_Q, sample_rate), Default::default()),
            diffuser: Diffuser::new(sample_rate),
            decays: [fdn.decay(SHORTEST_SECONDS); 2],
            fdn,
            paths: [[0.0; MAX_BLOCK]; PATHS],
            dry_gain: Ramp::new(1.0, FADE_SECONDS, sample_rate),
            wet_gain: Ramp::new(0.0, FADE_SECONDS, sample_rate),
            output_fade: Ramp::new(1.0, SILENCING_SECONDS, sample_rate),
            input_fade: Ramp::new(1.0, FADE_SECONDS, sample_rate),
            seconds: Ramp::new(SHORTEST_SECONDS, RESIZE_SECONDS, sample_rate / period as f32),
            amount: 0.0,
            wanted_seconds: SHORTEST_SECONDS,
            decayed_db: None,
        }
    }

    /// Both run from 0 to 1, and neither changes the loudness. An amount of 0 leaves the sound untouched
    /// and costs nothing; at 1 the reverberation is 5 dB over the direct sound.
    pub(crate) fn set(&mut self, amount: f32, size: f32) {
        if self.is_off() {
            self.restart();
        }
        self.amount = FRACTION.clamp(amount);
        let (wet, dry) = (FRAC_PI_3 * self.amount).sin_cos();
        self.dry_gain.aim(dry);
        self.wet_gain.aim(wet);
        self.wanted_seconds =
            SHORTEST_SECONDS * (LONGEST_SECONDS / SHORTEST_SECONDS).powf(FRACTION.clamp(size));
        self.seconds.aim(self.wanted_seconds);
    }

    /// Cuts off the tail within a few milliseconds, for All Sound Off.
    pub(crate) fn silence(&mut self) {
        self.output_fade.aim(0.0);
    }

    pub(crate) fn reset(&mut self) {
        self.clear();
        self.grid.reset();
        self.output_fade.aim(1.0);
        for ramp in [&mut self.dry_gain, &mut self.wet_gain, &mut self.output_fade, &mut self.input_fade] {
            ramp.settle();
        }
        self.seconds.settle();
        self.decays = [self.fdn.decay(self.wanted_seconds); 2];
    }

    /// How many samples after its input the output is exactly zero.
    pub(crate) fn tail(&self) -> usize {
        if self.is_off() {
            return 0;
        }
        let decay_seconds = self.wanted_seconds.max(self.seconds.value()) * SILENT_DB / 60.0;
        samples_in(TRANSIT_SECONDS + decay_seconds, self.sample_rate) + 4 * self.period
    }

    /// Processes two channels of the same length in place.
    pub(crate) fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        for span in self.grid.advance(left.len()) {
            if span.since_tick == 0 {
                self.tick();
            }
            if !self.is_off() {
                let channels = [&mut left[span.range.clone()], &mut right[span.range]];
                vectorized!(self.cpu, simd => self.render(simd, channels, span.since_tick));
            }
        }
    }

    fn is_off(&self) -> bool {
        self.amount == 0.0 && !self.wet_gain.is_moving()
    }

    fn tick(&mut self) {
        self.decays[0] = self.decays[1];
        if self.seconds.is_moving() {
            self.decays[1] = self.fdn.decay(self.seconds.advance(1));
        }
        if self.output_fade.value() == 0.0 {
            self.restart();
        }
        if let Some(decayed_db) = &mut self.decayed_db {
            let db_per_second = 60.0 / self.seconds.value();
            *decayed_db += db_per_second * self.period as f32 / self.sample_rate;
            if *decayed_db > SILENT_DB + db_per_second * TRANSIT_SECONDS {
                self.clear();
            }
            self.fdn.flush();
        }
    }

    fn clear(&mut self) {
        if self.decayed_db.take().is_some() {
            self.low_cut.1 = Default::default();
            self.diffuser.reset();
            self.fdn.reset();
        }
    }

    /// Clears the reverb while it is not heard, and fades its input back in.
    fn restart(&mut self) {
        self.clear();
        self.output_fade.jump(1.0);
        self.input_fade.jump(0.0);
        self.input_fade.aim(1.0);
    }

    #[inline(always)]
    fn render(&mut self, simd: impl Simd, channels: [&mut [f32]; 2], since_tick: usize) {
        let frames = channels[0].len();
        let [mut dry, mut wet, mut output_fade, mut input_fade] = [[0.0; MAX_BLOCK]; 4];
        self.dry_gain.fill(&mut dry[..frames]);
        self.wet_gain.fill(&mut wet[..frames]);
        self.output_fade.fill(&mut output_fade[..frames]);
        self.input_fade.fill(&mut input_fade[..frames]);
        if channels.iter().any(|channel| channel.iter().any(|&sample| sample != 0.0)) {
            self.decayed_db = Some(0.0);
        } else if self.decayed_db.is_none() {
            return;
        }

        let (tuning, mut filters) = self.low_cut;
        for n in 0..frames {
            for side in 0..2 {
                self.paths[side][n] = input_fade[n] * filters[side].step(channels[side][n], &tuning).high;
            }
        }
        filters.iter_mut().for_each(Svf::flush);
        self.low_cut.1 = filters;
        (2..PATHS).for_each(|path| self.paths[path] = self.paths[path % 2]);
        self.diffuser.process(simd, &mut self.paths, frames);
        let progress: Block =
            std::array::from_fn(|n| (since_tick + n + 1) as i32 as f32 / self.period as f32);
        let reverberation = self.fdn.process(simd, &mut self.paths, &self.decays, &progress[..frames]);

        for (channel, reverberation) in channels.into_iter().zip(reverberation) {
            for (n, (sample, reverberation)) in channel.iter_mut().zip(reverberation).enumerate() {
                *sample = *sample * dry[n] + reverberation * wet[n] * output_fade[n];
            }
        }
    }
}
