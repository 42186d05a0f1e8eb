//! Steady sounds come out on their new frequencies, with nothing beside them.

use descant_testkit::measure::{Spectrum, cents, level_db};
use descant_testkit::signals::{harmonics, mixed, noise, sawtooth, scaled, sine};
use descant_testkit::{RATE, assert_above, assert_below, assert_near};

use super::*;

/// The power away from the shifted partials of some notes, in dB.
fn impurity(notes_hz: &[f32], partials: u8, case: Case, rate: f32) -> f32 {
    let top = |hz: f32| hz * (f32::from(partials) + 0.5);
    let note = |&hz: &f32| harmonics(&vec![hz; frames(2.0, rate)], rate, top(hz), |partial| hz / partial);
    let input = notes_hz.iter().map(note).reduce(|a, b| mixed(&a, &b)).unwrap();
    let partials_of = |hz: f32| (1..=partials).map(move |k| hz * f32::from(k) * case.ratio());
    let wanted: Vec<f32> = notes_hz.iter().copied().flat_map(partials_of).collect();
    Spectrum::of(steady(&case.of(&input, rate), rate), rate).impurity(&wanted)
}

#[test]
fn a_sine_stays_pure_and_in_tune_at_every_rate() {
    for rate in [8000.0].into_iter().chain(RATES) {
        for (hz, case) in [(83.0, shifted(7.0)), (617.0, shifted(-12.0)), (2741.0, shifted(0.3))] {
            let spectrum = Spectrum::of(steady(&case.of(&sine(hz, 1.2, rate), rate), rate), rate);
            assert_below!(spectrum.impurity(&[hz * case.ratio()]), -85.0, "{hz} Hz at {rate}");
            assert_near!(cents(spectrum.strongest_hz(), hz * case.ratio()), 0.0, 0.05, "{hz} Hz at {rate}");
        }
    }
}

#[test]
fn a_shifted_sine_keeps_its_energy_in_three_bins() {
    let (rate, bin_hz) = (44_100.0, 44_100.0 / 4096.0);
    for case in SHIFTS.map(shifted) {
        let output = case.of(&sine(440.0, 1.5, rate), rate);
        let (output, hz) = (steady(&output, rate), 440.0 * case.ratio());
        let within = Spectrum::of(output, rate).level_between(hz - 1.5 * bin_hz, hz + 1.5 * bin_hz);
        assert_near!(within, level_db(output), 0.05);
    }
}

#[test]
fn a_shifted_sawtooth_keeps_its_harmonics() {
    let (rate, input) = (44_100.0, sawtooth(100.0, 1.2, 44_100.0));
    let before = Spectrum::of(steady(&input, rate), rate);
    for case in SHIFTS.map(shifted) {
        let after = Spectrum::of(steady(&case.of(&input, rate), rate), rate);
        let harmonics =
            (1..=220_u8).map(|k| 100.0 * f32::from(k)).filter(|hz| hz * case.ratio() < rate / 2.0);
        let is_kept = |hz: &f32| (after.level_at(hz * case.ratio()) - before.level_at(*hz)).abs() < 1.0;
        let kept = harmonics.clone().filter(is_kept).count() as f32 / harmonics.count() as f32;
        assert_above!(kept, 0.95, "{case:?}");
    }
}

#[test]
fn the_lowest_notes_of_a_bass_keep_their_partials_apart() {
    for rate in RATES {
        assert_below!(impurity(&[61.7], 24, shifted(5.0), rate), -55.0, "at {rate}");
    }
    assert_below!(impurity(&[41.2], 24, shifted(5.0), RATE), -28.0);
}

#[test]
fn a_chord_stays_clean_with_and_without_its_formants() {
    for case in [shifted(-5.0), shifted(7.0), preserved(-5.0), preserved(7.0)] {
        assert_below!(impurity(&[220.0, 261.6, 329.6], 5, case, RATE), -25.0, "{case:?}");
    }
}

#[test]
fn two_partials_under_one_peak_each_land_on_their_own_pitch() {
    for (rate, apart_hz, gain) in [(44_100.0, 5.0, 1.0), (48_000.0, 11.0, 0.3), (96_000.0, 19.0, 2.0)] {
        let pair = mixed(&sine(830.0, 2.5, rate), &scaled(&sine(830.0 + apart_hz, 2.5, rate), gain));
        // They die away by 6 dB a second, as strings do, over noise.
        let dying: Vec<f32> = (0..).zip(pair).map(|(n, x)| x * (-n as f32 / rate).exp2()).collect();
        let input = mixed(&dying, &scaled(&noise(4, 2.5, rate), 0.001));
        for case in [shifted(-7.0), shifted(9.0)] {
            let spectrum = Spectrum::of(steady(&case.of(&input, rate), rate), rate);
            let wanted = [830.0, 830.0 + apart_hz].map(|hz| hz * case.ratio());
            assert_below!(spectrum.impurity(&wanted), -35.0, "{apart_hz} Hz apart, {case:?}");
            for hz in wanted {
                assert_near!(spectrum.centre_between(hz - 1.5, hz + 1.5), hz, 0.15, "{apart_hz} Hz apart");
            }
        }
    }
}

#[test]
fn a_partial_100_db_under_another_is_still_shifted() {
    let input = mixed(&sine(300.0, 1.0, RATE), &scaled(&sine(15_000.0, 1.0, RATE), 1e-5));
    let case = shifted(-5.0);
    let spectrum = Spectrum::of(steady(&case.of(&input, RATE), RATE), RATE);
    let [strong, weak] = [300.0, 15_000.0].map(|hz| spectrum.level_at(hz * case.ratio()));
    assert_near!(strong - weak, 100.0, 1.0);
}

#[test]
fn ten_seconds_stay_steady() {
    let input = sawtooth(220.0, 0.05, RATE).repeat(208);
    for case in [-12.0, -7.0, -3.0, 0.0, 3.0, 7.0, 12.0].map(preserved) {
        let output = case.of(&input, RATE);
        assert_below!(swing_db(steady(&output, RATE), 24_000), 0.15, "{case:?}");
        let hz = 220.0 * case.ratio();
        let last = Spectrum::of(between(&output, 9.0, 10.0, RATE), RATE).centre_between(0.8 * hz, 1.2 * hz);
        assert_near!(cents(last, hz), 0.0, 0.1, "{case:?}");
    }
}

#[test]
fn noise_keeps_its_level_with_and_without_locking() {
    // Averaging keeps the noise low enough to go up an octave.
    let input: Vec<f32> =
        noise(3, 1.5, RATE).windows(16).map(|near| near.iter().sum::<f32>() / 8.0).collect();
    for case in SHIFTS.map(shifted) {
        for case in [case, Case { phase_locking: false, ..case }] {
            let output = case.of(&input, RATE);
            assert_near!(level_db(steady(&output, RATE)), level_db(steady(&input, RATE)), 0.6, "{case:?}");
        }
    }
}
