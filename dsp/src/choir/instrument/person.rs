//! What makes one singer unlike another. Unless it says otherwise, a trait lies within ±1.

use crate::blocks::random::Noise;

/// The step between neighbours for each trait that is dealt by rank. Steps with no simple ratio to 1 or to
/// each other spread any number of singers evenly, and keep the traits unrelated.
const INTONATION_STEP: f32 = 0.618_034;
const PLACE_STEP: f32 = 0.414_214;
const TRACT_STEP: f32 = 0.302_776;
const JAW_STEP: f32 = 0.732_051;
const VIBRATO_STEP: f32 = 0.236_068;

#[derive(Clone, Copy, Debug)]
pub(super) struct Person {
    /// Sharp or flat, on this note.
    pub intonation: f32,
    /// Left or right.
    pub place: f32,
    /// A long or a short vocal tract.
    pub tract: f32,
    /// A closed or an open vowel.
    pub jaw: f32,
    /// A soft and breathy voice, or a firm one.
    pub firmness: f32,
    pub vibrato_speed: f32,
    pub vibrato_extent: f32,
    /// From 0 to 1: how late the singer comes in.
    pub lateness: f32,
    /// From 0 to 1: how far under the note they start.
    pub scoop: f32,
    /// How long they take over starting and stopping.
    pub slowness: f32,
    /// Where the folds and the vibrato are in their cycles at the start.
    pub periods: f32,
    pub vibrato_turns: f32,
}

impl Person {
    /// The singer of a rank in the section of a key. The first is an average voice who is never late, so a
    /// soloist is one person throughout a melody and a note starts on its sample.
    pub(super) fn new(rank: usize, key: u8, chance: &mut Noise) -> Self {
        let dealt = |step: f32, turn: f32| 2.0 * (0.5 + step * rank as f32 + turn).rem_euclid(1.0) - 1.0;
        let (by_key, follows) = (f32::from(key) * INTONATION_STEP, f32::from(rank > 0));
        Self {
            intonation: 0.75 * dealt(INTONATION_STEP, by_key) + 0.25 * chance.sample(),
            place: dealt(PLACE_STEP, by_key),
            tract: dealt(TRACT_STEP, 0.0),
            jaw: dealt(JAW_STEP, 0.0),
            firmness: follows * chance.sample(),
            vibrato_speed: 0.7 * dealt(VIBRATO_STEP, 0.0) + 0.3 * chance.sample(),
            vibrato_extent: follows * chance.sample(),
            lateness: follows * chance.sample().abs(),
            scoop: chance.sample().abs(),
            slowness: follows * chance.sample(),
            periods: follows * chance.sample(),
            vibrato_turns: chance.sample(),
        }
    }
}
