//! Notes, chords and keys as text.

use descant_dsp::harmonizer::{Chord, ChordQuality, Key, Scale};

const NOTES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

/// A MIDI key, where 60 is C4.
pub fn note(key: i32) -> String {
    format!("{}{}", NOTES[key.rem_euclid(12) as usize], key.div_euclid(12) - 1)
}

/// The frequency of a fractional MIDI key.
pub fn hz(key: f32) -> f32 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

/// As on a lead sheet: `Am7`.
pub fn chord(chord: Chord) -> String {
    format!("{}{}", NOTES[usize::from(chord.root)], suffixes(chord.quality).0)
}

/// In the syntax of Harte, Sandler, Abdallah and Gómez (2005): `A:min7`.
pub fn harte_chord(chord: Chord) -> String {
    format!("{}:{}", NOTES[usize::from(chord.root)], suffixes(chord.quality).1)
}

/// As `--key` and `--scale` take it: `A Minor`.
pub fn key(key: Key) -> String {
    format!("{} {}", NOTES[usize::from(key.tonic)], if key.scale == Scale::Minor { "Minor" } else { "Major" })
}

fn suffixes(quality: ChordQuality) -> (&'static str, &'static str) {
    match quality {
        ChordQuality::Minor => ("m", "min"),
        ChordQuality::Diminished => ("dim", "dim"),
        ChordQuality::Suspended2 => ("sus2", "sus2"),
        ChordQuality::Suspended4 => ("sus4", "sus4"),
        ChordQuality::Dominant7 => ("7", "7"),
        ChordQuality::Major7 => ("maj7", "maj7"),
        ChordQuality::Minor7 => ("m7", "min7"),
        ChordQuality::HalfDiminished7 => ("m7b5", "hdim7"),
        ChordQuality::Diminished7 => ("dim7", "dim7"),
        _ => ("", "maj"),
    }
}
