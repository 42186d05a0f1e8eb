//! Runs a test in a process of its own.

use std::process::{Command, Output};

const IN_CHILD: &str = "DESCANT_IN_OWN_PROCESS";
/// Words to put before the test program's path, for an emulator that cannot start another program of its target.
const RUNNER: &str = "DESCANT_TEST_RUNNER";

/// Runs the calling test again in a child process, which runs `body`. Only the parent gets a result.
fn in_own_process(environment: &[(&str, &str)], body: impl FnOnce()) -> Option<Output> {
    if std::env::var_os(IN_CHILD).is_some() {
        body();
        return None;
    }
    let runner = std::env::var(RUNNER).unwrap_or_default();
    let mut words = runner.split_whitespace().map(Into::into).chain([std::env::current_exe().unwrap()]);
    let (mut child, thread) = (Command::new(words.next().unwrap()), std::thread::current());
    child.args(words).args(["--include-ignored", "--exact", thread.name().unwrap()]);
    Some(child.env(IN_CHILD, "1").envs(environment.iter().copied()).output().unwrap())
}

/// `body` must pass in a process of its own.
pub fn assert_passes_alone(environment: &[(&str, &str)], body: impl FnOnce()) {
    // Otherwise the child would build the bundles again, while other tests are loading them.
    let bundles = [("DESCANT_BUNDLES", crate::host::bundles::folder().to_str().unwrap())];
    in_own_process(&[environment, &bundles].concat(), body)
        .inspect(|child| assert!(child.status.success(), "{child:?}"));
}

/// `fault` must bring its process down.
pub fn assert_crashes(fault: impl FnOnce()) {
    if let Some(child) = in_own_process(&[], fault) {
        // A test that merely fails exits with 101.
        assert!(!matches!(child.status.code(), Some(0 | 101)), "it did not crash: {child:?}");
    }
}
