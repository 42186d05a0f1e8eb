//! Formants are kept or shifted, and the noise and the loudness are kept.

use descant_testkit::measure::{Spectrum, cents, level_db};
use descant_testkit::signals::{AH, EE, mixed, noise, scaled, sine, sing, vibrato, vowel_gain};
use descant_testkit::{RATE, assert_above, assert_below, assert_near};

use super::*;
use crate::harmonizer::tests::formant_shift;

/// How far the harmonics under 3.5 kHz lie from the vowel with its formants moved, in dB rms.
fn vowel_error(hz: f32, vowel: &[(f32, f32)], case: Case, moved_semitones: f32, rate: f32) -> f32 {
    let output = case.of(&sing(&vibrato(hz, 20.0, 1.0, rate), vowel, rate), rate);
    let (spectrum, pitch) = (Spectrum::of(steady(&output, rate), rate), hz * case.ratio());
    let error = |hz: f32| {
        let wanted = vowel_gain(vowel, hz / semitones_to_ratio(moved_semitones));
        spectrum.level_between(hz - pitch / 2.0, hz + pitch / 2.0) - 20.0 * wanted.log10()
    };
    let errors: Vec<f32> = (1..=(3500.0 / pitch) as u8).map(|k| error(f32::from(k) * pitch)).collect();
    let mean = errors.iter().sum::<f32>() / errors.len() as f32;
    (errors.iter().map(|error| (error - mean).powi(2)).sum::<f32>() / errors.len() as f32).sqrt()
}

fn breathy_vowel(hz: f32) -> Vec<f32> {
    mixed(&sing(&vibrato(hz, 0.0, 1.5, RATE), &AH, RATE), &scaled(&noise(1, 1.5, RATE), 0.003))
}

#[test]
fn a_low_voice_keeps_its_formants_at_every_rate() {
    for rate in RATES {
        for (vowel, semitones) in [(AH, -4.0), (EE, 7.0)] {
            assert_below!(vowel_error(87.0, &vowel, preserved(semitones), 0.0, rate), 1.5, "at {rate}");
        }
    }
}

#[test]
fn a_high_voice_keeps_its_formants_within_5_db() {
    for semitones in [-4.0, 5.0] {
        assert_below!(vowel_error(440.0, &AH, preserved(semitones), 0.0, RATE), 5.0);
        assert_above!(vowel_error(440.0, &AH, shifted(semitones), 0.0, RATE), 7.0);
    }
}

#[test]
fn the_formants_are_kept_without_locking_too() {
    assert_below!(vowel_error(130.0, &AH, Case { phase_locking: false, ..preserved(5.0) }, 0.0, RATE), 3.0);
}

#[test]
fn formant_shift_adds_to_the_shift_that_formant_preserve_leaves() {
    for (case, moved) in [(preserved(0.0), 3.0), (preserved(7.0), 3.0), (shifted(-5.0), -2.0)] {
        let case = Case { formant_semitones: 3.0, ..case };
        assert_below!(vowel_error(120.0, &AH, case, moved, RATE), 1.5, "{case:?}");
    }
}

#[test]
fn formant_shift_is_right_to_0_3_semitones_on_low_and_high_voices() {
    for (hz, vowel) in [(98.0, AH), (147.0, EE), (220.0, AH), (220.0, EE)] {
        let input = sing(&vibrato(hz, 0.0, 0.7, RATE), &vowel, RATE);
        for formant_semitones in [-7.0, -4.0, 4.0, 7.0] {
            let output = Case { formant_semitones, ..preserved(0.0) }.of(&input, RATE);
            let moved = formant_shift(steady(&output, RATE), hz, &vowel);
            assert_near!(moved, formant_semitones, 0.3, "at {hz} Hz");
        }
    }
}

#[test]
fn a_first_formant_on_the_fundamental_can_be_moved_down() {
    let input = sing(&vibrato(310.0, 20.0, 0.8, RATE), &EE, RATE);
    let output = Case { formant_semitones: -7.0, ..preserved(0.0) }.of(&input, RATE);
    assert_near!(formant_shift(steady(&output, RATE), 310.0, &EE), -7.0, 0.3);
    assert_near!(level_db(steady(&output, RATE)), level_db(&input), 0.5);
}

#[test]
fn formant_shift_does_not_turn_the_noise_around_a_sine_into_a_note() {
    let input = mixed(&sine(500.0, 1.0, RATE), &scaled(&noise(1, 1.0, RATE), 0.003));
    for formant_semitones in [-7.0, 7.0] {
        let output = Case { formant_semitones, ..preserved(0.0) }.of(&input, RATE);
        assert_below!(Spectrum::of(steady(&output, RATE), RATE).impurity(&[500.0]), -35.0);
    }
}

#[test]
fn a_vowel_on_a1_or_g6_comes_out_pure_and_in_tune() {
    for (hz, semitones) in [(55.0, 4.0), (55.0, 12.0), (1568.0, -5.0), (1568.0, 7.0)] {
        let input =
            mixed(&sing(&vibrato(hz, 0.0, 1.5, RATE), &AH, RATE), &scaled(&noise(1, 1.5, RATE), 0.001));
        let spectrum = Spectrum::of(steady(&preserved(semitones).of(&input, RATE), RATE), RATE);
        let pitch = hz * semitones_to_ratio(semitones);
        let harmonics: Vec<f32> = (1..200_u8).map(|k| f32::from(k) * pitch).collect();
        assert_below!(spectrum.impurity(&harmonics), -33.0, "{hz} Hz by {semitones}");
        let strong = pitch * (700.0 / pitch).ceil();
        assert_near!(cents(spectrum.centre_between(strong - 15.0, strong + 15.0), strong), 0.0, 0.5);
    }
}

#[test]
fn the_noise_between_the_harmonics_and_under_the_fundamental_is_not_boosted() {
    // Harmonics gain up to 18 dB here. In the last case they land so close together that the noise in their
    // own regions reaches into the gaps.
    for (hz, semitones, limit_db) in [(520.0, -5.0, 6.0), (520.0, 7.0, 6.0), (260.0, -7.0, 11.0)] {
        let case = preserved(semitones);
        let input = breathy_vowel(hz);
        let [before, after] = [&input, &case.of(&input, RATE)].map(|x| Spectrum::of(steady(x, RATE), RATE));
        let pitch = hz * case.ratio();
        for gap in 0..5_u8 {
            let [low, high] = [0.3, 0.7].map(|along| (f32::from(gap) + along) * pitch);
            let floor = before.level_between(10_000.0, 10_000.0 + 20.0 * (high - low)) - 13.0;
            assert_below!(after.level_between(low, high) - floor, limit_db, "gap {gap} of {hz} Hz, {case:?}");
        }
    }
}

#[test]
fn a_steady_vowel_does_not_flutter() {
    for hz in [98.0, 700.0] {
        let output = preserved(-5.0).of(&breathy_vowel(hz), RATE);
        let pitch = hz * semitones_to_ratio(-5.0);
        let harmonics: Vec<f32> = (1..200_u8).map(|k| f32::from(k) * pitch).collect();
        assert_below!(Spectrum::of(steady(&output, RATE), RATE).impurity(&harmonics), -35.0, "at {hz} Hz");
    }
}

#[test]
fn the_loudness_is_kept_even_for_a_lone_partial_or_a_loud_bass() {
    let over_a_bass = mixed(&sine(50.0, 1.5, RATE), &scaled(&breathy_vowel(330.0), 0.5));
    for (name, input) in
        [("vowel", breathy_vowel(200.0)), ("sine", sine(500.0, 1.5, RATE)), ("bass", over_a_bass)]
    {
        for case in SHIFTS.map(preserved) {
            let output = case.of(&input, RATE);
            assert_near!(level_db(steady(&output, RATE)), level_db(&input), 0.5, "{name}, {case:?}");
        }
    }
}
