//! Pitches and settings that move.

use std::f64::consts::TAU;

use descant_testkit::measure::{Spectrum, click, error_db, level_db};
use descant_testkit::signals::{AH, mixed, noise, sine, sing, vibrato};
use descant_testkit::{RATE, assert_below, assert_near};

use super::*;

/// The power around one harmonic of a pitch curve that does not follow that curve, in dB.
fn stray_db(signal: &[f32], pitch: &[f32], harmonic: f64, rate: f32) -> f32 {
    // Turning the signal back by the harmonic's phase, and up again to a steady tone, straightens it.
    const STRAIGHT_HZ: f32 = 9000.0;
    let mut turns = 0.0;
    let straighten = |(sample, &hz): (&f32, &f32)| {
        turns += (f64::from(STRAIGHT_HZ) - harmonic * f64::from(hz)) / f64::from(rate);
        sample * (TAU * turns).cos() as f32
    };
    let straight: Vec<f32> = signal.iter().zip(pitch).map(straighten).collect();
    let spectrum = Spectrum::of(steady(&straight, rate), rate);
    let power =
        |from: f32, to: f32| 10_f32.powf(spectrum.level_between(STRAIGHT_HZ + from, STRAIGHT_HZ + to) / 10.0);
    let reach = 0.4 * pitch[0];
    10.0 * ((power(-reach, -18.0) + power(18.0, reach)) / power(-18.0, 18.0)).log10()
}

fn stray_in_upper_harmonics(pitch: &[f32], case: Case, rate: f32) -> f32 {
    let output = case.of(&sing(pitch, &AH, rate), rate);
    let wanted: Vec<f32> = pitch.iter().map(|hz| hz * case.ratio()).collect();
    [6.0, 9.0, 12.0].map(|harmonic| stray_db(&output, &wanted, harmonic, rate)).iter().sum::<f32>() / 3.0
}

#[test]
fn vibrato_stays_clean_in_the_upper_harmonics_at_every_rate() {
    for rate in RATES {
        let stray = stray_in_upper_harmonics(&vibrato(247.0, 60.0, 1.5, rate), preserved(5.0), rate);
        assert_below!(stray, -30.0, "at {rate}");
    }
}

#[test]
fn a_slide_of_an_octave_stays_clean() {
    let pitch: Vec<f32> = (0..48_000).map(|n| 170.0 * (n as f32 / RATE).exp2()).collect();
    assert_below!(stray_in_upper_harmonics(&pitch, shifted(-4.0), RATE), -35.0);
}

#[test]
fn phase_locking_makes_vibrato_12_db_cleaner() {
    let pitch = vibrato(247.0, 60.0, 1.5, RATE);
    let [locked, plain] = [true, false].map(|phase_locking| {
        stray_in_upper_harmonics(&pitch, Case { phase_locking, ..preserved(5.0) }, RATE)
    });
    assert_below!(locked - plain, -12.0);
}

#[test]
fn at_no_shift_the_output_is_the_input() {
    for rate in RATES {
        let input = mixed(&noise(1, 0.4, rate), &sing(&vibrato(150.0, 50.0, 0.4, rate), &AH, rate));
        for case in [shifted(0.0), preserved(0.0), Case { phase_locking: false, ..preserved(0.0) }] {
            assert_below!(error_db(&input, &case.of(&input, rate)), -85.0, "{case:?} at {rate}");
        }
    }
}

#[test]
fn after_a_return_to_no_shift_the_output_becomes_the_input_again() {
    let input = sing(&vibrato(180.0, 30.0, 2.0, RATE), &AH, RATE);
    let output = render(&input, RATE, |seconds| preserved(if seconds < 0.4 { 4.0 } else { 0.0 }));
    assert_below!(error_db(between(&input, 1.5, 1.9, RATE), between(&output, 1.5, 1.9, RATE)), -60.0);
}

#[test]
fn a_glide_through_no_shift_has_no_steps_and_no_clicks() {
    let case_at = |seconds: f32| shifted(8.0 * (seconds - 0.75));
    let output = render(&sine(800.0, 1.5, RATE), RATE, case_at);
    let pitch: Vec<f32> = (0..output.len()).map(|n| 800.0 * case_at(n as f32 / RATE).ratio()).collect();
    assert_below!(stray_db(&output, &pitch, 1.0, RATE), -50.0);
    assert_below!(click(steady(&output, RATE)), 3e-4);
}

#[test]
fn the_switches_and_a_leap_in_pitch_neither_click_nor_jump_in_level() {
    let input = mixed(&sine(190.0, 1.6, RATE), &sine(380.0, 1.6, RATE));
    let first = preserved(5.0);
    let (unlocked, unpreserved) = (Case { phase_locking: false, ..first }, shifted(5.0));
    let neither = Case { phase_locking: false, ..unpreserved };
    for other in [unlocked, unpreserved, neither, preserved(-7.0), Case { formant_semitones: 12.0, ..first }]
    {
        let output =
            render(&input, RATE, |seconds| if (0.5..1.0).contains(&seconds) { other } else { first });
        assert_below!(click(steady(&output, RATE)), 1e-4, "{other:?}");
        for stretch in steady(&output, RATE).chunks_exact(2400) {
            assert_near!(level_db(stretch), level_db(&input), 2.0, "{other:?}");
        }
    }
}
