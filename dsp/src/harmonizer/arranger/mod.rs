//! Decides what each voice sings. It sees pitches and keys, and never a sample.
//!
//! ```text
//! pitch → melody → the note meant → tonality → interval ─┐
//! events → seating → each voice's key ───────────────────┴→ line: glide, correct, detune, drift → shifts
//! ```

mod glide;
mod line;
mod melody;
mod seating;
#[cfg(test)]
mod tests;
mod tonality;
mod vibrato;

use std::array::from_fn;
use std::collections::VecDeque;

use super::listener::Heard;
use super::mix::{Gate, RELEASE_SECONDS};
use super::shifts::Shifts;
use super::{Harmony, Readout, Settings, VOICES};
use crate::blocks::pitch::Pitch;
use crate::blocks::units::{hz_to_key, within};
use crate::{Event, Note};
use line::{Lead, Line};
use melody::Melody;
use seating::{Key, Seating};
use tonality::Tonality;

/// A voice on a key takes over the singer's inflection up to this depth and speed: enough for a wide
/// vibrato, and too little for the slide from one note to the next.
const INFLECTION_SEMITONES: f32 = 1.2;
const INFLECTION_SEMITONES_A_SECOND: f32 = 40.0;

pub(super) struct Arranger {
    tick_seconds: f32,
    melody: Melody,
    inflection: f32,
    sung_key: Option<f32>,
    seating: Seating,
    /// Each tick's keys, newest first. They wait here for the sound that they were played with.
    chords: VecDeque<[Option<Key>; VOICES]>,
    lines: [Line; VOICES],
}

impl Arranger {
    /// An arranger for engines whose work is up to `max_lag_ticks` behind the input.
    pub(super) fn new(tick_seconds: f32, max_lag_ticks: usize) -> Self {
        Self {
            tick_seconds,
            melody: Melody::default(),
            inflection: 0.0,
            sung_key: None,
            seating: Seating::new(),
            chords: vec![[None; VOICES]; max_lag_ticks + 1].into(),
            lines: lines(tick_seconds),
        }
    }

    pub(super) fn reset(&mut self) {
        (self.melody, self.inflection, self.sung_key) = Default::default();
        self.seating.reset();
        self.chords.iter_mut().for_each(|chord| *chord = [None; VOICES]);
        self.lines = lines(self.tick_seconds);
    }

    pub(super) fn handle(&mut self, event: Event) {
        self.seating.handle(event);
    }

    pub(super) fn take_ended_note(&mut self) -> Option<Note> {
        self.seating.take_ended()
    }

    /// Moves on by a tick. Returns what the engine is to sing, and how the mix is to let it through.
    pub(super) fn arrange(
        &mut self,
        heard: &Heard,
        lag_ticks: usize,
        settings: &Settings,
    ) -> (Shifts, [Gate; VOICES]) {
        let lead = self.follow_singer(heard, settings);
        let on_keys = settings.harmony == Harmony::Midi;
        self.chords.pop_back();
        self.chords.push_front(self.seating.seat(settings.voices.map(|voice| voice.on && on_keys)));

        let mut gates = [Gate::Stop; VOICES];
        let voices = from_fn(|n| {
            let voice = &settings.voices[n];
            let late_seconds = lag_ticks as f32 * self.tick_seconds + voice.delay_seconds();
            self.seating.age(n, self.tick_seconds, late_seconds + RELEASE_SECONDS);
            let choked = self.seating.take_choked(n) && on_keys;
            if choked {
                self.chords.iter_mut().for_each(|chord| chord[n] = None);
            }
            let key = self.chords[lag_ticks][n].filter(|_| on_keys);
            gates[n] = match key {
                _ if choked || !voice.on => Gate::Stop,
                Some(key) => Gate::Open(key.gain),
                None if on_keys => Gate::Release,
                None => Gate::Open(1.0),
            };
            self.lines[n].advance(matches!(gates[n], Gate::Open(_)), key, &lead, voice, settings)
        });
        let Settings { phase_locking, formant_preserve, .. } = *settings;
        (Shifts { voices, phase_locking, formant_preserve }, gates)
    }

    pub(super) fn readout(&self) -> Readout {
        Readout {
            sung_key: self.sung_key,
            intervals: self.lines.each_ref().map(Line::semitones),
            held_keys: self.seating.held_keys(),
        }
    }

    fn follow_singer(&mut self, heard: &Heard, settings: &Settings) -> Lead {
        let key_of = |pitch: Pitch| hz_to_key(pitch.hz, within(settings.reference_hz, 400.0, 480.0));
        let tonality = match settings.harmony {
            Harmony::Scale => Tonality::new(settings.key, settings.scale),
            Harmony::Chromatic | Harmony::Midi => Tonality::CHROMATIC,
        };
        let pitch = key_of(heard.now);
        let coming = heard.soon.voiced.then(|| key_of(heard.soon));
        let begins = self.melody.follow(coming, &tonality, self.tick_seconds);
        let note = self.melody.note().unwrap_or(pitch.round() as i32);

        let strayed = (pitch - note as f32).clamp(-INFLECTION_SEMITONES, INFLECTION_SEMITONES);
        let most = INFLECTION_SEMITONES_A_SECOND * self.tick_seconds;
        self.inflection = strayed.clamp(self.inflection - most, self.inflection + most);
        self.sung_key = heard.now.voiced.then_some(pitch);
        Lead { pitch, note, inflection: self.inflection, begins, tonality }
    }
}

fn lines(tick_seconds: f32) -> [Line; VOICES] {
    from_fn(|voice| Line::new(tick_seconds, voice as u64))
}
