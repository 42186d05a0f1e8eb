//! Pairs each input with its output.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::ArgMatches;

use super::args::value;
use crate::console::named;
use crate::job::{Job, Origin};
use crate::output::{Depth, Format};

/// What is taken from a folder. A file that is named by itself may be called anything.
const AUDIO_EXTENSIONS: [&str; 12] =
    ["wav", "wave", "bwf", "rf64", "aif", "aiff", "aifc", "flac", "mp3", "ogg", "oga", "rifx"];

/// A job that cannot be done is an error in the list, so that it does not stop the others.
pub fn plan(matches: &ArgMatches, depth: Depth) -> Result<Vec<Result<Job>>> {
    let files: Vec<PathBuf> =
        matches.try_get_many("FILES").ok().flatten().into_iter().flatten().cloned().collect();
    let folder: Option<PathBuf> = value(matches, "out-dir");
    let mut jobs = match (value(matches, "OUT").zip(value(matches, "rate")), &folder, &files[..]) {
        (Some((output, rate)), ..) => vec![single(Origin::Instrument(rate), output)],
        (_, Some(folder), _) => {
            let job = |input: Result<PathBuf>| Ok(in_folder(input?, folder, value(matches, "format"), depth));
            files.iter().flat_map(|path| inputs_at(path)).map(job).collect()
        }
        (_, None, [input, output]) => vec![single(Origin::File(input.clone()), output.clone())],
        (_, None, [input]) => bail!("{}: name a file to write after it, or give --out-dir", input.display()),
        (_, None, _) => {
            bail!("{} files were named; give one input and one output, or --out-dir", files.len())
        }
    };
    if let Some(plot) = value::<PathBuf>(matches, "plot") {
        let is_png = plot.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
        ensure!(is_png, "{}: a plot's name must end in .png", plot.display());
        ensure!(jobs.len() == 1, "--plot draws one file, and there are {}", jobs.len());
        jobs.iter_mut().flatten().for_each(|job| job.plot = Some(plot.clone()));
    }
    if let Some(folder) = &folder {
        fs::create_dir_all(folder).with_context(named(folder))?;
    }
    Ok(without_clashes(jobs))
}

fn single(origin: Origin, output: PathBuf) -> Result<Job> {
    let format = Format::of(&output)
        .context("an output's name must end in .wav or .flac")
        .with_context(named(&output))?;
    Ok(Job { origin, output, format, plot: None })
}

fn in_folder(input: PathBuf, folder: &Path, format: Option<Format>, depth: Depth) -> Job {
    let kept = Format::of(&input).filter(|_| depth != Depth::Float32);
    let format = format.or(kept).unwrap_or(Format::Wav);
    let output = folder.join(input.file_name().unwrap_or_default()).with_extension(format.extension());
    Job { origin: Origin::File(input), output, format, plot: None }
}

/// A file, or the audio files directly in a folder.
fn inputs_at(path: &Path) -> Vec<Result<PathBuf>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let is_audio = |file: &PathBuf| {
        let is_hidden = file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let has =
            |known: &&str| file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known));
        !is_hidden && !file.is_dir() && AUDIO_EXTENSIONS.iter().any(has)
    };
    let mut files: Vec<PathBuf> = match fs::read_dir(path).with_context(named(path)) {
        Ok(entries) => entries.flatten().map(|entry| entry.path()).filter(is_audio).collect(),
        Err(error) => return vec![Err(error)],
    };
    if files.is_empty() {
        return vec![Err(anyhow!("{}: the folder has no audio files", path.display()))];
    }
    files.sort();
    files.into_iter().map(Ok).collect()
}

/// Refuses a job that would replace an input, or the output of an earlier job. `--force` allows neither.
fn without_clashes(jobs: Vec<Result<Job>>) -> Vec<Result<Job>> {
    let inputs: HashSet<PathBuf> =
        jobs.iter().flatten().filter_map(|job| job.input()?.canonicalize().ok()).collect();
    let mut sources = HashMap::new();
    let check = |job: Result<Job>| {
        let job = job?;
        let (subject, output) = (job.subject().display(), job.output.display());
        let is_input = job.output.canonicalize().is_ok_and(|path| inputs.contains(&path));
        ensure!(!is_input, "{output}: an input is never replaced; choose another name or folder");
        // Most Mac and Windows disks ignore letter case.
        let name = job.output.as_os_str().to_ascii_lowercase();
        if let Some(source) = sources.get(&name) {
            bail!("{subject}: {output} is already being made from {source}");
        }
        sources.insert(name, subject.to_string());
        Ok(job)
    };
    jobs.into_iter().map(check).collect()
}
