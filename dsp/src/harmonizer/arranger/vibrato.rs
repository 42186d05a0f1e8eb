//! How wide the singer's vibrato is, from the swings between its turning points.

use std::ops::Range;

use crate::blocks::units::flushed;

/// Half a cycle of a vibrato from 3.6 to 10 Hz.
const SWING_SECONDS: Range<f32> = 0.05..0.14;
/// A wider swing is melody.
const WIDEST_SWING_SEMITONES: f32 = 3.5;
/// The pitch has turned once it has come back this far. Less is jitter.
const TURN_SEMITONES: f32 = 0.15;
/// Long enough to carry a singer's vibrato from one note to the next.
const MEMORY_SECONDS: f32 = 1.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Vibrato {
    rising: bool,
    /// The pitch of the last turning point, and the time since.
    turn: f32,
    seconds: f32,
    /// The furthest pitch since the last turning point, and when it was reached.
    extreme: f32,
    extreme_seconds: f32,
    last_swing: f32,
    depth: f32,
}

impl Vibrato {
    /// Takes the next pitch, and returns how many semitones the vibrato reaches either way.
    pub(super) fn follow(&mut self, pitch: f32, seconds: f32) -> f32 {
        self.seconds += seconds;
        self.depth = flushed(self.depth * (1.0 - seconds / MEMORY_SECONDS));
        let onward = if self.rising { pitch - self.extreme } else { self.extreme - pitch };
        if onward < -TURN_SEMITONES {
            self.turn_round();
        } else if onward <= 0.0 {
            return self.depth;
        }
        (self.extreme, self.extreme_seconds) = (pitch, self.seconds);
        self.depth
    }

    fn turn_round(&mut self) {
        let swing = (self.extreme - self.turn).abs();
        let is_vibrato = SWING_SECONDS.contains(&self.extreme_seconds) && swing < WIDEST_SWING_SEMITONES;
        let swing = if is_vibrato { swing } else { 0.0 };
        // One swing alone may be a step to the next note.
        self.depth = self.depth.max(0.5 * swing.min(self.last_swing));
        self.seconds -= self.extreme_seconds;
        (self.turn, self.last_swing, self.rising) = (self.extreme, swing, !self.rising);
    }
}
