//! Bayesian key finding: the forward algorithm of a hidden Markov model whose states are the 24 keys.
//!
//! The observations are chords, or the notes of a melody. The melody's model is the key profile and pitch
//! proximity of Temperley, "Music and Probability", 2007.

use std::array::from_fn;

use super::recognizer::most_probable;
use crate::harmonizer::{Chord, Key, Scale};

const MODES: [Scale; 2] = [Scale::Major, Scale::Minor];
/// A singer with no instrument may be flat or sharp throughout, so each key has three tunings, in semitones,
/// with these prior probabilities.
const TUNINGS: [(f32, f32); 3] = [(-1.0 / 3.0, 0.1), (0.0, 0.8), (1.0 / 3.0, 0.1)];
const STATES: usize = MODES.len() * 12 * TUNINGS.len();
/// About a third of songs are in a minor key.
const MODE_PRIOR: [f32; 2] = [0.7, 0.3];

/// How often each pitch class above the tonic occurs in the Essen folk songs, in major and minor (Temperley).
const NOTE_PROFILES: [[f32; 12]; 2] = [
    [0.184, 0.001, 0.155, 0.003, 0.191, 0.109, 0.005, 0.214, 0.001, 0.078, 0.004, 0.055],
    [0.192, 0.005, 0.149, 0.179, 0.002, 0.144, 0.002, 0.201, 0.038, 0.012, 0.053, 0.022],
];
/// The share of each profile that is spread evenly over its scale, for tunes that dwell on the sixth or the
/// seventh. Chosen on hymn tunes, among 0, 0.3, 0.6 and 0.9.
const EVEN_SHARE: f32 = 0.3;
/// Added for every pitch class, so that one badly sung note does not rule out a key.
const STRAY_SHARE: f32 = 0.005;
/// A tune repeats itself, so a note counts as less than one independent observation. This and
/// [`STRAY_SHARE`] lowered the error both on hymns and on the Essen folk songs.
const NOTE_WEIGHT: f32 = 0.7;
/// Most tunes start on a note of the tonic triad. These are estimates.
const FIRST_NOTE_PROFILES: [[f32; 12]; 2] = [
    [0.4, 0.02, 0.02, 0.02, 0.15, 0.02, 0.02, 0.4, 0.02, 0.02, 0.02, 0.02],
    [0.4, 0.02, 0.02, 0.15, 0.02, 0.02, 0.02, 0.4, 0.02, 0.02, 0.02, 0.02],
];
/// In square semitones: of a melodic interval (Temperley), and of an amateur's error of about 27 cents.
const INTERVAL_VARIANCE: f32 = 7.2;
const INTONATION_VARIANCE: f32 = 0.073;

/// Estimates of how often popular music has each triad, in percent, by mode and by semitones above the tonic.
const MAJOR_TRIADS: [[f32; 12]; 2] = [
    [32.0, 0.2, 0.8, 0.5, 1.0, 21.0, 0.1, 19.0, 0.5, 0.5, 1.5, 0.2],
    [1.0, 0.5, 0.5, 10.0, 0.1, 1.5, 0.1, 9.0, 13.0, 0.1, 13.0, 0.1],
];
const MINOR_TRIADS: [[f32; 12]; 2] = [
    [0.5, 0.1, 7.0, 0.1, 5.0, 0.6, 0.1, 0.4, 0.1, 10.0, 0.1, 0.2],
    [32.0, 0.1, 0.5, 0.1, 0.1, 13.0, 0.1, 4.0, 0.1, 0.1, 0.3, 0.1],
];
/// About half of all songs start on the tonic chord, which is this many times its usual odds.
const FIRST_CHORD_ODDS: f32 = 3.0;

/// The probability of a modulation at each chord, and at each note. They follow a whole-tone modulation within
/// four bars, and keep the key through a secondary dominant or an accidental.
const CHORD_MODULATION: f32 = 0.02;
const NOTE_MODULATION: f32 = 0.003;
/// The probability at which a key signature, or a mode within it, is taken.
const SURE: f32 = 0.6;

pub(super) struct KeyFinder {
    probabilities: [f32; STATES],
    last_pitch: Option<f32>,
    /// The weight of the chords so far.
    chords: f32,
    key: Option<Key>,
}

impl Default for KeyFinder {
    fn default() -> Self {
        Self { probabilities: from_fn(|n| State::at(n).prior), last_pitch: None, chords: 0.0, key: None }
    }
}

impl KeyFinder {
    pub(super) fn key(&self) -> Option<Key> {
        self.key
    }

    /// Takes a note's pitch, as a fractional MIDI key. A note of the usual length has a `weight` of 1.
    pub(super) fn observe_note(&mut self, pitch: f32, weight: f32) {
        let last_pitch = self.last_pitch.replace(pitch);
        let is_first = last_pitch.is_none() && self.chords == 0.0;
        self.update(if is_first { 1.0 } else { NOTE_WEIGHT * weight }, NOTE_MODULATION, |state| {
            let tonic = state.tonic as f32 + state.tuning;
            let profile = if is_first { FIRST_NOTE_PROFILES[state.mode] } else { note_profile(state.mode) };
            // The next note is near the last, so it competes only with the notes around that.
            let competition =
                last_pitch.map_or(1.0, |last| blurred(&profile, last - tonic, INTERVAL_VARIANCE));
            blurred(&profile, pitch - tonic, INTONATION_VARIANCE) / competition
        });
    }

    /// Takes a chord. Sevenths are ignored, because the blues has one on every chord.
    pub(super) fn observe_chord(&mut self, chord: Chord, weight: f32) {
        let first_odds = if self.chords < 1.0 { FIRST_CHORD_ODDS } else { 1.0 };
        self.chords += weight;
        self.update(weight, CHORD_MODULATION, |state| {
            let degree = |above_root: usize| (12 + usize::from(chord.root) + above_root - state.tonic) % 12;
            let (major, minor) = (&MAJOR_TRIADS[state.mode], &MINOR_TRIADS[state.mode]);
            let (likelihood, can_be_tonic) = match chord.quality.semitones() {
                [_, 4, ..] => (major[degree(0)], state.mode == 0),
                [_, 3, 7, ..] => (minor[degree(0)], state.mode == 1),
                // A diminished triad stands for the dominant seventh that it is the top of.
                [_, 3, 6, ..] => (major[degree(8)] * f32::from(state.scale_has(degree(6))) + 1.0, false),
                _ => (major[degree(0)] + minor[degree(0)], true),
            };
            likelihood * if can_be_tonic && degree(0) == 0 { first_odds } else { 1.0 }
        });
    }

    fn update(&mut self, weight: f32, modulation: f32, likelihood: impl Fn(State) -> f32) {
        let weighted: [f32; STATES] =
            from_fn(|n| self.probabilities[n] * likelihood(State::at(n)).powf(weight));
        let (total, change) = (weighted.iter().sum::<f32>(), modulation * weight);
        self.probabilities = from_fn(|n| (1.0 - change) * weighted[n] / total + change * State::at(n).prior);

        // Relative keys have the same notes, so they count together. They are indexed by the major tonic.
        let mut signatures = [[0.0; 2]; 12];
        for (n, probability) in self.probabilities.iter().enumerate() {
            let State { mode, tonic, .. } = State::at(n);
            signatures[(tonic + 3 * mode) % 12][mode] += probability;
        }
        let (signature, probability) = most_probable(&signatures.map(|[major, minor]| major + minor));
        let keys = [0, 1].map(|mode| Key::new((signature + 9 * mode) as u8, MODES[mode]));
        let (mode, share) = most_probable(&signatures[signature]);
        if probability > SURE
            && (share > SURE * probability || !self.key.is_some_and(|key| keys.contains(&key)))
        {
            self.key = Some(keys[mode]);
        }
    }
}

#[derive(Clone, Copy)]
struct State {
    mode: usize,
    tonic: usize,
    tuning: f32,
    prior: f32,
}

impl State {
    fn at(index: usize) -> Self {
        let (key, (tuning, prior)) = (index / TUNINGS.len(), TUNINGS[index % TUNINGS.len()]);
        Self { mode: key / 12, tonic: key % 12, tuning, prior: prior * MODE_PRIOR[key / 12] / 12.0 }
    }

    fn scale_has(self, degree: usize) -> bool {
        MODES[self.mode].semitones().contains(&(degree as u8))
    }
}

fn note_profile(mode: usize) -> [f32; 12] {
    let mut profile = NOTE_PROFILES[mode].map(|share| (1.0 - EVEN_SHARE) * share + STRAY_SHARE);
    MODES[mode].semitones().iter().for_each(|&degree| profile[usize::from(degree)] += EVEN_SHARE / 7.0);
    profile
}

/// A profile convolved with a Gaussian, read `semitones` above the tonic.
fn blurred(profile: &[f32; 12], semitones: f32, variance: f32) -> f32 {
    let term = |(share, degree): (&f32, u8)| {
        let distance = (semitones - f32::from(degree) + 6.0).rem_euclid(12.0) - 6.0;
        share * (-0.5 * distance * distance / variance).max(-30.0).exp()
    };
    profile.iter().zip(0..).map(term).sum()
}
