//! The faults of the bare framework, one test for each file in `plugins/host/src/workarounds`.
//!
//! A test that fails after an upgrade means that the framework has changed: read its new source, and remove
//! as much of the workaround as it has fixed.

mod clap;
mod probe;
mod vst3;

use descant_tests::assert_crashes;
