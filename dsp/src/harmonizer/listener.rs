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

#[cfg(test)]
mod tests {
    use descant_testkit::RATE;
    use descant_testkit::signals::sampled;

    use super::*;
    use crate::harmonizer::{Chord, ChordQuality};

    #[test]
    fn steady_triads_of_simple_tones_are_named_even_when_only_the_third_moves() {
        for harmonics in [1, 3, 8] {
            let mut listener = Listener::new(RATE);
            for root in [57_u8, 64, 59, 66, 61, 68, 63] {
                for (third, quality) in [(4, ChordQuality::Major), (3, ChordQuality::Minor)] {
                    let keys = [root, root + third, root + 7];
                    let tones = sampled(0.6, RATE, |t| {
                        let phases = keys.map(|key| {
                            std::f64::consts::TAU * 440.0 * ((f64::from(key) - 69.0) / 12.0).exp2() * t
                        });
                        let partials = (1..=harmonics).map(f64::from);
                        partials.flat_map(|n| phases.map(|phase| 0.1 * (n * phase).sin() / n)).sum()
                    });
                    listener.process(&tones, &tones);
                    assert_eq!(
                        listener.readout().chord,
                        Some(Chord::new(root % 12, quality)),
                        "{harmonics} harmonics"
                    );
                }
            }
        }
    }
}
