//! The way back from the output to the input: delay, Low Cut and High Cut, gain, and a limiter.

mod echo;
mod limiter;
mod tone;

use super::song::Song;
use super::{GLIDE_SECONDS, Settings};
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;
use crate::blocks::units::within;
use echo::Echo;
use limiter::Limiter;
use tone::Tone;

pub(super) struct Feedback {
    sample_rate: f32,
    echo: Echo,
    tone: Tone,
    gain: Ramp,
    limiter: Limiter,
    /// For each sample of a piece, the gain and what comes back.
    gains: [f32; MAX_CHUNK],
    returned: [[f32; MAX_CHUNK]; 2],
}

impl Feedback {
    pub(super) fn new(sample_rate: f32) -> Self {
        Self {
            sample_rate,
            echo: Echo::new(sample_rate),
            tone: Tone::new(sample_rate),
            gain: Ramp::new(0.0, GLIDE_SECONDS, sample_rate),
            limiter: Limiter::new(sample_rate),
            gains: [0.0; MAX_CHUNK],
            returned: [[0.0; MAX_CHUNK]; 2],
        }
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        self.tone.set(settings);
        // With no gain the loop only records, so the rest of its state is stale.
        if self.gain.is_off() {
            self.settle();
        }
        self.gain.aim(within(settings.feedback, 0.0, 1.0));
    }

    /// Takes its delay from the settings and the tempo.
    pub(super) fn follow(&mut self, settings: &Settings, song: &Song) {
        self.echo.aim(match settings.delay_sync {
            Some(note) => song.samples_in(note),
            None => f64::from(within(settings.delay_ms, 0.0, 2000.0)) / 1000.0 * f64::from(self.sample_rate),
        });
    }

    /// Ends every glide, and forgets all but the recording.
    pub(super) fn settle(&mut self) {
        self.echo.settle();
        self.tone.reset();
        self.gain.settle();
        self.limiter.reset();
    }

    pub(super) fn reset(&mut self) {
        self.echo.clear();
        self.settle();
    }

    /// How long the repeats take to fall by so many nepers, or `None` if they may never.
    pub(super) fn decay_samples(&self, nepers: f32) -> Option<f32> {
        let gain = self.gain.target();
        // Repeats that fall in phase add up, to 1 / (1 − gain) of the input.
        let repeats = ((nepers - (1.0 - gain).ln()) / -gain.ln()).ceil();
        // The filters in the loop hold the lowest tones that it passes for up to two periods more.
        let lap = self.echo.wanted_delay() as f32 + 2.0 * self.sample_rate / self.tone.low_cut_hz();
        (gain < 1.0).then_some(repeats * lap)
    }

    /// The most samples that can be read before any of them must be written.
    pub(super) fn longest_piece(&self) -> usize {
        if self.gain.is_off() { MAX_CHUNK } else { self.echo.longest_piece() }
    }

    /// What comes back during the next piece.
    pub(super) fn read(&mut self, frames: usize) -> [&[f32]; 2] {
        if self.gain.is_off() {
            return [&[0.0; MAX_CHUNK][..frames]; 2];
        }
        let [left, right] = self.returned.each_mut().map(|channel| &mut channel[..frames]);
        self.echo.read([left, right]);
        self.tone.process([left, right]);
        self.gain.fill(&mut self.gains[..frames]);
        self.limiter.process([left, right], &self.gains);
        [left, right]
    }

    pub(super) fn write(&mut self, [left, right]: &[&mut [f32]; 2]) {
        self.echo.write([left, right]);
    }
}
