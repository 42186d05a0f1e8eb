//! Scale quantisation with hysteresis, and diatonic transposition.

use crate::harmonizer::Scale;

/// The mean size of a unison, second, third and so on in a diatonic scale: 12/7 semitones a step.
const USUAL_SEMITONES: [f32; 7] = [0.0, 1.7, 3.5, 5.1, 6.9, 8.5, 10.3];
/// How many semitones from the usual a voice goes to avoid each interval: seconds, sevenths, the tritone.
const DISSONANCE: [f32; 12] = [0.0, 1.5, 0.6, 0.0, 0.0, 0.0, 1.2, 0.0, 0.0, 0.0, 0.6, 1.5];

/// A pitch must be this many semitones nearer to a note outside the scale, to be taken for it.
const SCALE_BIAS: f32 = 0.3;
/// And this many nearer to another note than to the one that is being sung.
const HYSTERESIS: f32 = 0.3;

/// The notes of a key. Notes are MIDI keys.
#[derive(Clone, Copy, Debug)]
pub(super) struct ScaleQuantizer {
    tonic: i32,
    semitones: &'static [u8],
}

impl ScaleQuantizer {
    /// Every note.
    pub(super) const CHROMATIC: Self = Self { tonic: 0, semitones: &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11] };

    pub(super) fn new(tonic: u8, scale: Scale) -> Self {
        Self { tonic: tonic.min(11).into(), semitones: scale.semitones() }
    }

    /// The note nearest `pitch`, with a bias towards the scale and towards the `held` note.
    pub(super) fn nearest_note(&self, pitch: f32, held: Option<i32>) -> i32 {
        let distance = |note: i32| {
            (pitch - note as f32).abs()
                - SCALE_BIAS * f32::from(self.step_of(note).is_some())
                - HYSTERESIS * f32::from(held == Some(note))
        };
        let below = pitch.floor() as i32;
        if distance(below) <= distance(below + 1) { below } else { below + 1 }
    }

    /// The semitones from `note` to the voice that is `degree` diatonic steps from it.
    pub(super) fn interval(&self, note: i32, degree: i8) -> i32 {
        let degree = i32::from(degree.clamp(-14, 14));
        let (octaves, steps) = (degree.div_euclid(7), degree.rem_euclid(7) as usize);
        let within_octave = match self.step_of(note) {
            _ if steps == 0 => 0,
            Some(step) if self.semitones.len() == 7 => (i32::from(self.semitones[(step + steps) % 7])
                - i32::from(self.semitones[step]))
            .rem_euclid(12),
            _ => self.consonant_interval(note, USUAL_SEMITONES[steps]),
        };
        12 * octaves + within_octave
    }

    /// Steps cannot be counted from a note outside the scale, or along a scale with more or fewer than
    /// seven. The voice then takes the note of the scale that is nearest the usual interval and least dissonant.
    fn consonant_interval(&self, note: i32, usual: f32) -> i32 {
        let cost = |interval: &i32| (*interval as f32 - usual).abs() + DISSONANCE[*interval as usize];
        let in_scale = (1..12).filter(|interval| self.step_of(note + interval).is_some());
        in_scale.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0)
    }

    fn step_of(&self, note: i32) -> Option<usize> {
        let above_tonic = (note - self.tonic).rem_euclid(12) as u8;
        self.semitones.iter().position(|&semitones| semitones == above_tonic)
    }
}
