//! Runs the DSP, contract and hosting tests for another target.

use std::ffi::OsString;
use std::process::Command;

use anyhow::Result;

use crate::build::Build;
use crate::tools::{cargo, run};

/// Leaves its samples in a file, or compares them with a file, as its variables say.
const SOUND_TEST: &str = "simd::the_baseline_sounds_as_the_best_instruction_set_does";
const HOSTING: [&str; 2] = ["--package=descant-tests", "--test=hosting"];

pub struct Emulator<'build> {
    pub build: &'build Build,
    /// The words to put before a test program's path.
    pub runner: &'static [&'static str],
    pub variables: Vec<(&'static str, OsString)>,
}

impl Emulator<'_> {
    /// The build's bundles must be there.
    pub fn test(&self) -> Result<()> {
        let reference = self.build.bundles.join("reference.f32");
        let sound_test = ["--", "--exact", SOUND_TEST, "--nocapture"];
        run(cargo(&["test"]).args(HOSTING).args(sound_test).env("DESCANT_TEST_BASELINE_FILE", &reference))?;
        run(self
            .cargo_test()
            .args(HOSTING)
            .args(sound_test)
            .env("DESCANT_TEST_OTHER_SYSTEM_FILE", &reference))?;
        let suites = ["--package=descant-dsp", "--lib", "--test=contract", "--no-fail-fast"];
        run(self.cargo_test().args(HOSTING).args(suites).args(["--", "--skip", SOUND_TEST]))
    }

    pub fn cargo_test(&self) -> Command {
        let target = &self.build.targets[0];
        let runner = format!("--config=target.{target}.runner={:?}", self.runner);
        let mut command = cargo(&["test", "--target", target, &runner]);
        command.args(&self.build.cargo_options).env("DESCANT_BUNDLES", &self.build.bundles);
        command.envs(self.variables.clone());
        command
    }
}
