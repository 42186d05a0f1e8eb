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
    ("dsp/src/blocks/hilbert", true),
    ("dsp/src/blocks/convolver", true),
    ("dsp/src/blocks/oversampler", true),
    ("dsp/src/blocks/pitch", true),
    ("dsp/src/blocks/room", false),
    ("dsp/src/choir/instrument/synthesizer", true),
    ("dsp/src/harmonizer/studio", true),
    ("dsp/src/harmonizer/live", true),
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
    // A kernel may be inlined into any caller. So a symbol's name does not show its module, but the line tables do.
    let options = ["--package=descant-dsp", "--release", "--target", TARGET];
    run(cargo(&["rustc"])
        .args(options)
        .args(&build.cargo_options)
        .args(["--", "-Cdebuginfo=line-tables-only"]))?;
    let library = build.folder().join(TARGET).join("release/libdescant_dsp.rlib");
    let mut objdump = Command::new("aarch64-linux-gnu-objdump");
    let listing = output(objdump.args(["--disassemble", "--line-numbers", "--inlines"]).arg(library))?;
    for (module, fuses) in HOT_MODULES {
        let vector: Vec<&str> = instructions_of(module, &listing).filter(is_float_vector).collect();
        let fused =
            vector.iter().filter(|line| line.contains("\tfmla\t") || line.contains("\tfmls\t")).count();
        println!("{module}: {} NEON instructions, of which {fused} are fused multiply-adds", vector.len());
        ensure!(!vector.is_empty(), "{module} does not use NEON");
        ensure!(fused > 0 || !fuses, "{module} has no fused multiply-add");
    }
    Ok(())
}

/// Above an instruction, the listing names its source line and each line that it was inlined by.
fn instructions_of<'text>(module: &str, listing: &'text str) -> impl Iterator<Item = &'text str> {
    let mut is_named = false;
    listing.lines().filter(move |line| {
        is_named |= line.contains(module);
        line.contains(":\t") && std::mem::take(&mut is_named)
    })
}

/// Whether an instruction works on four `f32` or on two `f64`.
fn is_float_vector(line: &&str) -> bool {
    // The columns are the address, the encoding, the mnemonic and the operands.
    let mnemonic = line.split('\t').nth(2).unwrap_or_default();
    mnemonic.starts_with('f') && (line.contains(".4s") || line.contains(".2d"))
}
