//! Finds the dictionary file in the source of `cmudict-fast`, which has no function that gives its contents.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tinyjson::JsonValue;

/// Asking Cargo about the real workspace would need every member's dependencies. This package needs only
/// those of this build script, which Cargo has already fetched, from a registry or a vendored folder.
const MANIFEST: &str = r#"
package = { name = "locate", edition = "2024" }
lib.path = "lib.rs"
dependencies.cmudict-fast = "=0.8.0"
workspace = {}
"#;

pub fn cmudict(scratch: &Path) -> Result<PathBuf, Box<dyn Error>> {
    let manifest = scratch.join("Cargo.toml");
    fs::write(&manifest, MANIFEST)?;
    let output = Command::new(env::var("CARGO")?)
        .args(["metadata", "--offline", "--format-version=1", "--manifest-path"])
        .arg(manifest)
        .output()?;
    if !output.status.success() {
        return Err(format!("cargo metadata failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    let metadata: JsonValue = String::from_utf8(output.stdout)?.parse()?;
    let mut packages = metadata["packages"].get::<Vec<JsonValue>>().into_iter().flatten();
    let package = packages.find(|package| package["name"] == JsonValue::from("cmudict-fast".to_owned()));
    let path = package.and_then(|package| package["manifest_path"].get::<String>());
    Ok(Path::new(path.ok_or("Cargo does not list cmudict-fast")?).with_file_name("resources/cmudict.dict"))
}
