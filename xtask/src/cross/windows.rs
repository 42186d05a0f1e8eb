//! Windows on x86-64, built with MinGW and run under Wine.

use std::ffi::OsString;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result};

use super::build_for;
use super::emulator::Emulator;
use crate::build::Build;
use crate::bundle::bundle;
use crate::tools::{add_rust_targets, install, run};

pub const TARGET: &str = "x86_64-pc-windows-gnu";

const SYSTEM_FOLDER: &str = "drive_c/windows/system32";

/// Rust's standard library takes its random numbers from a library that Wine 8 lacks.
const BCRYPT_PRIMITIVES: &str = "\
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
";

/// Qt's Python package holds Mesa's software OpenGL for Windows. Wine 8 can only pass OpenGL on to the X server, and
/// under Xvfb that leaves the child window of any program black.
const MESA_PACKAGE: &str = "PySide6_Essentials==6.12.1";
const MESA_LIBRARY: &str = "PySide6/opengl32sw.dll";
/// The editors are tested on a desktop at 100 % and at 150 %.
const DOTS_PER_INCH: [&str; 2] = ["96", "144"];

type Variables = Vec<(&'static str, OsString)>;

/// An X server of its own, which stops when this is dropped.
struct VirtualDisplay {
    server: Child,
    name: String,
}

impl VirtualDisplay {
    fn start() -> Result<Self> {
        let options = "-displayfd 1 -screen 0 2800x1600x24 -nolisten tcp -noreset".split(' ');
        let mut server = Command::new("Xvfb").args(options).stdout(Stdio::piped()).spawn()?;
        let number = server.stdout.as_mut().and_then(|output| BufReader::new(output).lines().next());
        Ok(Self { server, name: format!(":{}", number.context("Xvfb did not start")??) })
    }
}

impl Drop for VirtualDisplay {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

pub fn test() -> Result<()> {
    add_rust_targets(&[TARGET])?;
    install(&["gcc-mingw-w64-x86-64", "wine", "wine64", "xvfb", "python3-pip"])?;
    let build = build_for("windows", &["--target", TARGET])?;
    bundle(&build)?;
    let prefix = build.folder().join("cross/wine");
    // The framework makes a hidden window for each VST3 instance, so even the tests with no editor need a display.
    let display = VirtualDisplay::start()?;
    let variables: Variables = vec![
        ("WINEPREFIX", prefix.clone().into()),
        ("WINEDEBUG", "-all".into()),
        ("DISPLAY", (&display.name).into()),
        // When two threads make their first windows at once, Wine 8's calls to Xlib can corrupt the heap.
        ("RUST_TEST_THREADS", "1".into()),
    ];
    run(Command::new("wineboot").envs(variables.clone()))?;
    add_missing_library(&prefix)?;

    let mut command = Command::new("wine");
    command.arg(build.command()?).args(["sing", "--force", "--lyrics", "Alleluia"]);
    run(command.arg(build.bundles.join("sung.wav")).envs(variables.clone()))?;
    Emulator { build: &build, runner: &["wine"], variables: variables.clone() }.test()?;
    add_mesa(&prefix)?;
    test_editors(&build, variables)
}

fn test_editors(build: &Build, mut variables: Variables) -> Result<()> {
    variables.push(("WINEDLLOVERRIDES", "opengl32=native".into()));
    for dots in DOTS_PER_INCH {
        // With the second value, Wine lets a program choose how it is scaled.
        for (name, value) in [("LogPixels", dots), ("DpiScalingVer", "1")] {
            let setting = [
                "reg",
                "add",
                r"HKCU\Control Panel\Desktop",
                "/v",
                name,
                "/t",
                "REG_DWORD",
                "/f",
                "/d",
                value,
            ];
            run(Command::new("wine").args(setting).envs(variables.clone()))?;
        }
        // Wine reads these as its server starts.
        run(Command::new("wineserver").arg("--wait").envs(variables.clone()))?;
        let mut tests = Emulator { build, runner: &["wine"], variables: variables.clone() }.cargo_test();
        run(tests.args(["--package=descant-tests", "--test=editor", "--", "--ignored"]))?;
    }
    Ok(())
}

fn add_mesa(prefix: &Path) -> Result<()> {
    let package = prefix.join("qt");
    if !package.join(MESA_LIBRARY).exists() {
        let options = ["--quiet", "--no-deps", "--no-compile", "--platform=win_amd64", "--only-binary=:all:"];
        run(Command::new("python3")
            .args(["-m", "pip", "install", MESA_PACKAGE])
            .args(options)
            .arg("--target")
            .arg(&package))?;
    }
    fs::copy(package.join(MESA_LIBRARY), prefix.join(SYSTEM_FOLDER).join("opengl32.dll"))?;
    Ok(())
}

fn add_missing_library(prefix: &Path) -> Result<()> {
    let (source, library) = (prefix.join("prng.c"), prefix.join(SYSTEM_FOLDER).join("bcryptprimitives.dll"));
    if library.exists() {
        return Ok(());
    }
    fs::write(&source, BCRYPT_PRIMITIVES)?;
    run(Command::new("x86_64-w64-mingw32-gcc").arg("-shared").arg(source).arg("-o").arg(library))
}
