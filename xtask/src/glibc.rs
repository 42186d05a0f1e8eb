//! The check that Linux programs load on old distributions.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use goblin::elf::Elf;

use crate::files::files_of;

/// That of Debian 10, RHEL 8 and Ubuntu 18.10.
pub const OLDEST: [u32; 2] = [2, 28];

/// Fails if any of these programs and bundles needs a glibc later than [`OLDEST`].
pub fn check(programs: &[PathBuf]) -> Result<()> {
    for program in programs {
        for (file, name) in files_of(program)? {
            let needed = needed_by(&file)?;
            let report = format!("{} needs glibc {}.{}", name.display(), needed[0], needed[1]);
            ensure!(needed <= OLDEST, "{report}");
            println!("{report}");
        }
    }
    Ok(())
}

/// The major and minor number of the latest version that any imported symbol has.
fn needed_by(file: &Path) -> Result<[u32; 2]> {
    let bytes = fs::read(file)?;
    let (elf, mut latest) = (Elf::parse(&bytes)?, [0, 0]);
    for library in elf.verneed.iter().flatten() {
        let names = library.iter().filter_map(|version| elf.dynstrtab.get_at(version.vna_name));
        latest = names.filter_map(version_in).fold(latest, Ord::max);
    }
    Ok(latest)
}

fn version_in(name: &str) -> Option<[u32; 2]> {
    let mut numbers = name.strip_prefix("GLIBC_")?.split('.').map(str::parse);
    Some([numbers.next()?.ok()?, numbers.next()?.ok()?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_compare_by_number() {
        assert!(version_in("GLIBC_2.3.4").unwrap() < OLDEST && version_in("GLIBC_2.34").unwrap() > OLDEST);
        assert_eq!(version_in("GCC_4.2.0"), None);
    }

    #[test]
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    fn a_rust_program_needs_at_least_what_its_standard_library_does() {
        assert!(needed_by(&std::env::current_exe().unwrap()).unwrap() >= [2, 17]);
    }
}
