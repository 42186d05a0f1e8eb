//! `--preset`, and `descant presets`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::ArgMatches;
use descant_controls::preset::{Cause, Origin, Preset, Store};
use descant_controls::{Controlled, Table};
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;

use super::grammar::given;

pub const COMMANDS: [&str; 4] = ["shift", "choir", "harmonize", "sing"];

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

pub fn text(matches: &ArgMatches) -> Result<String> {
    let writers = [text_for::<Shifter>, text_for::<ChoirFx>, text_for::<Harmonizer>, text_for::<Choir>];
    let (wanted, preset) = (given::<String>(matches, "COMMAND"), given::<PathBuf>(matches, "PRESET"));
    let chosen =
        COMMANDS.into_iter().zip(writers).filter(|(command, _)| wanted.as_ref().is_none_or(|w| w == command));
    let texts: Vec<String> =
        chosen.map(|(command, write)| write(command, preset.as_deref())).collect::<Result<_>>()?;
    Ok(texts.join("\n"))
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
