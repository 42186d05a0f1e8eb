//! The licences of the crates that are linked into the plugins and the command.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;

use anyhow::{Context, Result, ensure};
use cargo_metadata::{CargoOpt, MetadataCommand, Package};
use walkdir::WalkDir;

use crate::build::{Build, COMMAND, PLUGINS};
use crate::macos::AUDIO_UNIT_FEATURE;
use crate::tools::{cargo, output};

/// How the names of licence files start, in lower case. The last three are fonts' licences.
const LICENCE_FILES: [&str; 8] =
    ["license", "licence", "copying", "copyright", "notice", "ofl", "ufl", "hack-regular.txt"];

/// It is not linked, but its data is packed into the Choir and the command when they are built.
const DICTIONARY: &str = "cmudict-fast";

/// Lists each crate with its licence, then each licence text once with the crates that carry it.
pub fn notices(build: &Build) -> Result<String> {
    let (linked, metadata) =
        (linked_crates(build)?, MetadataCommand::new().features(CargoOpt::AllFeatures).exec()?);
    let mut list =
        "Descant includes these crates, unmodified. The source of each is at its address.\n\n".to_owned();
    let mut texts: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for package in metadata.packages.iter().filter(|package| package.source.is_some()) {
        let Package { name, version, authors, .. } = package;
        if !linked.contains(&format!("{name} v{version}")) && name.as_str() != DICTIONARY {
            continue;
        }
        let own_text = package.license_file.as_ref().map(|_| "see its text below");
        let licence =
            package.license.as_deref().or(own_text).with_context(|| format!("{name} names no licence"))?;
        ensure!(!licence.split(" OR ").all(|choice| choice.contains("GPL")), "{name} is under {licence}");
        writeln!(list, "{name} {version}: {licence}\n    https://crates.io/crates/{name}/{version}")?;
        authors.iter().try_for_each(|author| writeln!(list, "    {author}"))?;
        licence_texts(package).into_iter().for_each(|text| texts.entry(text).or_default().push(name));
    }
    for (text, crates) in texts {
        write!(list, "\n{}\n{}\n\n{text}\n", "=".repeat(80), crates.join(", "))?;
    }
    Ok(list)
}

/// Each as `name vVERSION`. The metadata alone would also list crates that no chosen feature uses.
fn linked_crates(build: &Build) -> Result<BTreeSet<String>> {
    let mut arguments = vec!["tree", "--edges", "normal,no-proc-macro", "--prefix", "none", "--no-dedupe"];
    for package in PLUGINS.map(|(package, _)| package).into_iter().chain([COMMAND]) {
        arguments.extend(["--package", package]);
    }
    arguments.extend(build.targets.iter().flat_map(|target| ["--target", target]));
    if build.has_audio_units {
        arguments.extend(["--features", AUDIO_UNIT_FEATURE]);
    }
    Ok(output(&mut cargo(&arguments))?.lines().map(String::from).collect())
}

fn licence_texts(package: &Package) -> BTreeSet<String> {
    let files = WalkDir::new(package.manifest_path.with_file_name("")).max_depth(3).into_iter().flatten();
    let is_licence = |name: String| {
        !name.ends_with(".rs")
            && (name.contains("-license") || LICENCE_FILES.iter().any(|start| name.starts_with(start)))
    };
    files
        .filter(|file| is_licence(file.file_name().to_string_lossy().to_lowercase()))
        .filter_map(|file| {
            Some(String::from_utf8_lossy(&fs::read(file.path()).ok()?).trim().replace('\r', ""))
        })
        .collect()
}
