//! The faults of the bare framework, one test for each file in `plugins/host/src/workarounds`.
//!
//! A test that fails after an upgrade means that the framework has changed: read its new source, and remove
//! as much of the workaround as it has fixed.

mod clap;
mod probe;
mod vst3;

use std::process::Command;

/// Runs the calling test again in a process of its own, where `fault` must bring that process down.
fn assert_crashes(fault: impl FnOnce()) {
    const IN_CHILD: &str = "DESCANT_EXPECTS_CRASH";
    if std::env::var_os(IN_CHILD).is_some() {
        return fault();
    }
    let (program, thread) = (std::env::current_exe().unwrap(), std::thread::current());
    let child =
        Command::new(program).args(["--exact", thread.name().unwrap()]).env(IN_CHILD, "1").output().unwrap();
    // A test that merely fails exits with 101.
    assert!(!matches!(child.status.code(), Some(0 | 101)), "it did not crash: {child:?}");
}
