//! One voice's line: its interval from the singer, tick by tick.

use super::glide::Glide;
use super::seating::Key;
use super::tonality::Tonality;
use crate::blocks::random::Drift;
use crate::blocks::units::{semitones_to_ratio, within};
use crate::harmonizer::mix::RELEASE_SECONDS;
use crate::harmonizer::shifts::VoiceShift;
use crate::harmonizer::{Harmony, Settings, Voice};

/// The furthest that Humanize bends a voice. It is 12 cents RMS, about what good singers keep to.
const DRIFT_SEMITONES: f32 = 0.3;
const DRIFT_HZ: f32 = 1.5;
/// The engines' range. A key that lies further from the singer is sung in a nearer octave.
const WIDEST_SEMITONES: f32 = 48.0;

/// What every voice must know of the singer. Pitches are fractional MIDI keys.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lead {
    pub pitch: f32,
    pub note: i32,
    /// How far the singer strays from the note, with slides smoothed out.
    pub inflection: f32,
    /// Whether a phrase begins, so that there is nothing to glide from.
    pub begins: bool,
    pub tonality: Tonality,
}

pub(super) struct Line {
    tick_seconds: f32,
    /// Glides over the intervals, or in MIDI over the keys.
    goal: Glide,
    /// Glides over the singer's notes, for Correction.
    note: Glide,
    drift: Drift,
    harmony: Harmony,
    /// The latest key, which the voice stays on as it fades.
    key: Option<Key>,
    semitones: f32,
    /// How much longer the voice can be heard, if it has been told to stop.
    audible_seconds: f32,
}

impl Line {
    pub(super) fn new(tick_seconds: f32, seed: u64) -> Self {
        Self {
            tick_seconds,
            goal: Glide::default(),
            note: Glide::default(),
            drift: Drift::new(seed),
            harmony: Harmony::Chromatic,
            key: None,
            semitones: 0.0,
            audible_seconds: 0.0,
        }
    }

    /// The interval from the singer, while the voice can be heard.
    pub(super) fn semitones(&self) -> Option<f32> {
        (self.audible_seconds > 0.0).then_some(self.semitones)
    }

    /// Moves on by a tick, in which the voice `sings` or fades.
    pub(super) fn advance(
        &mut self,
        sings: bool,
        key: Option<Key>,
        lead: &Lead,
        voice: &Voice,
        settings: &Settings,
    ) -> Option<VoiceShift> {
        let enters = sings && (self.semitones().is_none() || self.harmony != settings.harmony);
        if sings {
            (self.harmony, self.key) = (settings.harmony, key);
            self.audible_seconds = RELEASE_SECONDS + self.tick_seconds;
        } else {
            self.audible_seconds = (self.audible_seconds - self.tick_seconds).max(0.0);
        }
        self.semitones()?;

        // Keys and fixed intervals glide on their own, whatever the singer does.
        let follows_phrase = lead.begins && self.harmony == Harmony::Scale;
        let glide = (self.tick_seconds * 1000.0 / within(settings.glide_ms, 0.001, 1000.0)).min(1.0);
        let goal =
            self.goal.advance(self.goal_for(lead, voice), if enters || follows_phrase { 1.0 } else { glide });
        let note = self.note.advance(lead.note as f32, if enters || lead.begins { 1.0 } else { glide });

        let correction = within(settings.correction, 0.0, 1.0);
        let interval = match self.key {
            Some(key) => goal + key.bend_semitones + (1.0 - correction) * lead.inflection - lead.pitch,
            None => goal + correction * (note - lead.pitch),
        };
        let drift = self.drift.advance(self.tick_seconds * DRIFT_HZ) * within(settings.humanize, 0.0, 1.0);
        self.semitones =
            folded(interval + within(voice.detune_cents, -50.0, 50.0) / 100.0 + DRIFT_SEMITONES * drift);
        Some(VoiceShift {
            ratio: semitones_to_ratio(self.semitones),
            formant_ratio: semitones_to_ratio(within(voice.formant_semitones, -12.0, 12.0)),
        })
    }

    fn goal_for(&self, lead: &Lead, voice: &Voice) -> f32 {
        match (self.key, self.harmony) {
            (Some(key), _) => key.note,
            (None, Harmony::Scale) => lead.tonality.interval(lead.note, voice.degree) as f32,
            (None, _) => within(voice.pitch_semitones, -24.0, 24.0),
        }
    }
}

fn folded(semitones: f32) -> f32 {
    let octaves_over = ((semitones.abs() - WIDEST_SEMITONES).max(0.0) / 12.0).ceil();
    semitones - (12.0 * octaves_over).copysign(semitones)
}
