//! Each track's lyric events, joined into a text that can be read as if it had been typed.
//!
//! | Convention | A word ends | A line ends |
//! |---|---|---|
//! | The MIDI standard's (RP-017) | with a space | with a carriage return or a line feed |
//! | Karaoke (`.kar`), in text events | before a space | before `/` or `\` |
//! | Scorewriters' | with any event that does not end in `-` | |

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow};
use descant_controls::{TextParam, decode};

use crate::midi::{MidiFile, Text};

/// The unit separator keeps events apart while a track is decoded as a whole.
const SEPARATOR: u8 = 0x1f;

pub struct Words {
    pub text: String,
    /// The time of each event that has something to sing, and the byte at which it starts.
    pub events: Vec<(f64, usize)>,
}

/// The words of each track that has any. Text events count only in a karaoke file with no lyric events.
pub fn by_track(midi: &MidiFile, is_named_kar: bool) -> Result<BTreeMap<usize, Words>> {
    let tracks = |is_lyric| {
        let mut tracks = BTreeMap::<usize, Vec<Text>>::new();
        for text in midi.texts().filter(|text| text.is_lyric == is_lyric && !is_heading(text.bytes)) {
            tracks.entry(text.track).or_default().push(text);
        }
        tracks.retain(|_, texts| texts.iter().flat_map(|text| text.bytes).any(|&byte| byte > b' '));
        tracks
    };
    let mut found = tracks(true);
    if found.is_empty()
        && (is_named_kar || midi.texts().any(|text| matches!(text.bytes, [b'@', b'K' | b'T', ..])))
    {
        // Other tracks' texts are credits and comments.
        found.extend(tracks(false).into_iter().max_by_key(|(_, texts)| texts.len()));
    }
    let read = |(track, texts): (usize, Vec<Text>)| {
        Ok((track, joined(&texts).with_context(|| format!("the lyrics of track {}", track + 1))?))
    };
    found.into_iter().map(read).collect()
}

/// Karaoke's titles and chord names, and the tags of RP-026.
fn is_heading(bytes: &[u8]) -> bool {
    matches!(bytes, [b'@' | b'%', ..] | [b'{', b'@' | b'#', ..])
}

fn joined(texts: &[Text]) -> Result<Words> {
    let mut bytes = Vec::new();
    for text in texts {
        bytes.extend(text.bytes.iter().filter(|&&byte| byte != 0 && byte != SEPARATOR));
        bytes.push(SEPARATOR);
    }
    let all = decode(&bytes).map_err(|_| anyhow!("they are not in UTF-8 or Windows-1252"))?.text;
    // The notes show where a vowel is held, so the marks for that are dropped.
    let all = all.replace(['/', '\\'], "\n").replace(['_', '+', '<'], "");
    let pieces = || all.split(char::from(SEPARATOR));
    let has_hyphens =
        pieces().any(|piece| piece.strip_suffix('-').is_some_and(|rest| rest.ends_with(char::is_alphabetic)));
    let has_spaces = pieces().any(|piece| piece.starts_with(' ') || piece.ends_with(' '));

    let mut words = Words { text: String::new(), events: Vec::new() };
    for (piece, text) in
        pieces().zip(texts).filter(|(piece, _)| !matches!(piece.trim_matches(' '), "-" | "--"))
    {
        let is_letter = |character: char| character.is_alphanumeric() || matches!(character, '\'' | '’');
        if words.text.ends_with(is_letter) && piece.starts_with(is_letter) {
            words.text.push(if has_spaces && !has_hyphens { '-' } else { ' ' });
        }
        if !piece.trim().is_empty() {
            words.events.push((text.seconds, words.text.len()));
        }
        words.text += piece;
    }
    TextParam::check(&words.text)?;
    Ok(words)
}
