//! The audio thread wakes no other. This is a program of its own, because any other test would wake one.

#![cfg(target_os = "linux")]

use std::fs;

use descant_controls::Controlled;
use descant_dsp::shifter::Shifter;
use descant_testkit::assert_below;
use descant_tests::host::{Format, Rig, Vst3};
use descant_tests::script::Step;

/// How often the framework's worker thread has gone to sleep.
fn sleeps() -> u64 {
    let tasks = fs::read_dir("/proc/self/task").unwrap();
    let mut statuses = tasks.filter_map(|task| fs::read_to_string(task.ok()?.path().join("status")).ok());
    let worker = statuses.find(|status| status.contains("bg-worker")).expect("the framework has a worker");
    let count = worker.lines().find_map(|line| line.strip_prefix("voluntary_ctxt_switches:"));
    count.unwrap().trim().parse().unwrap()
}

#[test]
fn vst3_automation_leaves_the_worker_thread_asleep() {
    let output = Shifter::table().find("output").unwrap();
    let moves: Vec<_> = (0..2000).map(|n| (n * 500, Step::Set(output, -((n % 37) as f32)))).collect();
    let mut rig = Rig::<Shifter, Vst3>::active(Default::default());
    rig.on_audio_thread(|rig| {
        rig.plugin.reset();
        rig.render(&vec![0.1; 1_000_000], &moves)
    });
    // It may take a few to start.
    assert_below!(sleeps(), 10);
}
