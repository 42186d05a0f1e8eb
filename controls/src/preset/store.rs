//! The presets that a plugin can offer: those built in, and those in the user's folder.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::format::is_same;
use super::{Cause, Error, Preset, name};
use crate::{Table, TextParam};

/// Names a folder to use in place of the user's own.
const FOLDER_VARIABLE: &str = "DESCANT_PRESETS";

struct FactoryPreset {
    plugin: &'static str,
    name: &'static str,
    bytes: &'static [u8],
}

/// Every file in `presets/`, as the build script lists them.
const FACTORY: &[FactoryPreset] = include!(concat!(env!("OUT_DIR"), "/factory.rs"));

/// One plugin's presets. Each call looks at the disk afresh, so none belongs on the audio thread.
///
/// Names that differ only in letter case are the same name, on every system. A user's preset hides a
/// factory preset of its name.
pub struct Store<S: 'static> {
    table: &'static Table<S>,
    folder: Option<PathBuf>,
}

/// A preset in a [`Store`], not yet read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// What [`Store::load`] takes.
    pub name: String,
    /// Where it is kept.
    pub origin: Origin,
}

/// Where a preset is kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// In the program.
    Factory,
    /// In this file.
    User(PathBuf),
}

/// Whether saving may replace a preset of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overwrite {
    /// Fail with [`Cause::Exists`].
    No,
    /// Replace a user's preset, or hide a factory preset.
    Yes,
}

impl<S: Copy + Default> Store<S> {
    /// The store in `descant/presets` in the user's configuration folder, or in `$DESCANT_PRESETS`.
    pub fn new(table: &'static Table<S>) -> Self {
        let chosen = env::var_os(FOLDER_VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from);
        let root = chosen.or_else(|| Some(dirs::config_dir()?.join("descant").join("presets")));
        Self { table, folder: root.map(|root| root.join(table.id())) }
    }

    /// A store that keeps its files in `root/PLUGIN`.
    pub fn in_folder(table: &'static Table<S>, root: &Path) -> Self {
        Self { table, folder: Some(root.join(table.id())) }
    }

    /// Where this plugin's presets are saved. It is made when the first one is.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// The factory presets and then the user's, each in alphabetical order. A broken file is listed too, so
    /// that loading it can say what is wrong.
    pub fn list(&self) -> Vec<Entry> {
        let mut entries = self.user_entries();
        let is_hidden = |name: &str| entries.iter().any(|entry| is_same_but_for_case(&entry.name, name));
        let factory: Vec<&FactoryPreset> = self.factory().filter(|preset| !is_hidden(preset.name)).collect();
        entries
            .extend(factory.iter().map(|preset| Entry { name: preset.name.into(), origin: Origin::Factory }));
        entries.sort_by_cached_key(|entry| (entry.origin != Origin::Factory, entry.name.to_lowercase()));
        entries
    }

    /// Reads a preset. If none has exactly this name, `barber-pole` finds `Barber Pole`.
    pub fn load(&self, name: &str) -> Result<Preset<S>, Error> {
        let entries = self.list();
        let tests: [fn(&str, &str) -> bool; 3] = [str::eq, is_same_but_for_case, is_same];
        let found =
            tests.iter().find_map(|is_match| entries.iter().find(|entry| is_match(&entry.name, name)));
        let not_found = || Error::new(name, Cause::NotFound);
        match found.ok_or_else(not_found)? {
            Entry { origin: Origin::User(path), .. } => Preset::open(self.table, path),
            Entry { origin: Origin::Factory, name } => {
                let preset = self.factory().find(|preset| preset.name == name).ok_or_else(not_found)?;
                Preset::parse(self.table, name, preset.bytes)
            }
        }
    }

    /// Saves a preset under its name, less any space round it. The file is either whole or as it was.
    pub fn save(&self, preset: &Preset<S>, overwrite: Overwrite) -> Result<Entry, Error> {
        let name = preset.name.trim();
        let refused = |cause| Error::new(name, cause);
        let file = name::file_for(name).map_err(refused)?;
        TextParam::check(&preset.text).map_err(|error| refused(Cause::TextTooLong(error)))?;
        let folder = self.folder().ok_or_else(|| refused(Cause::NoFolder))?;
        let existing = self.list().into_iter().find(|entry| is_same_but_for_case(&entry.name, name));
        let path = match (existing.map(|entry| entry.origin), overwrite) {
            (Some(_), Overwrite::No) => return Err(refused(Cause::Exists)),
            (Some(Origin::User(path)), Overwrite::Yes) => path,
            _ => folder.join(file),
        };
        fs::create_dir_all(folder).map_err(|error| Error::new(folder, Cause::Io(error)))?;
        match write_atomically(folder, &path, &preset.to_toml(self.table), overwrite) {
            Ok(()) => Ok(Entry { name: name::of_file(&path), origin: Origin::User(path) }),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Err(refused(Cause::Exists)),
            Err(error) => Err(Error::new(path, Cause::Io(error))),
        }
    }

    fn factory(&self) -> impl Iterator<Item = &'static FactoryPreset> {
        FACTORY.iter().filter(|preset| preset.plugin == self.table.id())
    }

    fn user_entries(&self) -> Vec<Entry> {
        let files = self.folder.iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten();
        let visible = files.filter(|file| !file.file_name().as_encoded_bytes().starts_with(b"."));
        visible
            .map(|file| file.path())
            .filter(|path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case(name::EXTENSION)))
            .filter(|path| path.is_file())
            .map(|path| Entry { name: name::of_file(&path), origin: Origin::User(path) })
            .collect()
    }
}

fn is_same_but_for_case(one: &str, other: &str) -> bool {
    one.to_lowercase() == other.to_lowercase()
}

/// The rename itself refuses to overwrite, so two editors that save one name at once cannot both succeed.
fn write_atomically(folder: &Path, path: &Path, text: &str, overwrite: Overwrite) -> io::Result<()> {
    // Made as any other file is: a temporary file's own permissions would let only its owner read it.
    let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    match overwrite {
        Overwrite::Yes => file.persist(path)?,
        Overwrite::No => file.persist_noclobber(path)?,
    };
    Ok(())
}
