//! Between a preset's name and its file's name.
//!
//! Whatever any system would take for a path, a device or a hidden file is escaped as in a URL, so `AC/DC`
//! is saved as `AC%2FDC.toml`, and a folder of presets can be copied from any system to any other.

use std::path::Path;

use super::Cause;

pub(super) const EXTENSION: &str = "toml";
/// File systems allow 255 bytes, and some folders that synchronise need a few of them.
const MAX_STEM_BYTES: usize = 200;

/// The file that holds a preset of this name.
pub(super) fn file_for(name: &str) -> Result<String, Cause> {
    if name.is_empty() {
        return Err(Cause::BadName("cannot be empty"));
    } else if name.contains(char::is_control) {
        return Err(Cause::BadName("cannot have control characters"));
    }
    let mut stem = String::new();
    for (at, c) in name.char_indices() {
        let is_special = r#"/\:*?"<>|"#.contains(c)
            || escaped_char(&name[at..]).is_some()
            || (at == 0 && (c == '.' || is_windows_device(name)));
        if is_special {
            stem += &format!("%{:02X}", u32::from(c));
        } else {
            stem.push(c);
        }
    }
    if stem.len() > MAX_STEM_BYTES {
        return Err(Cause::BadName("cannot be so long"));
    }
    Ok(format!("{stem}.{EXTENSION}"))
}

/// The name of the preset in a file.
pub(super) fn of_file(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let (mut name, mut rest) = (String::new(), &*stem);
    while let Some(first) = rest.chars().next() {
        let (c, bytes) = escaped_char(rest).map_or((first, first.len_utf8()), |c| (c, 3));
        name.push(c);
        rest = &rest[bytes..];
    }
    name
}

/// The printable ASCII letter that a text starts by escaping, as `%2F` does a slash.
fn escaped_char(text: &str) -> Option<char> {
    let code = u8::from_str_radix(text.strip_prefix('%')?.get(..2)?, 16).ok()?;
    code.is_ascii_graphic().then_some(char::from(code))
}

/// Windows opens `NUL.toml` and `com1.old.toml` as devices.
fn is_windows_device(name: &str) -> bool {
    let word = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let port = word.strip_prefix("COM").or_else(|| word.strip_prefix("LPT"));
    matches!(word.as_str(), "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || port.is_some_and(|number| number.chars().count() == 1 && number.starts_with(char::is_numeric))
}
