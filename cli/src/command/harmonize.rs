//! `descant harmonize`.

use std::process::ExitCode;

use anyhow::Result;
use clap::{ArgMatches, Command};
use descant_dsp::harmonizer::{Harmonizer, Harmony};

use super::{args, process};
use crate::console;

pub fn command() -> Command {
    process::effect::<Harmonizer>("harmonize", "Adds up to four voices at other pitches")
        .alias("harmonise")
        .arg(args::path_option("midi", "FILE", "Chords for the voices to follow. It chooses --harmony midi"))
}

pub fn run(matches: &ArgMatches) -> Result<ExitCode> {
    let mut options = process::options::<Harmonizer>(matches)?;
    if options.midi.is_some() && !args::is_given(matches, "harmony") {
        options.settings.harmony = Harmony::Midi;
    }
    match (options.settings.harmony == Harmony::Midi, &options.midi) {
        (true, None) => console::warning("the voices are silent: Harmony at MIDI needs --midi"),
        (false, Some(_)) => console::warning("--midi has no effect: it needs Harmony at MIDI"),
        _ => {}
    }
    process::run::<Harmonizer>(matches, options)
}
