//! Attacks stay sharp and in place, and what sustains under them goes on.

use descant_testkit::measure::{Spectrum, db, level_db};
use descant_testkit::signals::{mixed, noise, sampled, scaled, silence, sine};
use descant_testkit::{RATE, assert_below, assert_near, recordings};

use super::*;

/// A knock on wood at some moment: eight modes that die within 30 ms.
fn knock(at_seconds: f32, seconds: f32, rate: f32) -> Vec<f32> {
    let modes = [410.0, 930.0, 1270.0, 2110.0, 2900.0, 3730.0, 5200.0, 6900.0];
    sampled(seconds, rate, |t| {
        let t = (t - f64::from(at_seconds)).clamp(0.0, 0.2);
        modes.iter().map(|hz| 0.1 * (std::f64::consts::TAU * hz * t).sin()).sum::<f64>() * (-t / 0.005).exp()
    })
}

fn energy_db(signal: &[f32]) -> f32 {
    level_db(signal) + db(signal.len() as f64)
}

#[test]
fn a_knock_has_no_pre_echo_and_keeps_its_level_at_every_rate() {
    for rate in RATES {
        // The four moments fall on different parts of a hop.
        for (semitones, at) in SHIFTS.into_iter().zip([0.2, 0.2023, 0.2041, 0.2066]) {
            for case in [shifted(semitones), preserved(semitones)] {
                let input = knock(at, 0.35, rate);
                let output = case.of(&input, rate);
                let early = energy_db(between(&output, 0.0, at - 0.002, rate));
                let on_time = energy_db(between(&output, at - 0.002, at + 0.015, rate));
                assert_below!(early - on_time, -32.0, "{case:?} at {rate}");
                assert_near!(on_time, energy_db(&input), 1.5, "{case:?} at {rate}");
            }
        }
    }
}

#[test]
fn a_knock_is_shifted_too() {
    let output = shifted(7.0).of(&knock(0.2, 0.4, RATE), RATE);
    let spectrum = Spectrum::of(&output, RATE);
    let around = |hz: f32| spectrum.level_between(hz - 100.0, hz + 100.0);
    assert_below!(around(5200.0 * 1.25) - around(5200.0 * 1.4983), -15.0);
}

#[test]
fn the_first_attack_after_a_reset_keeps_its_energy() {
    let input = knock(0.0, 0.1, RATE);
    for case in SHIFTS.map(shifted) {
        assert_near!(energy_db(between(&case.of(&input, RATE), 0.0, 0.015, RATE)), energy_db(&input), 1.0);
    }
}

#[test]
fn a_note_under_knocks_does_not_stutter() {
    let knocks = [0.4, 0.57, 0.71].map(|at| knock(at, 1.1, RATE));
    let input = knocks.iter().fold(sine(150.0, 1.1, RATE), |sum, knock| mixed(&sum, knock));
    for case in SHIFTS.map(shifted) {
        // The note's own strength, from its correlation with a steady tone over stretches of 20 ms.
        let (output, hz) = (case.of(&input, RATE), f64::from(150.0 * case.ratio()));
        let turn = |n: usize| std::f64::consts::TAU * hz * n as f64 / f64::from(RATE);
        let length = (2.0 * f64::from(RATE) / hz).round() as usize;
        for start in (14_000..42_000).step_by(240) {
            let along = |wave: fn(f64) -> f64| -> f64 {
                (start..start + length).map(|n| f64::from(output[n]) * wave(turn(n))).sum()
            };
            let amplitude = 2.0 * along(f64::cos).hypot(along(f64::sin)) / length as f64;
            assert_near!(db((amplitude / 0.25).powi(2)), 0.0, 1.0, "at sample {start}, {case:?}");
        }
    }
}

#[test]
fn a_consonant_starts_and_stops_on_time() {
    let hiss: Vec<f32> = scaled(&noise(5, 0.08, RATE), 0.5).windows(2).map(|x| x[1] - x[0]).collect();
    let output = preserved(-4.0).of(&[silence(0.2, RATE), hiss, silence(0.2, RATE)].concat(), RATE);
    let during = level_db(between(&output, 0.2, 0.28, RATE));
    assert_below!(level_db(between(&output, 0.17, 0.197, RATE)) - during, -35.0);
    assert_below!(level_db(between(&output, 0.29, 0.32, RATE)) - during, -25.0);
}

#[test]
#[ignore = "needs the recordings in DESCANT_TEST_DATA"]
fn recorded_drums_keep_their_shape_in_time() {
    let drums = recordings::audio("drums-tabla");
    let input = between(&drums.channels[0], 5.0, 8.0, drums.rate);
    let shape = |signal: &[f32]| -> Vec<f32> {
        signal
            .chunks(frames(0.015, drums.rate))
            .map(|stretch| 10_f32.powf(level_db(stretch) / 20.0))
            .collect()
    };
    for case in [shifted(-5.0), shifted(7.0)] {
        let error = descant_testkit::measure::error_db(&shape(input), &shape(&case.of(input, drums.rate)));
        assert_below!(error, -16.0, "{case:?}");
    }
}
