//! Copies bundles into the user's plugin folders, and takes out again only what it put there.
//!
//! A receipt lists each installed file with its checksum. A file that is not on it, or has changed since,
//! is someone else's.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::files::{files_of, remove, replace};

type Receipt = BTreeMap<PathBuf, u32>;

pub struct Folders {
    clap: PathBuf,
    vst3: PathBuf,
    receipt: PathBuf,
}

impl Folders {
    /// The folders that the CLAP and VST3 specifications give for one user's plugins.
    pub fn of_user() -> Result<Self> {
        let (home, data) = dirs::home_dir().zip(dirs::data_local_dir()).context("there is no home folder")?;
        let (parent, [clap, vst3]) = match std::env::consts::OS {
            "macos" => (home.join("Library/Audio/Plug-Ins"), ["CLAP", "VST3"]),
            "windows" => (data.join("Programs").join("Common"), ["CLAP", "VST3"]),
            _ => (home, [".clap", ".vst3"]),
        };
        let receipt = data.join("descant").join("installed.txt");
        Ok(Self { clap: parent.join(clap), vst3: parent.join(vst3), receipt })
    }

    fn home_of(&self, bundle: &Path) -> PathBuf {
        match bundle.extension().and_then(|format| format.to_str()) {
            Some("clap") => self.clap.clone(),
            Some("component") => self.vst3.with_file_name("Components"),
            _ => self.vst3.clone(),
        }
    }

    fn read_receipt(&self) -> Result<Receipt> {
        let text = match fs::read_to_string(&self.receipt) {
            Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
            text => text.with_context(|| format!("could not read {}", self.receipt.display()))?,
        };
        let entry = |(sum, path): (&str, &str)| Some((PathBuf::from(path), sum.parse().ok()?));
        Ok(text.lines().filter_map(|line| entry(line.split_once(' ')?)).collect())
    }

    fn write_receipt(&self, receipt: &Receipt) -> Result<()> {
        let lines: String = receipt.iter().map(|(path, sum)| format!("{sum} {}\n", path.display())).collect();
        replace(&self.receipt, |temporary| fs::write(temporary, &lines))
    }
}

pub fn install(bundles: &[PathBuf], folders: &Folders, force: bool) -> Result<()> {
    let mut receipt = folders.read_receipt()?;
    let mut copies = Vec::new();
    for bundle in bundles {
        for (file, name) in files_of(bundle)? {
            let to = folders.home_of(bundle).join(name);
            let is_free =
                !to.exists() || [receipt.get(&to).copied(), checksum(&file)].contains(&checksum(&to));
            ensure!(force || is_free, "{} was not installed from here; --force replaces it", to.display());
            copies.push((file, to));
        }
    }
    for (from, to) in copies {
        replace(&to, |temporary| fs::copy(&from, temporary).map(drop))?;
        receipt.extend(checksum(&to).map(|sum| (to, sum)));
        folders.write_receipt(&receipt)?;
    }
    for bundle in bundles {
        println!(
            "Installed {}",
            folders.home_of(bundle).join(bundle.file_name().unwrap_or_default()).display()
        );
    }
    Ok(())
}

pub fn uninstall(folders: &Folders) -> Result<()> {
    let receipt = folders.read_receipt()?;
    if receipt.is_empty() {
        println!("Nothing is installed");
    }
    for (file, sum) in receipt.iter().filter(|(file, _)| file.exists()) {
        if checksum(file) != Some(*sum) {
            println!("Left {}, which has changed since it was installed", file.display());
            continue;
        }
        remove(file)?;
        println!("Removed {}", file.display());
        let homes = ["_.clap", "_.component", "_.vst3"].map(|bundle| folders.home_of(Path::new(bundle)));
        let is_in_bundle = |folder: &&Path| homes.iter().all(|home| folder != home);
        // This stops at the first folder that holds anything else.
        let _ = file.ancestors().skip(1).take_while(is_in_bundle).try_for_each(fs::remove_dir);
    }
    remove(&folders.receipt)
}

fn checksum(file: &Path) -> Option<u32> {
    fs::read(file).ok().map(|bytes| crc32fast::hash(&bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIBRARY: &str = "A.vst3/Contents/linux/A.so";

    fn write(path: PathBuf, text: &str) {
        replace(&path, |temporary| fs::write(temporary, text)).unwrap();
    }

    fn scene(root: &Path) -> (Vec<PathBuf>, Folders) {
        write(root.join("built/A.clap"), "clap");
        write(root.join("built").join(LIBRARY), "vst3");
        let folders =
            Folders { clap: root.join("clap"), vst3: root.join("vst3"), receipt: root.join("receipt") };
        (vec![root.join("built/A.clap"), root.join("built/A.vst3")], folders)
    }

    #[test]
    fn uninstalling_removes_what_was_installed_and_nothing_else() {
        let root = tempfile::tempdir().unwrap();
        let (bundles, folders) = scene(root.path());
        write(folders.clap.join("Other.clap"), "theirs");
        install(&bundles, &folders, false).unwrap();
        write(root.path().join("built").join(LIBRARY), "newer");
        install(&bundles, &folders, false).unwrap();
        assert_eq!(fs::read_to_string(folders.vst3.join(LIBRARY)).unwrap(), "newer");

        write(folders.vst3.join("A.vst3/notes.txt"), "theirs");
        uninstall(&folders).unwrap();
        assert!(!folders.clap.join("A.clap").exists() && !folders.vst3.join("A.vst3/Contents").exists());
        assert!(folders.clap.join("Other.clap").exists() && folders.vst3.join("A.vst3/notes.txt").exists());
    }

    #[test]
    fn a_bundle_from_elsewhere_is_neither_replaced_nor_removed_unasked() {
        let root = tempfile::tempdir().unwrap();
        let (bundles, folders) = scene(root.path());
        write(folders.vst3.join(LIBRARY), "theirs");
        assert!(install(&bundles, &folders, false).is_err() && !folders.clap.exists());

        install(&bundles, &folders, true).unwrap();
        write(folders.clap.join("A.clap"), "a later download");
        uninstall(&folders).unwrap();
        assert!(folders.clap.join("A.clap").exists() && !folders.vst3.join("A.vst3").exists());
    }
}
