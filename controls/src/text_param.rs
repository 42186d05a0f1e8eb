//! A parameter whose value is a text: the Choir's lyrics.
//!
//! It is saved in states and presets, but it is no host parameter and no part of the settings, which are `Copy`.

use descant_dsp::choir::Lyrics;

/// The text row of a [`Table`](crate::Table). Its default is empty.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TextParam {
    /// Its key in states and presets, and its flag on the command line. It never changes.
    pub id: &'static str,
    /// What musicians see.
    pub name: &'static str,
    /// The part of the signal path that it belongs to.
    pub group: &'static str,
    /// One sentence on what it does.
    pub help: &'static str,
}

impl TextParam {
    /// The longest text, in bytes of UTF-8.
    pub const MAX_BYTES: usize = 64 * 1024;

    /// Refuses a text that is too long. Any other can be saved and prepared.
    pub fn check(text: &str) -> Result<(), TextTooLong> {
        if text.len() <= Self::MAX_BYTES { Ok(()) } else { Err(TextTooLong { bytes: text.len() }) }
    }

    /// What it takes, in words.
    pub fn range_text(&self) -> String {
        format!("text, up to {} KiB", Self::MAX_BYTES / 1024)
    }
}

/// A text is longer than [`TextParam::MAX_BYTES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the text has {bytes} bytes, and the limit is {} (64 KiB)", TextParam::MAX_BYTES)]
#[non_exhaustive]
pub struct TextTooLong {
    /// Its length in UTF-8.
    pub bytes: usize,
}

/// A text in the form that its processor takes, from [`Controlled::prepare_text`](crate::Controlled::prepare_text).
///
/// The default is the empty text, and allocates nothing. Clone and drop any other off the audio thread.
#[derive(Clone, Debug, Default)]
pub struct PreparedText(pub(crate) Lyrics);

impl From<Lyrics> for PreparedText {
    fn from(lyrics: Lyrics) -> Self {
        Self(lyrics)
    }
}
