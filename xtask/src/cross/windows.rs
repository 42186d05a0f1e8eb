//! Windows on x86-64, built with MinGW and run under Wine.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::build_for;
use super::emulator::Emulator;
use crate::bundle::bundle;
use crate::tools::{add_rust_targets, install, run};

pub const TARGET: &str = "x86_64-pc-windows-gnu";

/// Rust's standard library takes its random numbers from a library that Wine 8 lacks.
const BCRYPT_PRIMITIVES: &str = "\
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
";

pub fn test() -> Result<()> {
    add_rust_targets(&[TARGET])?;
    install(&["gcc-mingw-w64-x86-64", "wine", "wine64"])?;
    let build = build_for("windows", &["--target", TARGET])?;
    bundle(&build)?;
    let prefix = build.folder().join("cross/wine");
    let variables = vec![("WINEPREFIX", prefix.clone().into()), ("WINEDEBUG", "-all".into())];
    run(Command::new("wineboot").envs(variables.clone()))?;
    add_missing_library(&prefix)?;

    let mut command = Command::new("wine");
    command.arg(build.command()?).args(["sing", "--force", "--lyrics", "Alleluia"]);
    run(command.arg(build.bundles.join("sung.wav")).envs(variables.clone()))?;
    Emulator { build: &build, runner: &["wine"], variables }.test()
}

fn add_missing_library(prefix: &Path) -> Result<()> {
    let (source, library) =
        (prefix.join("prng.c"), prefix.join("drive_c/windows/system32/bcryptprimitives.dll"));
    if library.exists() {
        return Ok(());
    }
    fs::write(&source, BCRYPT_PRIMITIVES)?;
    run(Command::new("x86_64-w64-mingw32-gcc").arg("-shared").arg(source).arg("-o").arg(library))
}
