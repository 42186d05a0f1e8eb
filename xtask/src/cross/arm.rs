//! 64-bit ARM Linux, under QEMU's user-mode emulator.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::build_for;
use super::emulator::Emulator;
use crate::bundle::bundle;
use crate::tools::{add_rust_targets, install, output};

pub const TARGET: &str = "aarch64-unknown-linux-gnu";
/// The modules that take most of each bundle's time.
const HOT_MODULES: [(&str, &str); 4] = [
    ("Descant Shifter", "descant_dsp::shifter"),
    ("Descant Choir", "descant_dsp::choir"),
    ("Descant Harmonizer", "descant_dsp::harmonizer::studio"),
    ("Descant Harmonizer", "descant_dsp::harmonizer::live"),
];

pub fn test() -> Result<()> {
    add_rust_targets(&[TARGET])?;
    install(&["gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user"])?;
    let linker = format!("--config=target.{TARGET}.linker='aarch64-linux-gnu-gcc'");
    let build = build_for("arm", &["--target", TARGET, &linker])?;
    bundle(&build)?;
    for (name, module) in HOT_MODULES {
        let counts = fused_multiply_adds(&build.bundles.join(format!("{name}.clap")))?;
        let count: usize =
            counts.iter().filter(|(function, _)| function.contains(module)).map(|(_, n)| n).sum();
        println!("{module} has {count} fused multiply-adds of four lanes");
        ensure!(count > 0, "{module} does not use NEON");
    }
    let runner = &["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"];
    Emulator { build: &build, runner, variables: Vec::new() }.test()
}

/// Counts NEON's `fmla` and `fmls` on four floats, in each function of a library.
fn fused_multiply_adds(library: &Path) -> Result<BTreeMap<String, usize>> {
    let listing =
        output(Command::new("aarch64-linux-gnu-objdump").args(["--disassemble", "--demangle"]).arg(library))?;
    let (mut counts, mut function) = (BTreeMap::new(), "");
    for line in listing.lines() {
        if line.ends_with(">:") {
            function = line;
        } else if (line.contains("\tfmla\t") || line.contains("\tfmls\t")) && line.contains(".4s") {
            *counts.entry(function.to_owned()).or_default() += 1;
        }
    }
    Ok(counts)
}
