//! A MIDI file's own lyrics, placed under its notes by time.
//!
//! A lyric event belongs to the nearest note. If it has several syllables, the next notes take the rest. A note
//! with no syllable holds the last vowel. A track with no lyrics follows the track that has the most.

use std::cmp::Reverse;

use anyhow::{Context, Result};
use descant_dsp::choir::{Language, Phoneme, Syllable};

use super::chords::{self, Chord};
use super::{counted, events};
use crate::midi::MidiFile;

/// What each note of a file sings.
pub struct Underlay {
    /// One for each note-on of [`MidiFile::events`].
    pub syllables: Vec<Syllable>,
    /// What was skipped, and what had no note.
    pub warnings: Vec<String>,
}

/// Syllables, each with the time of its event.
type Timed = Vec<(f64, Syllable)>;

impl Underlay {
    /// Fails if the file has no lyrics, or they cannot be read.
    pub fn new(midi: &MidiFile, is_named_kar: bool, language: Language) -> Result<Self> {
        let (mut tracks, mut warnings) = (Vec::<(usize, Timed)>::new(), Vec::new());
        for (track, words) in events::by_track(midi, is_named_kar)? {
            let reading = descant_lyrics::read(&words.text, language);
            warnings.extend(
                super::skipped(&words.text, &reading).map(|text| format!("track {}: {text}", track + 1)),
            );
            let seconds_at =
                |byte| words.events[..words.events.partition_point(|event| event.1 <= byte)].last();
            let timed =
                reading.notes.iter().filter_map(|note| Some((seconds_at(note.span.start)?.0, note.syllable)));
            tracks.extend(Some((track, timed.collect::<Timed>())).filter(|(_, timed)| !timed.is_empty()));
        }
        let lead = tracks.iter().min_by_key(|(_, timed)| Reverse(timed.len()));
        let lead = lead.context("it has no lyrics that can be sung")?;

        let voices = chords::by_voice(midi, |track, zone| (track, zone));
        let notes = voices.values().flatten().map(|chord| chord.notes.len()).sum();
        let mut syllables = vec![vocalise(Phoneme::A); notes];
        for ((track, _), chords) in &voices {
            let (_, timed) = tracks.iter().find(|(own, _)| own == track).unwrap_or(lead);
            for (chord, syllable) in chords.iter().zip(sung(chords, timed)) {
                chord.notes.iter().for_each(|&note| syllables[note] = syllable);
            }
        }
        for (track, timed) in &tracks {
            let has_notes = voices.keys().any(|(own, _)| own == track);
            let singers = voices.iter().filter(|((own, _), _)| own == track || !has_notes);
            let most =
                singers.map(|(_, chords)| placed(chords, timed).iter().flatten().count()).max().unwrap_or(0);
            if most < timed.len() {
                let (syllables, notes) = (counted(timed.len(), "syllable"), counted(most, "note"));
                warnings.push(format!("track {} has {syllables}, but {notes} to sing them on", track + 1));
            }
        }
        Ok(Self { syllables, warnings })
    }
}

/// What each chord sings. Before the first syllable that is A.
fn sung(chords: &[Chord], timed: &Timed) -> Vec<Syllable> {
    let mut sung: Vec<Syllable> = Vec::with_capacity(chords.len());
    for (chord, index) in chords.iter().zip(placed(chords, timed)) {
        let syllable = match (index, sung.last_mut()) {
            (Some(index), _) => timed[index].1,
            (None, Some(last)) if !chord.follows_rest => {
                let [first, rest] = last.tied();
                *last = first;
                rest
            }
            (None, last) => vocalise(last.map_or(Phoneme::A, |last| last.nucleus)),
        };
        sung.push(syllable);
    }
    sung
}

/// For each chord, the index of the syllable that it starts, if it starts one.
fn placed(chords: &[Chord], timed: &Timed) -> Vec<Option<usize>> {
    let mut placed: Vec<Option<usize>> = vec![None; chords.len()];
    for (index, &(seconds, _)) in timed.iter().enumerate() {
        let distance = |chord: usize, seconds: f64| (chords[chord].seconds - seconds).abs();
        let later = chords.partition_point(|chord| chord.seconds < seconds).min(chords.len() - 1);
        let earlier = later.saturating_sub(1);
        let chord = if distance(earlier, seconds) <= distance(later, seconds) { earlier } else { later };
        if placed[chord].is_none_or(|other| distance(chord, seconds) < distance(chord, timed[other].0)) {
            placed[chord] = Some(index);
        }
    }
    for chord in 1..chords.len() {
        let has_more = |&last: &usize| timed.get(last + 1).is_some_and(|next| next.0 == timed[last].0);
        placed[chord] = placed[chord].or(placed[chord - 1].filter(has_more).map(|last| last + 1));
    }
    placed
}

fn vocalise(vowel: Phoneme) -> Syllable {
    Syllable::new(&[], vowel, &[])
}
