//! `descant shift`.

use std::process::ExitCode;

use anyhow::Result;
use clap::{ArgMatches, Command};
use descant_dsp::shifter::Shifter;

use super::{args, process};
use crate::console;

pub fn command() -> Command {
    let in_range = |bpm: &f64| (40.0..=999.0).contains(bpm);
    let bpm = move |text: &str| text.parse().ok().filter(in_range).ok_or("expected 40 to 999 beats a minute");
    let tempo = args::option("tempo", "BPM", "The tempo for LFO Sync and Delay Sync");
    process::effect::<Shifter>("shift", "Adds a number of hertz to every frequency")
        .arg(tempo.value_parser(bpm).default_value("120"))
}

pub fn run(matches: &ArgMatches) -> Result<ExitCode> {
    let options = process::options::<Shifter>(matches)?;
    if args::is_given(matches, "tempo") && options.settings.lfo_sync.or(options.settings.delay_sync).is_none()
    {
        console::warning("--tempo has no effect: it needs LFO Sync or Delay Sync at a note value");
    }
    process::run::<Shifter>(matches, options)
}
