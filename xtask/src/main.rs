//! `cargo xtask`: bundles, installs and packages Descant, and regenerates parts of its manual.

mod build;
mod install;
mod notices;
mod package;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};

use crate::build::{Build, cargo};
use crate::install::Folders;

const USAGE: &str = "\
Usage: cargo xtask TASK

  bundle [BUILD]      Build the plugins, optimised, as CLAP and VST3 in target/bundled
  install [--force]   Bundle, and copy into your CLAP and VST3 folders;
                      --force replaces bundles that this task did not put there
  uninstall           Remove what install put there
  package [BUILD]     Make one archive of the plugins, the command and the licences in target/package
  docs                Regenerate the manual's parameter tables

BUILD is --universal (macOS: Intel and Apple silicon in one), or options for `cargo build`, such as --target.";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments.iter().map(String::as_str).collect::<Vec<&str>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[&str]) -> Result<()> {
    std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
    match arguments {
        ["help"] | [.., "-h" | "--help"] => println!("{USAGE}"),
        ["bundle", options @ ..] => drop(Build::new(options)?.bundle()?),
        ["install", force @ ..] if matches!(force, [] | ["--force"]) => {
            install::install(&Build::new(&[])?.bundle()?, &Folders::of_user()?, !force.is_empty())?;
        }
        ["uninstall"] => install::uninstall(&Folders::of_user()?)?,
        ["package", options @ ..] => package::package(&Build::new(options)?)?,
        ["docs"] => drop(cargo(&["run", "--quiet", "--package", "descant-tests", "--example", "docs"])?),
        _ => bail!("no such task\n\n{USAGE}"),
    }
    Ok(())
}
