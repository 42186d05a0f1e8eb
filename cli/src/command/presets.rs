//! `--preset`, and `descant presets`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use clap::{Arg, ArgMatches, Command};
use descant_controls::preset::{Cause, Origin, Preset, Store};
use descant_controls::{Controlled, Table};
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;

use super::args::{self, value};
use crate::console;

const COMMANDS: [&str; 4] = ["shift", "choir", "harmonize", "sing"];

pub fn command() -> Command {
    Command::new("presets")
        .about("Lists the presets, or prints one")
        .arg(Arg::new("COMMAND").value_parser(COMMANDS).help("Only this command's"))
        .arg(args::path("PRESET", "A name or a file to print, with every value"))
}

/// A preset's name wins over a file's, so that a command means the same in any folder.
pub fn load<S: Copy + Default>(table: &'static Table<S>, wanted: &Path) -> Result<Preset<S>> {
    let is_file = wanted.exists() || wanted.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
    match Store::new(table).load(&wanted.to_string_lossy()) {
        Err(error) if matches!(error.cause, Cause::NotFound) && is_file => Ok(Preset::open(table, wanted)?),
        Err(error) if matches!(error.cause, Cause::NotFound) => {
            Err(anyhow!("{error}; `descant presets` lists them"))
        }
        found => Ok(found?),
    }
}

pub fn run(matches: &ArgMatches) -> Result<ExitCode> {
    let writers = [text_for::<Shifter>, text_for::<ChoirFx>, text_for::<Harmonizer>, text_for::<Choir>];
    let (wanted, preset) = (value::<String>(matches, "COMMAND"), value::<PathBuf>(matches, "PRESET"));
    let chosen =
        COMMANDS.into_iter().zip(writers).filter(|(command, _)| wanted.as_ref().is_none_or(|w| w == command));
    let texts: Vec<String> =
        chosen.map(|(command, write)| write(command, preset.as_deref())).collect::<Result<_>>()?;
    console::print(texts.join("\n"))
}

fn text_for<P: Controlled>(command: &str, preset: Option<&Path>) -> Result<String> {
    if let Some(preset) = preset {
        return Ok(load(P::table(), preset)?.to_toml(P::table()));
    }
    let store = Store::new(P::table());
    let entries = store.list();
    let width = entries.iter().map(|entry| entry.name.chars().count()).max().unwrap_or(0);
    let folder = store.folder().map(|folder| format!(" (* yours, in {})", folder.display()));
    let mut text = format!("descant {command} --preset NAME{}\n", folder.unwrap_or_default());
    for entry in entries {
        let mark = if entry.origin == Origin::Factory { ' ' } else { '*' };
        let about = store
            .load(&entry.name)
            .map_or_else(|error| format!("broken: {error}"), |preset| preset.description);
        text += format!("{mark} {:width$}  {about}", entry.name).replace(char::is_control, " ").trim_end();
        text.push('\n');
    }
    Ok(text)
}
