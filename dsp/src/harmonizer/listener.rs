//! What was sung at the moment that an engine is working on.
//!
//! An engine with a long latency works on sound that the tracker left behind some time ago. The listener
//! keeps the estimates in between, and so can also tell the arranger what comes next.

use std::collections::VecDeque;

use crate::blocks::pitch::{Pitch, PitchTracker};
use crate::blocks::units::samples_in;

/// About as long as the arranger takes to be sure of a new note and glide half way to its interval.
const FORESIGHT_SECONDS: f32 = 0.016;

/// The singer's pitch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Heard {
    /// At the moment that was asked for, or as near to it as is known.
    pub now: Pitch,
    /// A little later, if that is known.
    pub soon: Pitch,
}

pub(super) struct Listener {
    tracker: PitchTracker,
    /// One estimate for each hop, newest first.
    history: VecDeque<Pitch>,
    foresight_hops: usize,
}

impl Listener {
    /// A listener that remembers `max_lag` samples.
    pub(super) fn new(sample_rate: f32, max_lag: usize) -> Self {
        let tracker = PitchTracker::new(sample_rate);
        Self {
            history: vec![Pitch::UNHEARD; max_lag / tracker.hop() + 2].into(),
            foresight_hops: samples_in(FORESIGHT_SECONDS, sample_rate) / tracker.hop(),
            tracker,
        }
    }

    pub(super) fn reset(&mut self) {
        self.tracker.reset();
        self.history.iter_mut().for_each(|pitch| *pitch = Pitch::UNHEARD);
    }

    /// The samples between two calls of [`Self::tick`].
    pub(super) fn hop(&self) -> usize {
        self.tracker.hop()
    }

    pub(super) fn process(&mut self, left: &[f32], right: &[f32]) {
        self.tracker.process(left, right);
    }

    /// The pitch `lag` samples before the middle of the hop that now begins.
    pub(super) fn tick(&mut self, lag: usize) -> Heard {
        self.history.pop_back();
        self.history.push_front(self.tracker.latest());

        // The cast rounds down, which is to the nearest once half a hop is taken off.
        let now = ((lag as f32 - self.tracker.lag()) / self.hop() as f32) as usize;
        let soon = now.saturating_sub(self.foresight_hops);
        // A note is under way before the tracker is sure of it, so its first estimate stands in.
        let voiced = self.history.range(soon..=now).rfind(|pitch| pitch.voiced);
        Heard { now: *voiced.unwrap_or(&self.history[now]), soon: self.history[soon] }
    }
}
