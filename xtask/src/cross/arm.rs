//! 64-bit ARM Linux, under QEMU's user-mode emulator.

use std::process::Command;

use anyhow::{Result, ensure};

use super::build_for;
use super::emulator::Emulator;
use crate::build::Build;
use crate::bundle::bundle;
use crate::tools::{add_rust_targets, cargo, install, output, run};

pub const TARGET: &str = "aarch64-unknown-linux-gnu";
/// The modules of the DSP crate that take most of the plugins' time, and whether their source asks for fusing.
const HOT_MODULES: [(&str, bool); 8] = [
    ("blocks::hilbert", true),
    ("blocks::convolver", false),
    ("blocks::oversampler", true),
    ("blocks::pitch", true),
    ("blocks::room", false),
    ("choir::instrument::synthesizer", true),
    ("harmonizer::studio", true),
    ("harmonizer::live", true),
];

pub fn test() -> Result<()> {
    add_rust_targets(&[TARGET])?;
    install(&["gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user"])?;
    let linker = format!("--config=target.{TARGET}.linker='aarch64-linux-gnu-gcc'");
    let build = build_for("arm", &["--target", TARGET, &linker])?;
    bundle(&build)?;
    check_neon(&build)?;
    let runner = &["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"];
    let variables = vec![("DESCANT_TEST_RUNNER", runner.join(" ").into())];
    Emulator { build: &build, runner, variables }.test()
}

/// Prints how many NEON instructions each hot module has, and fails if one has none.
fn check_neon(build: &Build) -> Result<()> {
    // This scheme puts a kernel's module in the name of the generic function that it is inlined into.
    let options =
        ["--package=descant-dsp", "--release", "--target", TARGET, "--", "-Csymbol-mangling-version=v0"];
    run(cargo(&["rustc"]).args(options))?;
    let library = build.folder().join(TARGET).join("release/libdescant_dsp.rlib");
    let listing =
        output(Command::new("aarch64-linux-gnu-objdump").args(["--disassemble", "--demangle"]).arg(library))?;
    for (module, fuses) in HOT_MODULES {
        let functions = listing
            .split("\n\n")
            .filter(|function| function.lines().next().is_some_and(|name| name.contains(module)));
        let vector: Vec<&str> = functions.flat_map(str::lines).filter(|line| line.contains(".4s")).collect();
        let fused =
            vector.iter().filter(|line| line.contains("\tfmla\t") || line.contains("\tfmls\t")).count();
        println!(
            "{module}: {} instructions on four lanes, of which {fused} are fused multiply-adds",
            vector.len()
        );
        ensure!(!vector.is_empty(), "{module} does not use NEON");
        ensure!(fused > 0 || !fuses, "{module} has no fused multiply-add");
    }
    Ok(())
}
