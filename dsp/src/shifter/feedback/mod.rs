//! The feedback path: delay, Low Cut and High Cut, gain, and a limiter.

mod delay;
mod limiter;
mod tone;

use super::playhead::Playhead;
use super::{GLIDE_SECONDS, Settings};
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;
use crate::blocks::ranges::{FEEDBACK_DELAY_MS, FRACTION};
use delay::FeedbackDelay;
use limiter::LoopLimiter;
use tone::ToneFilter;

pub(super) struct Feedback {
    sample_rate: f32,
    delay: FeedbackDelay,
    tone: ToneFilter,
    gain: Ramp,
    limiter: LoopLimiter,
    /// For each sample of a chunk, the gain and what comes back.
    gains: [f32; MAX_CHUNK],
    returned: [[f32; MAX_CHUNK]; 2],
}

impl Feedback {
    pub(super) fn new(sample_rate: f32) -> Self {
        Self {
            sample_rate,
            delay: FeedbackDelay::new(sample_rate),
            tone: ToneFilter::new(sample_rate),
            gain: Ramp::new(0.0, GLIDE_SECONDS, sample_rate),
            limiter: LoopLimiter::new(sample_rate),
            gains: [0.0; MAX_CHUNK],
            returned: [[0.0; MAX_CHUNK]; 2],
        }
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        self.tone.set(settings);
        // With no gain only the delay line is written, so the rest of its state is stale.
        if self.gain.is_off() {
            self.settle();
        }
        self.gain.aim(FRACTION.clamp(settings.feedback));
    }

    /// Takes its delay from the settings and the tempo.
    pub(super) fn sync(&mut self, settings: &Settings, playhead: &Playhead) {
        self.delay.aim(match settings.delay_sync {
            Some(note) => playhead.samples_in(note),
            None => {
                f64::from(FEEDBACK_DELAY_MS.clamp(settings.delay_ms)) / 1000.0 * f64::from(self.sample_rate)
            }
        });
    }

    /// Ends every glide, and clears all state but the delay line.
    pub(super) fn settle(&mut self) {
        self.delay.settle();
        self.tone.reset();
        self.gain.settle();
        self.limiter.reset();
    }

    pub(super) fn reset(&mut self) {
        self.delay.clear();
        self.settle();
    }

    /// How long the repeats take to fall by so many nepers, or `None` if they may never.
    pub(super) fn decay_samples(&self, nepers: f32) -> Option<f32> {
        let gain = self.gain.target();
        // Repeats that fall in phase add up, to 1 / (1 − gain) of the input.
        let repeats = ((nepers - (1.0 - gain).ln()) / -gain.ln()).ceil();
        // The filters in the loop hold the lowest tones that it passes for up to two periods more.
        let round_trip = self.delay.wanted_delay() as f32 + 2.0 * self.sample_rate / self.tone.low_cut_hz();
        (gain < 1.0).then_some(repeats * round_trip)
    }

    /// The most samples that can be read before any of them must be written.
    pub(super) fn max_chunk(&self) -> usize {
        if self.gain.is_off() { MAX_CHUNK } else { self.delay.max_chunk() }
    }

    /// What comes back during the next chunk.
    pub(super) fn read(&mut self, frames: usize) -> [&[f32]; 2] {
        if self.gain.is_off() {
            return [&[0.0; MAX_CHUNK][..frames]; 2];
        }
        let [left, right] = self.returned.each_mut().map(|channel| &mut channel[..frames]);
        self.delay.read([left, right]);
        self.tone.process([left, right]);
        self.gain.fill(&mut self.gains[..frames]);
        self.limiter.process([left, right], &self.gains);
        [left, right]
    }

    pub(super) fn write(&mut self, [left, right]: &[&mut [f32]; 2]) {
        self.delay.write([left, right]);
    }
}
