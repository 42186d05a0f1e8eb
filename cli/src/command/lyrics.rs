//! `descant lyrics`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Arg, ArgGroup, ArgMatches, Command};
use descant_controls::{Controlled, TextParam};
use descant_dsp::choir::{Choir, Settings};
use descant_lyrics::Note;

use super::{args, params};
use crate::console::{self, named};
use crate::lyrics;

pub fn command() -> Command {
    let language = Choir::table().params().iter().filter(|param| param.id == "language");
    Command::new("lyrics")
        .about("Prints the syllables of a text, and their phonemes")
        .arg(Arg::new("TEXT").num_args(1..).help("The words"))
        .arg(file_flag())
        .group(ArgGroup::new("source").args(["TEXT", "lyrics-file"]).required(true))
        .args(language.map(|param| params::flag(param).help_heading(None)))
}

pub fn file_flag() -> Arg {
    args::path_option("lyrics-file", "FILE", "Takes the words from a text file, or from standard input for -")
}

/// The text of the file that `--lyrics-file` names, if it is given.
pub fn from_file(matches: &ArgMatches) -> Result<Option<String>> {
    let path = args::value::<PathBuf>(matches, "lyrics-file");
    path.map(|path| lyrics::read_file(&path).with_context(named(&path))).transpose()
}

pub fn run(matches: &ArgMatches) -> Result<ExitCode> {
    let typed =
        || matches.get_many::<String>("TEXT").into_iter().flatten().cloned().collect::<Vec<_>>().join(" ");
    let (text, mut settings) = (from_file(matches)?.unwrap_or_else(typed), Settings::default());
    TextParam::check(&text)?;
    params::apply(Choir::table(), matches, &mut settings);
    let reading = descant_lyrics::read(&text, settings.language);
    lyrics::skipped(&text, &reading).into_iter().for_each(console::warning);
    console::print(listing(&text, &reading.notes))
}

/// A row for each word: the number of the line that it starts, its syllables, and its phonemes in the form
/// that can be typed back in.
fn listing(text: &str, notes: &[Note]) -> String {
    let words = || notes.chunk_by(|one, next| !one.syllable.ends_word || one.span == next.span);
    let width = words().map(|word| written(text, word).chars().count()).max().unwrap_or(0).min(24);
    let (mut listing, mut last_line) = (String::new(), 0);
    for word in words() {
        let line = if word[0].line == last_line { String::new() } else { word[0].line.to_string() };
        listing += &format!("{line:>3}  {:width$}  [{}]\n", written(text, word), phonemes(word));
        last_line = word[0].line;
    }
    listing + &lyrics::counted(notes.len(), "syllable") + "\n"
}

fn written(text: &str, word: &[Note]) -> String {
    let mut spans: Vec<_> = word.iter().map(|note| note.span.clone()).collect();
    spans.dedup();
    spans.into_iter().map(|span| &text[span]).collect::<Vec<_>>().join("-").replace(char::is_control, " ")
}

/// A syllable that is held is shown whole, with a `_` for each further note.
fn phonemes(word: &[Note]) -> String {
    let melisma = |notes: &[Note]| {
        let coda = notes[1..].iter().map(Note::phonemes).next_back().unwrap_or_default();
        let coda = coda.find(' ').map_or("", |after_vowel| &coda[after_vowel..]);
        format!("{}{coda}{}", notes[0].phonemes(), " _".repeat(notes.len() - 1))
    };
    word.split_inclusive(|note| !note.syllable.is_tied).map(melisma).collect::<Vec<_>>().join(" . ")
}
