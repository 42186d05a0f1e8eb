//! The Harmonizer's analysis, without its voices.

use super::follow::{Follower, HeldKeys};
use super::{Follow, Harmony, Readout, Settings};
use crate::blocks::grid::Grid;
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::pitch::PitchTracker;
use crate::blocks::units::{hz_to_key, supported_rate};

/// Finds the pitch, the chord and the key of one signal, as [`Follow::Chords`] does: with no look-ahead.
///
/// The signal counts as the accompaniment while it has chords, and otherwise as the singer.
///
/// ```
/// use descant_dsp::harmonizer::{Chord, ChordQuality, Listener};
///
/// let tone = |hz: f32, n: u16| 0.2 * (std::f32::consts::TAU * hz * f32::from(n) / 48_000.0).sin();
/// let a_minor: Vec<f32> = (0..24_000).map(|n| tone(220.0, n) + tone(261.6, n) + tone(329.6, n)).collect();
/// let mut listener = Listener::new(48_000.0);
/// listener.process(&a_minor, &a_minor);
/// assert_eq!(listener.readout().chord, Some(Chord::new(9, ChordQuality::Minor)));
/// ```
pub struct Listener {
    grid: Grid,
    tracker: PitchTracker,
    follower: Follower,
}

impl Listener {
    /// A listener whose reference is 440 Hz. Only this allocates.
    pub fn new(sample_rate: f32) -> Self {
        let sample_rate = supported_rate(sample_rate);
        let tracker = PitchTracker::new(sample_rate);
        let mut follower = Follower::new(sample_rate, tracker.hop() as f32 / sample_rate);
        follower.set(&Settings { harmony: Harmony::Scale, follow: Follow::Chords, ..Settings::default() });
        Self { grid: Grid::new(tracker.hop()), tracker, follower }
    }

    /// The readout is renewed once in this many samples.
    pub fn hop(&self) -> usize {
        self.tracker.hop()
    }

    /// Takes a block of any length. Bad samples count as silence.
    pub fn process(&mut self, left: &[f32], right: &[f32]) {
        for (left, right) in left.chunks(MAX_CHUNK).zip(right.chunks(MAX_CHUNK)) {
            for span in self.grid.advance(left.len().min(right.len())) {
                if span.since_tick == 0 {
                    self.follower.tick(self.tracker.latest(), HeldKeys::default());
                }
                let [left, right] = [left, right].map(|channel| &channel[span.range.clone()]);
                self.tracker.process(left, right);
                self.follower.process([left, right], left.len());
            }
        }
    }

    /// The sung pitch, the chord, the key and the tuning. The other fields are at their defaults.
    pub fn readout(&self) -> Readout {
        let pitch = self.tracker.latest();
        let sung_key = pitch.voiced.then(|| hz_to_key(pitch.hz, 440.0));
        self.follower.report(Readout { sung_key, ..Readout::default() })
    }
}
