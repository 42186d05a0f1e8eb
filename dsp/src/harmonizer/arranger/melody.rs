//! Which note the singer means.
//!
//! A note changes in one of two ways. The pitch *leaps* beyond the reach of the singer's vibrato, which is
//! known within milliseconds. Or its slow average *drifts* over to the next note, which no vibrato can do.

use super::tonality::Tonality;
use super::vibrato::Vibrato;

/// The reach that is allowed for before any vibrato has been measured, in semitones.
const LEAST_VIBRATO: f32 = 0.4;
/// A leap goes this many semitones beyond the vibrato, and stays there for this long.
const LEAP_MARGIN: f32 = 0.3;
const LEAP_SECONDS: f32 = 0.005;
/// Each of the two poles of the average. Together they leave an eighth of a vibrato at 5.5 Hz.
const AVERAGE_SECONDS: f32 = 0.08;
/// A singer who is flat on one note is taken to be flat on the next, by up to this many semitones.
const CARRIED_OFFSET: f32 = 0.2;
/// After a silence of this length, a note owes nothing to the one before.
const REST_SECONDS: f32 = 0.06;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Melody {
    note: Option<i32>,
    vibrato: Vibrato,
    /// The pitch after one pole, and after both.
    average: [f32; 2],
    leaping_seconds: f32,
    resting_seconds: f32,
}

impl Melody {
    /// The latest note, as a MIDI key. It lasts through consonants and rests.
    pub(super) fn note(&self) -> Option<i32> {
        self.note
    }

    /// Takes the pitch, as a fractional key, if there is one. True when a phrase begins.
    pub(super) fn follow(&mut self, pitch: Option<f32>, tonality: &Tonality, seconds: f32) -> bool {
        let Some(pitch) = pitch else {
            self.resting_seconds += seconds;
            return false;
        };
        let reach = self.vibrato.follow(pitch, seconds).max(LEAST_VIBRATO) + LEAP_MARGIN;
        let rested = std::mem::take(&mut self.resting_seconds) >= REST_SECONDS;
        let Some(held) = self.note.filter(|_| !rested) else {
            self.note = Some(tonality.note_meant(pitch, self.note));
            (self.average, self.leaping_seconds) = ([pitch; 2], 0.0);
            return true;
        };

        self.average[0] += (pitch - self.average[0]) * seconds / AVERAGE_SECONDS;
        self.average[1] += (self.average[0] - self.average[1]) * seconds / AVERAGE_SECONDS;
        let centre = self.average[1];
        self.leaping_seconds =
            if (pitch - centre).abs() > reach { self.leaping_seconds + seconds } else { 0.0 };
        if self.leaping_seconds < LEAP_SECONDS {
            self.note = Some(tonality.note_meant(centre, self.note));
        } else {
            let offset = (centre - held as f32).clamp(-CARRIED_OFFSET, CARRIED_OFFSET);
            let note = tonality.note_meant(pitch - offset, self.note);
            if note != held {
                (self.note, self.average) = (Some(note), [note as f32 + offset; 2]);
            }
        }
        false
    }
}
