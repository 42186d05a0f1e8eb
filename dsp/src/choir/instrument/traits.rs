//! The random and per-rank differences between singers. Unless it says otherwise, a trait lies within ±1.

use crate::blocks::random::Noise;

/// Steps of additive low-discrepancy sequences: the fractions of quadratic irrationals. They spread any
/// number of singers evenly, and keep the traits uncorrelated.
const INTONATION_STEP: f32 = 0.618_034;
const PLACE_STEP: f32 = 0.414_214;
const TRACT_STEP: f32 = 0.302_776;
const JAW_STEP: f32 = 0.732_051;
const VIBRATO_STEP: f32 = 0.236_068;

#[derive(Clone, Copy, Debug)]
pub(super) struct Traits {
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
    pub entry_delay: f32,
    /// From 0 to 1: how far under the note they start.
    pub scoop: f32,
    /// How long they take over starting and stopping.
    pub slowness: f32,
    /// Where the folds and the vibrato are in their cycles at the start.
    pub periods: f32,
    pub vibrato_turns: f32,
}

impl Traits {
    /// The singer of a rank in the section of a key. The first is an average voice who is never late, so a
    /// soloist is one person throughout a melody and a note starts on its sample.
    pub(super) fn new(rank: usize, key: u8, noise: &mut Noise) -> Self {
        let by_rank = |step: f32, turn: f32| 2.0 * (0.5 + step * rank as f32 + turn).rem_euclid(1.0) - 1.0;
        let (by_key, follows) = (f32::from(key) * INTONATION_STEP, f32::from(rank > 0));
        Self {
            intonation: 0.75 * by_rank(INTONATION_STEP, by_key) + 0.25 * noise.sample(),
            place: by_rank(PLACE_STEP, by_key),
            tract: by_rank(TRACT_STEP, 0.0),
            jaw: by_rank(JAW_STEP, 0.0),
            firmness: follows * noise.sample(),
            vibrato_speed: 0.7 * by_rank(VIBRATO_STEP, 0.0) + 0.3 * noise.sample(),
            vibrato_extent: follows * noise.sample(),
            entry_delay: follows * noise.sample().abs(),
            scoop: noise.sample().abs(),
            slowness: follows * noise.sample(),
            periods: follows * noise.sample(),
            vibrato_turns: noise.sample(),
        }
    }
}
