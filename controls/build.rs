//! Lists `presets/PLUGIN/*.toml` for `src/preset/store.rs`, which embeds them.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=presets");
    let mut rows = String::new();
    for folder in sorted_entries(Path::new("presets"))?.iter().filter(|path| path.is_dir()) {
        for file in sorted_entries(folder)?.iter().filter(|path| path.extension() == Some("toml".as_ref())) {
            let (plugin, name) = (stem(folder)?, stem(file)?);
            let path = format!("/presets/{plugin}/{name}.toml");
            let bytes = format!("include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
            writeln!(rows, "FactoryPreset {{ plugin: {plugin:?}, name: {name:?}, bytes: {bytes} }},")?;
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("factory.rs"), format!("&[\n{rows}]"))?)
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn stem(path: &Path) -> Result<&str, String> {
    path.file_stem().and_then(|stem| stem.to_str()).ok_or_else(|| format!("{path:?} is not named in Unicode"))
}
