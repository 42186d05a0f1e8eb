//! `descant sing`.

use std::process::ExitCode;

use anyhow::Result;
use clap::{ArgMatches, Command, value_parser};
use descant_dsp::SAMPLE_RATES;
use descant_dsp::choir::Choir;

use super::{args, process};
use crate::midi::MidiFile;

pub fn command() -> Command {
    let rates = value_parser!(u32).range(*SAMPLE_RATES.start() as i64..=*SAMPLE_RATES.end() as i64);
    process::processor::<Choir>("sing", "Sings a MIDI file, or a short phrase of its own")
        .arg(args::path("OUT", "A .wav or .flac file to write, or - for a pipe").required(true))
        .arg(args::path_option("midi", "FILE", "What to sing. Channel 10 is drums, and is left out"))
        .arg(args::option("rate", "HZ", "The sample rate").value_parser(rates).default_value("48000"))
}

pub fn run(matches: &ArgMatches) -> Result<ExitCode> {
    let mut options = process::options::<Choir>(matches)?;
    options.midi = Some(options.midi.map_or_else(MidiFile::built_in, Ok)?);
    process::run::<Choir>(matches, options)
}
