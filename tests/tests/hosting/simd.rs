//! The shipped bundles, on the best instruction set and on the baseline.
//!
//! A library picks its set once, so the baseline's sound comes from a second run of this program.
//! `cargo xtask cross` uses the same test to compare another system's sound with this one's.

use std::path::Path;
use std::process::Command;

use descant_controls::Controlled;
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;
use descant_testkit::measure::{level_db, peak};
use descant_testkit::signals::noise;
use descant_testkit::{RATE, assert_below, recordings};
use descant_tests::host::{Clap, Rig, bundles};
use descant_tests::script::{chord, phrase, settings};

const THIS_TEST: &str = "simd::the_baseline_sounds_as_the_best_instruction_set_does";
/// Set in the second run, to the file that it leaves its samples in.
const FILE_VARIABLE: &str = "DESCANT_TEST_BASELINE_FILE";
/// Names such a file from another system, which then takes the second run's place.
const OTHER_SYSTEM_VARIABLE: &str = "DESCANT_TEST_OTHER_SYSTEM_FILE";

fn takes<P: Controlled>(input: &[f32]) -> Vec<(String, Vec<f32>)> {
    let take = |seed: u64| {
        let heard = Rig::<P, Clap>::active(settings::<P>(seed)).render(input, &chord(0, input.len() / 2));
        (format!("{} with settings {seed}", P::table().id()), heard.concat())
    };
    (0..6).map(take).collect()
}

fn baseline_samples() -> Vec<u8> {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("baseline.f32");
    let mut second = Command::new(std::env::current_exe().unwrap());
    second.args(["--exact", THIS_TEST]).env("DESCANT_SIMD", "baseline").env(FILE_VARIABLE, &file);
    let output = second.env("DESCANT_BUNDLES", bundles::folder()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    let bytes = std::fs::read(&file).unwrap();
    std::fs::remove_file(file).unwrap();
    bytes
}

#[test]
fn the_baseline_sounds_as_the_best_instruction_set_does() {
    let mut input: Vec<f32> =
        phrase(1.0).iter().zip(noise(1, 1.0, RATE)).map(|(a, b)| a + 0.02 * b).collect();
    if recordings::are_present() {
        input.extend(&recordings::audio("voice-female-japanese-song-a").channels[0][..192_000]);
    }
    let best = [takes::<Shifter>, takes::<Choir>, takes::<ChoirFx>, takes::<Harmonizer>];
    let best = best.map(|takes| takes(&input)).concat();
    if let Some(file) = std::env::var_os(FILE_VARIABLE) {
        let bytes = best.iter().flat_map(|(_, take)| take).flat_map(|sample| sample.to_le_bytes());
        return std::fs::write(file, bytes.collect::<Vec<u8>>()).unwrap();
    }

    let other_system = std::env::var_os(OTHER_SYSTEM_VARIABLE);
    let bytes = other_system.as_ref().map_or_else(baseline_samples, |file| std::fs::read(file).unwrap());
    let mut baseline = bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
    let (mut largest, mut levels_db) = (0.0_f32, Vec::new());
    for (what, take) in best {
        let difference: Vec<f32> = take.iter().map(|sample| sample - baseline.next().unwrap()).collect();
        let relative_db = level_db(&difference) - level_db(&take).max(-60.0);
        println!("{what}: {relative_db:.0} dB");
        levels_db.push((what, relative_db));
        largest = largest.max(peak(&difference));
    }
    // Another maths library rounds a pitch's last bit differently, and the Choir's phases add that up.
    let limit_db = if other_system.is_some() && !cfg!(target_os = "linux") { -80.0 } else { -100.0 };
    for (what, relative_db) in levels_db {
        assert_below!(relative_db, limit_db, "in {what}");
    }
    // A fused multiply-add rounds once where the baseline rounds twice, which shows that both paths ran.
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2")
        && std::env::var_os("DESCANT_SIMD").is_none()
        && other_system.is_none()
    {
        descant_testkit::assert_above!(largest, 0.0);
    }
}
