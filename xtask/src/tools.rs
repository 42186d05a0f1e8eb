//! Running other programs, and installing those that Rust does not come with.

use std::env;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

const ZIG_PACKAGES: [&str; 2] = ["cargo-zigbuild==0.24.1", "ziglang==0.17.1"];

pub fn cargo(arguments: &[&str]) -> Command {
    let mut cargo = Command::new("cargo");
    cargo.args(arguments);
    cargo
}

pub fn run(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::inherit())).map(drop)
}

/// Runs a program, and returns what it printed.
pub fn output(command: &mut Command) -> Result<String> {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    let output =
        command.stderr(Stdio::inherit()).output().with_context(|| format!("could not run `{line}`"))?;
    ensure!(output.status.success(), "`{line}` failed");
    Ok(String::from_utf8(output.stdout)?)
}

/// `cargo build` with Zig's linker, which is installed from PyPI into the target folder.
pub fn zigbuild(target_folder: &Path) -> Result<Command> {
    let programs = target_folder.join("zig/bin");
    if !programs.join("pip").exists() {
        run(Command::new("python3").args(["-m", "venv"]).arg(target_folder.join("zig")))
            .context("Zig's linker is installed with Python 3")?;
    }
    run(Command::new(programs.join("pip"))
        .args(["install", "--quiet", "--disable-pip-version-check"])
        .args(ZIG_PACKAGES))?;
    let mut command = Command::new(programs.join("cargo-zigbuild"));
    let path = env::var_os("PATH").unwrap_or_default();
    command
        .arg("zigbuild")
        .env("PATH", env::join_paths([programs].into_iter().chain(env::split_paths(&path)))?);
    Ok(command)
}

pub fn add_rust_targets(targets: &[&str]) -> Result<()> {
    run(Command::new("rustup").args(["--quiet", "target", "add"]).args(targets))
}

/// Installs whichever of these Debian or Ubuntu packages are missing.
pub fn install(packages: &[&str]) -> Result<()> {
    let found = Command::new("dpkg").arg("--status").args(packages).output();
    if found.with_context(|| format!("this needs Debian's packages {packages:?}"))?.status.success() {
        return Ok(());
    }
    let is_root = output(Command::new("id").arg("-u"))?.trim() == "0";
    let apt = |arguments: &[&str]| {
        let mut apt = Command::new(if is_root { "env" } else { "sudo" });
        run(apt.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]).args(arguments))
    };
    apt(&["update"])?;
    apt(&[&["install", "--yes", "--no-install-recommends"], packages].concat())
}
