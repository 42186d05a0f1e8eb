//! Optimised builds of the plugins and the command.
//!
//! The framework's bundler lays out each format's folders. Alone it wants package names and builds
//! unoptimised, so it is driven from here.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use cargo_metadata::{Metadata, MetadataCommand};

/// Each plugin's package, and its bundle's name as `bundler.toml` gives it.
pub const PLUGINS: [(&str, &str); 3] = [
    ("descant-shifter", "Descant Shifter"),
    ("descant-choir", "Descant Choir"),
    ("descant-harmonizer", "Descant Harmonizer"),
];
pub const COMMAND: &str = "descant";
const UNIVERSAL: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

pub struct Build {
    pub metadata: Metadata,
    /// None for this machine, two for a universal build.
    pub targets: Vec<String>,
    cargo_options: Vec<String>,
}

impl Build {
    pub fn new(options: &[&str]) -> Result<Self> {
        let (mut targets, mut cargo_options, mut options) = (Vec::new(), Vec::new(), options.iter().copied());
        while let Some(option) = options.next() {
            match (option, option.strip_prefix("--target=")) {
                ("--release", _) => {}
                ("--universal", _) => targets.extend(UNIVERSAL),
                ("--target", _) => targets.push(options.next().context("--target needs a value")?),
                (_, Some(target)) => targets.push(target),
                _ => cargo_options.push(option.to_owned()),
            }
        }
        ensure!(targets.len() < 2 || targets == UNIVERSAL, "give one --target, or --universal");
        let metadata = MetadataCommand::new().no_deps().exec()?;
        Ok(Self { metadata, targets: targets.into_iter().map(String::from).collect(), cargo_options })
    }

    pub fn is_universal(&self) -> bool {
        self.targets.len() > 1
    }

    pub fn folder(&self) -> PathBuf {
        self.metadata.target_directory.clone().into()
    }

    /// Builds the bundles, and returns their paths.
    pub fn bundle(&self) -> Result<Vec<PathBuf>> {
        let options = self.options();
        nice_plug_xtask::build(&PLUGINS.map(|(package, _)| package.to_owned()), &options)?;
        let mut bundles = Vec::new();
        for (package, name) in PLUGINS {
            let paths = ["clap", "vst3"].map(|format| self.folder().join(format!("bundled/{name}.{format}")));
            // What an earlier build left there may be for another system.
            paths.iter().try_for_each(|path| crate::install::remove(path))?;
            nice_plug_xtask::bundle(&self.folder(), package, &options, self.is_universal())?;
            bundles.extend(paths);
        }
        Ok(bundles)
    }

    /// Builds the command, and returns its path.
    pub fn command(&self) -> Result<PathBuf> {
        nice_plug_xtask::build(&[COMMAND.to_owned()], &self.options())?;
        let built = |target: &str| {
            let is_windows = target.contains("windows") || (target.is_empty() && cfg!(windows));
            let path = self.folder().join(target).join("release").join(COMMAND);
            if is_windows { path.with_extension("exe") } else { path }
        };
        if !self.is_universal() {
            return Ok(built(self.targets.first().map_or("", String::as_str)));
        }
        let joined = self.folder().join(COMMAND);
        let lipo = Command::new("lipo")
            .args(UNIVERSAL.map(built))
            .args(["-create", "-output"])
            .arg(&joined)
            .status();
        ensure!(lipo.context("could not run lipo")?.success(), "lipo failed");
        Ok(joined)
    }

    fn options(&self) -> Vec<String> {
        let targets = self.targets.iter().map(|target| format!("--target={target}"));
        targets.chain(["--release".to_owned()]).chain(self.cargo_options.clone()).collect()
    }
}

/// Runs cargo, and returns what it printed.
pub fn cargo(arguments: &[&str]) -> Result<String> {
    let output = Command::new("cargo").args(arguments).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "`cargo {}` failed", arguments.join(" "));
    Ok(String::from_utf8(output.stdout)?)
}
