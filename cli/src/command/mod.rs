//! From the arguments to work.

mod flags;
mod grammar;
mod jobs;
mod presets;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::ArgMatches;
use clap_complete::Shell;
use descant_controls::{Controlled, Table};
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::{self, Harmonizer, Harmony};
use descant_dsp::shifter::{self, Shifter};

use self::grammar::{given, is_typed};
use crate::midi::Song;
use crate::output::Depth;
use crate::render::{Recipe, named, render};
use crate::{batch, console};

pub fn run(arguments: impl Iterator<Item = OsString>) -> Result<ExitCode> {
    let matches = grammar::command().get_matches_from(flags::with_switches_filled_in(arguments));
    match matches.subcommand() {
        Some(("shift", matches)) => process::<Shifter>(matches, check_tempo),
        Some(("choir", matches)) => process::<ChoirFx>(matches, |_, _| Ok(())),
        Some(("harmonize", matches)) => process::<Harmonizer>(matches, follow_song),
        Some(("sing", matches)) => process::<Choir>(matches, |_, recipe| {
            recipe.song = Some(recipe.song.take().map_or_else(Song::built_in, Ok)?);
            Ok(())
        }),
        Some(("presets", matches)) => print(presets::text(matches)?.as_bytes()),
        Some(("completions", matches)) => {
            let (shell, mut script) = (given::<Shell>(matches, "SHELL").context("name a shell")?, Vec::new());
            clap_complete::generate(shell, &mut grammar::command(), "descant", &mut script);
            print(&script)
        }
        _ => unreachable!("the grammar requires one of its commands"),
    }
}

/// `adjust` does whatever only this command does to its recipe.
fn process<P: Controlled>(
    matches: &ArgMatches,
    adjust: fn(&ArgMatches, &mut Recipe<P::Settings>) -> Result<()>,
) -> Result<ExitCode> {
    let mut recipe = recipe(P::table(), matches)?;
    adjust(matches, &mut recipe)?;
    let jobs = jobs::plan(matches, recipe.depth)?;
    flags::warn_of_idle(P::table(), matches, &recipe.settings);
    batch::run(jobs, |job| render::<P>(&recipe, job))
}

fn recipe<S: Copy + Default>(table: &'static Table<S>, matches: &ArgMatches) -> Result<Recipe<S>> {
    let preset = given::<PathBuf>(matches, "preset").map(|name| presets::load(table, &name)).transpose()?;
    let mut settings = preset.map_or_else(S::default, |preset| preset.settings);
    flags::apply(table, matches, &mut settings);
    Ok(Recipe {
        settings,
        song: given(matches, "midi").map(open_song).transpose()?,
        tempo_bpm: given(matches, "tempo"),
        widens_mono: is_typed(matches, "stereo"),
        has_tail: !is_typed(matches, "no-tail"),
        depth: given(matches, "bits").unwrap_or(Depth::Rounded24),
        may_replace: is_typed(matches, "force"),
    })
}

fn open_song(path: PathBuf) -> Result<Song> {
    let song = Song::open(&path).with_context(named(&path))?;
    if song.has_drums {
        console::note(format!("{}: channel 10 is drums, and is left out", path.display()));
    }
    if song.is_cut_short {
        console::warning(format!(
            "{}: it is damaged or cut short, and is played as far as it goes",
            path.display()
        ));
    }
    Ok(song)
}

fn check_tempo(matches: &ArgMatches, recipe: &mut Recipe<shifter::Settings>) -> Result<()> {
    if is_typed(matches, "tempo")
        && recipe.settings.lfo_sync.is_none()
        && recipe.settings.delay_sync.is_none()
    {
        console::warning("--tempo has no effect: it needs LFO Sync or Delay Sync at a note value");
    }
    Ok(())
}

/// A song chooses the MIDI mode, unless a flag has chosen another.
fn follow_song(matches: &ArgMatches, recipe: &mut Recipe<harmonizer::Settings>) -> Result<()> {
    if recipe.song.is_some() && !is_typed(matches, "harmony") {
        recipe.settings.harmony = Harmony::Midi;
    }
    match (recipe.settings.harmony == Harmony::Midi, &recipe.song) {
        (true, None) => console::warning("the voices are silent: Harmony at MIDI needs --midi"),
        (false, Some(_)) => console::warning("--midi has no effect: it needs Harmony at MIDI"),
        _ => {}
    }
    Ok(())
}

fn print(bytes: &[u8]) -> Result<ExitCode> {
    match io::stdout().write_all(bytes) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error).context("standard output"),
        _ => Ok(ExitCode::SUCCESS),
    }
}
