use std::f64::consts::{PI, TAU};

use descant_testkit::measure::{level_db, peak};
use descant_testkit::signals::{noise, sampled, scaled, silence};
use descant_testkit::{assert_above, assert_below, assert_near};

use super::*;

/// The loop with its filters wide open.
fn looped(shift_hz: f32, feedback: f32, delay_ms: f32) -> Settings {
    Settings { feedback, delay_ms, low_cut_hz: 20.0, high_cut_hz: 20_000.0, ..shifted_by(shift_hz) }
}

/// The milliseconds from a short burst to its first repeat.
fn repeat_ms(mut shifter: Shifter, seconds: f32) -> f32 {
    const BURST_SECONDS: f64 = 0.002;
    let burst = |t: f64| (PI * (t / BURST_SECONDS).min(1.0)).sin().powi(2) * 0.25 * (TAU * 9000.0 * t).sin();
    let [output, _] = play(&mut shifter, &sampled(seconds, RATE, burst));
    let loudest =
        |from: usize| (from..output.len()).max_by(|&a, &b| output[a].abs().total_cmp(&output[b].abs()));
    let first = loudest(0).unwrap();
    (loudest(first + frames(0.002, RATE)).unwrap() - first) as f32 * 1000.0 / RATE
}

#[test]
fn each_repeat_is_shifted_again_and_quieter_by_the_feedback() {
    for hilbert in HILBERTS {
        let output = settled(Settings { hilbert, ..looped(150.0, 0.5, 30.0) }, 1000.0, RATE);
        for lap in (0..5).map(|lap| lap as f32) {
            assert_near!(output.level_at(1150.0 + 150.0 * lap), tone_db() - 6.02 * lap, 0.2, "{hilbert:?}");
        }
    }
}

#[test]
fn the_repeats_come_at_the_delay_with_every_transform() {
    for (hilbert, delay_ms) in HILBERTS.into_iter().flat_map(|hilbert| [(hilbert, 5.0), (hilbert, 333.0)]) {
        let shifter = Shifter::new(RATE, &Settings { hilbert, ..looped(100.0, 0.5, delay_ms) });
        assert_near!(repeat_ms(shifter, 0.5), delay_ms, 0.5, "{hilbert:?}");
    }
}

#[test]
fn a_synced_delay_follows_the_tempo_and_is_halved_if_it_is_too_long() {
    for (tempo_bpm, beats, wanted_ms) in
        [(Some(90.0), 0.75, 500.0), (None, 0.5, 250.0), (Some(40.0), 4.0, 3000.0)]
    {
        let settings = Settings { delay_sync: Some(NoteValue { beats }), ..looped(100.0, 0.5, 10.0) };
        let mut shifter = Shifter::new(RATE, &settings);
        shifter.set_transport(Transport::new(tempo_bpm, None));
        assert_near!(repeat_ms(shifter, wanted_ms / 900.0), wanted_ms, 0.5);
    }
}

#[test]
fn the_cuts_act_on_the_repeats_and_not_on_the_first_pass() {
    let open = looped(100.0, 0.5, 20.0);
    for settings in [Settings { low_cut_hz: 1000.0, ..open }, Settings { high_cut_hz: 1000.0, ..open }] {
        let output = settled(settings, 900.0, RATE);
        assert_near!(output.level_at(1000.0), tone_db(), 0.01);
        assert_near!(output.level_at(1100.0), tone_db() - 6.02 - 3.01, 0.05);
    }
}

#[test]
fn the_shortest_delay_sweeps_a_resonance_past_each_tone_in_turn() {
    for hilbert in HILBERTS {
        let loudest_at = [500.0, 600.0, 700.0].map(|hz| {
            let input = scaled(&sine(hz, 1.6, RATE), 0.1);
            let output = render::<Shifter>(Settings { hilbert, ..looped(1.0, 0.7, 0.0) }, &input, RATE);
            let mut levels: Vec<_> = output[24_000..72_000].chunks(480).map(level_db).zip(0..).collect();
            levels.sort_by(|a, b| b.0.total_cmp(&a.0));
            // From 1 / (1 + 0.7) to 1 / (1 − 0.7).
            assert_near!(levels[0].0 - levels[99].0, 15.0, 0.5, "{hilbert:?} at {hz} Hz");
            levels[0].1
        });
        // The sweep takes 100 of these steps to come round.
        let onward = |from: i32, to: i32| (to - from).rem_euclid(100);
        assert_near!(onward(loudest_at[0], loudest_at[1]), 25, 15.0, "{hilbert:?}");
        assert_near!(onward(loudest_at[1], loudest_at[2]), 25, 15.0, "{hilbert:?}");
    }
}

#[test]
fn full_feedback_stays_bounded_and_has_an_infinite_tail() {
    let input = noise(1, 5.0, RATE);
    for (shift_hz, delay_ms) in [(0.0, 0.0), (0.2, 3.0), (-7.0, 90.0)] {
        let mut shifter = Shifter::new(RATE, &looped(shift_hz, 1.0, delay_ms));
        let [output, _] = play(&mut shifter, &input);
        assert_above!(level_db(&output), level_db(&input) + 3.0);
        assert_below!(peak(&output), 1.6);
        assert_eq!(shifter.tail(), None);
    }
}

#[test]
fn a_loop_at_its_limit_does_not_distort_a_tone() {
    let input = scaled(&sine(500.0, 2.0, RATE), 4.0);
    let output = render::<Shifter>(looped(0.0, 1.0, 10.0), &input, RATE);
    assert_above!(level_db(&output[72_000..]), -10.0);
    assert_below!(Spectrum::of(&output[72_000..], RATE).impurity(&[500.0]), -50.0);
}

#[test]
fn the_tail_covers_the_repeats_and_then_the_sound_reaches_zero() {
    const LOW_RATE: f32 = 8000.0;
    let input = descant_testkit::signals::mixed(&noise(1, 0.5, LOW_RATE), &sine(31.0, 0.5, LOW_RATE));
    for hilbert in HILBERTS {
        for (shift_hz, feedback, delay_ms) in
            [(500.0, 0.0, 0.0), (0.0, 0.95, 0.0), (-1.0, 0.8, 5.0), (3.0, 0.4, 700.0)]
        {
            let mut shifter =
                Shifter::new(LOW_RATE, &Settings { hilbert, ..looped(shift_hz, feedback, delay_ms) });
            play(&mut shifter, &input);
            let tail = shifter.tail().unwrap();
            let [output, _] = play(&mut shifter, &silence(5.0 * tail as f32, 1.0));
            let context = format!("{hilbert:?} with {feedback} at {delay_ms} ms");
            assert_below!(peak(&output[tail..]), 1e-4 * peak(&input), "{context}");
            assert_eq!(peak(&output[4 * tail..]), 0.0, "{context}");
            assert!(!output.iter().any(|sample| sample.is_subnormal()), "{context}");
        }
    }
}
