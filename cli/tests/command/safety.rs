//! No input or existing file is lost, and no partial output is left.

use descant_testkit::RATE;
use descant_testkit::signals::noise;

use crate::files::{aiff, chunk, extensible, format, riff, wave};
use crate::sandbox::Sandbox;

#[test]
fn a_file_that_exists_needs_force_and_an_input_is_never_replaced() {
    let sandbox = Sandbox::with_input(&[&noise(1, 0.1, RATE)]);
    let input = sandbox.read("in.wav");
    sandbox.write("out.wav", "precious");
    sandbox.refuse("shift in.wav out.wav", "out.wav: the file exists; give --force");
    sandbox.refuse("shift gone.wav out.wav --force", "gone.wav: ");
    assert_eq!(sandbox.read("out.wav"), b"precious");
    sandbox.refuse("shift in.wav ./in.wav --force", "an input is never replaced");
    sandbox.refuse("shift in.wav --out-dir . --force", "an input is never replaced");
    sandbox.refuse("shift in.wav nowhere/out.wav", "there is no folder nowhere");
    sandbox.succeed("shift in.wav out.wav --force");
    assert!(sandbox.read("out.wav").starts_with(b"RIFF") && sandbox.read("in.wav") == input);
}

#[test]
fn a_file_that_cannot_be_read_gets_one_line() {
    let mut random = fastrand::Rng::with_seed(7);
    let wide = wave(&extensible(1, 47, 32, 3), &[0; 188]);
    let files = [
        (Vec::new(), "the file is empty"),
        (b"Dear choir,".to_vec(), "this is not a WAV"),
        ((0..100_000).map(|_| random.u8(..)).collect(), "this is not a WAV"),
        (b"fLaC\0\0".to_vec(), "the header is damaged"),
        ([b"RF64", &wave(&format(0x11, 2, 8000, 4), &wide)[4..]].concat(), "the header is damaged"),
        (aiff(b"", 16, &[0; 8])[..30].to_vec(), "the header is damaged"),
        (riff(&[&chunk(b"fmt ", &format(1, 1, 48_000, 16))]), "the header is damaged"),
        (wave(&format(1, 1, 48_000, 16), &[]), "the file has no samples"),
        (wave(&format(0x31, 1, 8000, 0), &[0; 8]), "WAV format 0x0031"),
        (wave(&format(1, 0, 48_000, 16), &[0; 8]), "the header says that there are no channels"),
        (wave(&format(1, 65, 48_000, 16), &[0; 130]), "there are 65 channels, and the limit is 64"),
        (wave(&format(1, 1, 768_001, 16), &[0; 8]), "the rate is 768001 Hz"),
        (wave(&format(1, 1, 0, 16), &[0; 8]), "the rate is 0 Hz"),
    ];
    let sandbox = Sandbox::new();
    for (file, cause) in files {
        sandbox.write("in.wav", file);
        sandbox.refuse("shift in.wav out.wav", &format!("error: in.wav: {cause}"));
    }
}

#[test]
fn the_limits_themselves_are_allowed() {
    let sandbox = Sandbox::new();
    for (channels, rate) in [(64, 8000), (1, 768_000), (1, 1000)] {
        sandbox.write("in.wav", wave(&format(1, channels, rate, 16), &[1; 1280]));
        sandbox.render("shift in.wav --no-tail --plot plot.png");
        let spec = sandbox.audio("out.wav").spec;
        assert_eq!((spec.channels, spec.sample_rate), (channels, rate));
    }
}

#[cfg(unix)]
mod unix {
    use std::fs::File;
    use std::os::unix::process::ExitStatusExt;
    use std::process::Child;
    use std::time::Duration;

    use super::*;
    use crate::files::sized;
    use crate::sandbox::PROGRAM;

    /// Starts on three hours of silence, which take no room on disk, and waits for this much output.
    fn start_long_job(sandbox: &Sandbox, written_bytes: u64) -> Child {
        sandbox
            .write("in.wav", riff(&[&chunk(b"fmt ", &format(1, 2, 48_000, 16)), &sized(b"data", !0, &[])]));
        File::options().write(true).open(sandbox.path("in.wav")).unwrap().set_len(2 << 30).unwrap();
        let mut child = sandbox
            .command(PROGRAM)
            .args(["shift", "in.wav", "out.wav", "--bits", "32", "--force"])
            .spawn()
            .unwrap();
        let is_far_on = |name: &String| {
            name.starts_with('.') && sandbox.path(name).metadata().unwrap().len() > written_bytes
        };
        while !sandbox.files("").iter().any(is_far_on) {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(5));
        }
        child
    }

    fn interrupt(sandbox: &Sandbox, mut child: Child) {
        assert!(
            sandbox
                .command("sh")
                .args(["-c", &format!("kill -INT {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().signal(), Some(2));
    }

    #[test]
    fn ctrl_c_leaves_the_old_file_and_no_other() {
        let sandbox = Sandbox::new();
        sandbox.write("out.wav", "precious");
        interrupt(&sandbox, start_long_job(&sandbox, 0));
        assert_eq!(sandbox.files(""), ["in.wav", "out.wav"]);
        assert_eq!(sandbox.read("out.wav"), b"precious");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn memory_does_not_grow_with_the_input() {
        let sandbox = Sandbox::new();
        let child = start_long_job(&sandbox, 60_000_000);
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        interrupt(&sandbox, child);
        let peak_kb: u32 =
            status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap();
        assert!(peak_kb < 30_000, "{peak_kb} kB");
    }

    #[test]
    fn a_write_that_fails_leaves_no_file() {
        for (seconds, output) in [(3.0, "out.wav"), (3.0, "out.flac"), (0.2, "out.wav"), (0.2, "out.flac")] {
            let sandbox = Sandbox::with_input(&[&noise(1, seconds, RATE)]);
            let script = format!("ulimit -f 16; exec \"$0\" shift in.wav {output}");
            let outcome = sandbox.command("sh").args(["-c", &script, PROGRAM]).output().unwrap();
            let stderr = String::from_utf8(outcome.stderr).unwrap();
            assert!(
                stderr.starts_with(&format!("error: {output}: ")) && stderr.lines().count() == 1,
                "{stderr}"
            );
            assert_eq!((outcome.status.code(), sandbox.files("")), (Some(1), vec!["in.wav".to_owned()]));
        }
    }
}
