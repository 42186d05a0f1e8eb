//! Why a preset could not be loaded or saved.

use std::path::PathBuf;
use std::{fmt, io};

use crate::{DecodeError, ParseError, TextTooLong};

/// A failure, shown as one line: `Bell.toml, line 4: shift = "lots": expected -10 kHz to +10 kHz`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error {
    /// The file, or the preset's name if it has no file.
    pub file: PathBuf,
    /// The line at fault, counted from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: Cause,
}

/// What is wrong with a preset.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The system could not read or write the file.
    #[error("{0}")]
    Io(io::Error),
    /// The file is too large to be a preset.
    #[error("the file is over 1 MB, so it is not a preset")]
    TooLarge,
    /// The file is in a code page other than Windows-1252, or is not text.
    #[error("this is not Unicode or Windows-1252 text; save the file as UTF-8")]
    NotUnicode,
    /// The file is not TOML.
    #[error("{0}")]
    Syntax(String),
    /// A line that every preset has is not there.
    #[error("a preset needs the line `{0}`")]
    Missing(String),
    /// The file's format is not one that this release knows.
    #[error("format {0} is not known to this release of Descant, which reads format 1")]
    UnknownFormat(String),
    /// The preset belongs to another plugin.
    #[error("this preset is for \"{found}\", not for \"{wanted}\"")]
    OtherPlugin {
        /// The plugin that the file names.
        found: String,
        /// The plugin that was to load it.
        wanted: &'static str,
    },
    /// A key names nothing that a preset holds.
    #[error("\"{0}\" is not a parameter that a preset of this plugin holds")]
    UnknownKey(String),
    /// A key is there twice, perhaps spelled in two ways.
    #[error("\"{0}\" is set twice")]
    RepeatedKey(String),
    /// A parameter cannot take its value.
    #[error("{key} = \"{text}\": {error}")]
    Value {
        /// The parameter's ID.
        key: String,
        /// The value as it was written.
        text: String,
        /// Why it was refused.
        error: ParseError,
    },
    /// No preset has the name.
    #[error("there is no preset of this name")]
    NotFound,
    /// A preset has the name already. Ask, and save again with [`Overwrite::Yes`](super::Overwrite::Yes).
    #[error("a preset of this name exists")]
    Exists,
    /// The name cannot be saved.
    #[error("a preset's name {0}")]
    BadName(&'static str),
    /// The user has no home folder.
    #[error("there is no configuration folder to save presets in; set DESCANT_PRESETS to a folder")]
    NoFolder,
    /// Its text, such as the Choir's lyrics, is too long.
    #[error("{0}")]
    TextTooLong(TextTooLong),
}

impl Error {
    pub(super) fn new(file: impl Into<PathBuf>, cause: Cause) -> Self {
        LineError::from(cause).in_file(file)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.file.display())?;
        if let Some(line) = self.line {
            write!(formatter, ", line {line}")?;
        }
        write!(formatter, ": {}", self.cause)
    }
}

impl std::error::Error for Error {}

/// An [`Error`] without its file.
pub(super) struct LineError {
    line: Option<usize>,
    cause: Cause,
}

impl LineError {
    /// An error on the line where this much of the file's text ends.
    pub(super) fn after(text: &[u8], cause: Cause) -> Self {
        Self { line: Some(1 + text.iter().filter(|&&byte| byte == b'\n').count()), cause }
    }

    pub(super) fn in_file(self, file: impl Into<PathBuf>) -> Error {
        Error { file: file.into(), line: self.line, cause: self.cause }
    }
}

impl From<DecodeError> for LineError {
    fn from(error: DecodeError) -> Self {
        Self { line: Some(error.line), cause: Cause::NotUnicode }
    }
}

impl From<Cause> for LineError {
    fn from(cause: Cause) -> Self {
        Self { line: None, cause }
    }
}
