//! Freeze: each voice holds its sound, resynthesised as sinusoids plus noise (Serra and Smith, "Spectral
//! modeling synthesis", 1990).
//!
//! ```text
//! the voice's last 190 ms → time warp → spectrum ┬ peaks → oscillator bank ─┬→ pad
//!                                                └ the rest → random phases ┘
//! ```
//!
//! No sample is played twice, so there is no loop, and noise gets new phases in every frame, so it does not
//! buzz. It works on an engine's output, and is therefore the same for both. The engine keeps running, ready
//! for the release.

mod analysis;
mod oscillators;
mod pad;
mod residual;
#[cfg(test)]
mod tests;
mod warp;

use std::collections::VecDeque;

use crate::Event;
use crate::blocks::keyboard::ALL_SOUND_OFF;
use crate::blocks::simd::Cpu;
use crate::blocks::units::samples_in;
use analysis::PadAnalyzer;
pub(super) use pad::Pad;
use residual::ResidualFft;

/// One cycle of a typical vibrato, 5.5 Hz, whose mean is the note. It also resolves partials 30 Hz apart.
const WINDOW_SECONDS: f32 = 0.18;

/// The Freeze switch, and the work space that the voices' pads share.
pub(super) struct Freeze {
    cpu: Cpu,
    /// The setting at each tick, newest first. It waits here for the sound that it was set with.
    settings: VecDeque<bool>,
    is_on: bool,
    /// Whether All Sound Off has come since the last tick, and whether it applies in this one.
    must_stop: bool,
    is_stopping: bool,
    /// The singer's pitch.
    input_hz: f32,
    /// One voice is analysed in each tick, which spreads the cost.
    has_analyzed: bool,
    analyzer: PadAnalyzer,
    residual_fft: ResidualFft,
}

impl Freeze {
    pub(super) fn new(sample_rate: f32, max_latency_ticks: usize) -> Self {
        Self {
            cpu: Cpu::detect(),
            settings: vec![false; max_latency_ticks + 1].into(),
            is_on: false,
            must_stop: false,
            is_stopping: false,
            input_hz: 0.0,
            has_analyzed: false,
            analyzer: PadAnalyzer::new(sample_rate),
            residual_fft: ResidualFft::new(fft_length(sample_rate)),
        }
    }

    pub(super) fn reset(&mut self, setting: bool) {
        self.settings.iter_mut().for_each(|past| *past = setting);
        (self.is_on, self.must_stop) = (setting, false);
    }

    pub(super) fn handle(&mut self, event: Event) {
        self.must_stop |= matches!(event, Event::Controller { number: ALL_SOUND_OFF, .. });
    }

    pub(super) fn tick(&mut self, setting: bool, latency_ticks: usize, input_hz: f32) {
        self.settings.pop_back();
        self.settings.push_front(setting);
        (self.is_on, self.has_analyzed) = (self.settings[latency_ticks], false);
        (self.is_stopping, self.input_hz) = (std::mem::take(&mut self.must_stop), input_hz);
    }

    /// Whether Freeze is on for the sound that is leaving the engine.
    pub(super) fn is_on(&self) -> bool {
        self.is_on
    }
}

/// The window's length, rounded up to a power of two times a number from 9 to 16.
fn fft_length(sample_rate: f32) -> usize {
    let length = samples_in(WINDOW_SECONDS, sample_rate);
    length.next_multiple_of(length.next_power_of_two() / 16)
}
