//! The ends of the spectrum, the two channels, and the end of the sound.

use descant_testkit::measure::{Spectrum, error_db, level_db, peak};
use descant_testkit::signals::{AH, mixed, noise, scaled, silence, sine, sing, vibrato};
use descant_testkit::{RATE, assert_below, assert_near};

use super::*;

fn singer() -> Vec<f32> {
    sing(&vibrato(210.0, 40.0, 0.8, RATE), &AH, RATE)
}

#[test]
fn what_is_shifted_past_nyquist_is_dropped() {
    for (hz, semitones) in [(17_000.0, 7.0), (12_500.0, 12.0), (7000.0, 24.0)] {
        let output = shifted(semitones).of(&sine(hz, 0.6, RATE), RATE);
        assert_below!(level_db(steady(&output, RATE)), -90.0, "from {hz} Hz");
    }
}

#[test]
fn what_is_shifted_below_0_hz_is_dropped() {
    // The hum is too faint to be a peak beside the tone, so it moves with it, by more than its frequency.
    let input = mixed(&sine(100.0, 1.5, RATE), &scaled(&sine(55.0, 1.5, RATE), 0.003));
    let spectrum = Spectrum::of(steady(&shifted(-24.0).of(&input, RATE), RATE), RATE);
    assert_below!(spectrum.impurity(&[25.0]), -60.0);
}

#[test]
fn a_dc_offset_does_not_become_a_tone() {
    let input: Vec<f32> = sine(700.0, 1.0, RATE).iter().map(|sample| sample + 0.1).collect();
    let spectrum = Spectrum::of(steady(&shifted(12.0).of(&input, RATE), RATE), RATE);
    assert_below!(spectrum.impurity(&[0.0, 1400.0]), -60.0);
}

#[test]
fn ultrasound_can_be_brought_down() {
    let rate = 192_000.0;
    let output = shifted(-24.0).of(&sine(41_000.0, 0.8, rate), rate);
    assert_below!(Spectrum::of(steady(&output, rate), rate).impurity(&[10_250.0]), -50.0);
}

#[test]
fn mono_stays_mono_and_anti_phase_survives() {
    let input = singer();
    for sign in [1.0, -1.0] {
        let [left, right] = render_stereo([&input, &scaled(&input, sign)], RATE, |_| preserved(4.0));
        assert_near!(level_db(&left), level_db(&input), 0.3);
        assert_below!(error_db(&left, &scaled(&right, sign)), -120.0);
    }
}

#[test]
fn one_side_does_not_leak_into_the_other() {
    let [_, right] = render_stereo([&singer(), &silence(0.8, RATE)], RATE, |_| preserved(-5.0));
    assert_below!(level_db(&right), -140.0);
}

#[test]
fn the_latency_is_under_70_ms_and_the_sound_ends_within_as_much_again() {
    for rate in [8000.0, 22_050.0, 88_200.0, 384_000.0].into_iter().chain(RATES) {
        assert_below!(Studio::new(rate).latency() as f32 / rate, 0.07, "at {rate}");
        let output = preserved(3.0).of(&[noise(1, 0.1, rate), silence(0.1, rate)].concat(), rate);
        assert_eq!(peak(&output[frames(0.17, rate)..]), 0.0, "at {rate}");
    }
}
