//! Time, tails and channels.

use descant_testkit::RATE;
use descant_testkit::measure::{Spectrum, cents, level_db, peak};
use descant_testkit::signals::{frames, key_hz, noise, silence, sine};

use crate::files::{extensible, format, wave};
use crate::sandbox::{COPY, Sandbox};

#[test]
fn a_dry_mix_returns_the_input_whatever_the_latency() {
    for length in [1, 10_000] {
        let input = [1, 2].map(|seed| noise(seed, 1.0, RATE)[..length].to_vec());
        let sandbox = Sandbox::with_input(&[&input[0], &input[1]]);
        for command in ["shift", "shift --hilbert linear", "choir", "harmonize", "harmonize --engine live"] {
            assert!(sandbox.render(&format!("{command} in.wav {COPY}")) == input, "{command}");
        }
    }
}

#[test]
fn the_wet_sound_is_aligned_with_the_input() {
    let burst = [silence(0.3, RATE), sine(440.0, 0.2, RATE), silence(0.3, RATE)].concat();
    let centre_ms = |signal: &[f32]| {
        let moment = |power: i32| {
            (0..).zip(signal).map(|(n, x)| f64::from(n).powi(power) * f64::from(x * x)).sum::<f64>()
        };
        1000.0 * moment(1) / moment(0) / f64::from(RATE)
    };
    let sandbox = Sandbox::with_input(&[&burst]);
    for command in ["shift --hilbert linear --shift 100", "harmonize --humanize 0"] {
        let late_ms =
            centre_ms(&sandbox.render(&format!("{command} in.wav --mix 100"))[0]) - centre_ms(&burst);
        assert!(late_ms.abs() < 8.0, "{command}: {late_ms} ms");
    }
}

#[test]
fn echoes_ring_out_across_their_pauses_and_then_the_file_ends() {
    let sandbox = Sandbox::with_input(&[&sine(1000.0, 0.1, RATE)]);
    let echoes = "shift in.wav --shift 100 --mix 100 --feedback 30 --delay-sync 1/4 --tempo 60 --bits 32";
    let output = sandbox.render(echoes).remove(0);
    let third_hz = Spectrum::of(&output[frames(3.0, RATE)..][..frames(0.1, RATE)], RATE).strongest_hz();
    assert!((third_hz - 1400.0).abs() < 2.0, "{third_hz} Hz");
    let last_db = level_db(&output[output.len() - frames(0.1, RATE)..]);
    assert!((-150.0..-100.0).contains(&last_db), "{last_db} dB");
    assert_eq!(sandbox.render(&format!("{echoes} --no-tail"))[0].len(), frames(0.1, RATE));
}

#[test]
fn a_tail_with_no_end_is_faded_out() {
    let sandbox = Sandbox::new();
    sandbox.write("in.wav", wave(&format(1, 1, 8000, 8), &[128, 160, 160, 128, 96, 96].repeat(2000)));
    let stderr = sandbox.succeed("shift in.wav out.wav --shift 0 --feedback 100 --delay 2s");
    assert!(stderr.contains("faded out after 60 s"), "{stderr}");
    let output = sandbox.audio("out.wav").channels.remove(0);
    assert!((8000 * 59..=8000 * 62).contains(&output.len()) && peak(&output[output.len() - 10..]) < 1e-3);
}

#[test]
fn mono_stays_mono_unless_it_is_widened() {
    let sandbox = Sandbox::with_input(&[&sine(1000.0, 0.5, RATE)]);
    let spread = "shift in.wav --shift 200 --spread 100 --mix 100 --no-tail";
    assert_eq!(sandbox.render(spread).len(), 1);
    let sides = sandbox.render(&format!("{spread} --stereo"));
    assert_eq!([0, 1].map(|side| Spectrum::of(&sides[side], RATE).strongest_hz().round()), [1200.0, 800.0]);
}

#[test]
fn surround_keeps_its_speakers_and_pairs_only_left_with_right() {
    const FIVE_ONE: u32 = 0x3f;
    let (sandbox, tone) = (Sandbox::new(), sine(1000.0, 0.5, RATE));
    let samples: Vec<u8> =
        tone.iter().flat_map(|&x| [x, x, x, 0.0, x, x]).flat_map(f32::to_le_bytes).collect();
    sandbox.write("in.wav", wave(&extensible(3, 6, 32, FIVE_ONE), &samples));
    let output = sandbox.render("shift in.wav --shift 200 --spread 100 --mix 100 --no-tail");
    let hz = [0, 1, 4, 5].map(|channel| Spectrum::of(&output[channel], RATE).strongest_hz().round());
    assert_eq!(hz, [1200.0, 800.0, 1200.0, 800.0]);
    assert_eq!(sandbox.read("out.wav")[76..80], FIVE_ONE.to_le_bytes());
    assert_eq!(peak(&sandbox.render("choir in.wav")[3]), 0.0);
}

#[test]
fn with_no_file_it_sings_a_phrase_that_ends_on_d_major() {
    let sandbox = Sandbox::new();
    let output = sandbox.render("sing");
    let seconds = output[0].len() as f32 / RATE;
    assert!((12.0..20.0).contains(&seconds) && output.len() == 2, "{seconds} s");
    assert!((0.1..1.0).contains(&peak(&output[0])) && peak(&output[0][output[0].len() - 100..]) < 1e-4);
    let chord = Spectrum::of(&output[0][frames(10.0, RATE)..frames(11.5, RATE)], RATE);
    for hz in [50.0, 57.0, 66.0, 74.0].map(key_hz) {
        assert!(cents(chord.centre_between(hz * 0.93, hz * 1.07), hz).abs() < 30.0, "{hz} Hz");
    }
}
