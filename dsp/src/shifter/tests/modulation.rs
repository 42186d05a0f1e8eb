use descant_testkit::measure::{click, peak};
use descant_testkit::signals::{scaled, silence};
use descant_testkit::{assert_above, assert_below, assert_near};

use super::*;

/// One cycle a beat, and 100 Hz either way.
fn synced(lfo_shape: LfoShape) -> Settings {
    Settings { lfo_depth_hz: 100.0, lfo_sync: Some(NoteValue { beats: 1.0 }), lfo_shape, ..shifted_by(0.0) }
}

fn playing(beats: f64) -> Transport {
    Transport::new(Some(120.0), Some(beats))
}

/// The left channel's shift after some more time.
fn shift_after(shifter: &mut Shifter, seconds: f32) -> f32 {
    play(shifter, &silence(seconds, RATE));
    shifter.readout().shift_hz[0]
}

#[test]
fn the_first_transport_after_a_reset_sets_the_lfo_without_a_slew() {
    let mut shifter = Shifter::new(RATE, &synced(LfoShape::Square));
    shift_after(&mut shifter, 0.01);
    shifter.reset();
    shifter.set_transport(playing(0.75));
    assert_near!(shift_after(&mut shifter, 0.0001), -100.0, 0.01);
}

#[test]
fn each_shape_moves_the_shift_as_its_name_says() {
    for (lfo_shape, at_odd_eighths) in [
        (LfoShape::Sine, [70.7, 70.7, -70.7, -70.7]),
        (LfoShape::Triangle, [50.0, 50.0, -50.0, -50.0]),
        (LfoShape::RampUp, [-75.0, -25.0, 25.0, 75.0]),
        (LfoShape::RampDown, [75.0, 25.0, -25.0, -75.0]),
        (LfoShape::Square, [100.0, 100.0, -100.0, -100.0]),
    ] {
        let settings = Settings { lfo_depth_hz: 100.0, lfo_rate_hz: 2.5, lfo_shape, ..shifted_by(1000.0) };
        let mut shifter = Shifter::new(RATE, &settings);
        for (seconds, wanted) in [0.05, 0.1, 0.1, 0.1].into_iter().zip(at_odd_eighths) {
            assert_near!(shift_after(&mut shifter, seconds), 1000.0 + wanted, 0.1, "{lfo_shape:?}");
        }
    }
}

#[test]
fn a_sine_lfo_adds_only_the_sidebands_of_frequency_modulation() {
    let settings = Settings { lfo_depth_hz: 50.0, lfo_rate_hz: 50.0, ..shifted_by(0.0) };
    let output = settled(settings, 2000.0, RATE);
    // The Bessel functions J0(1) and J1(1).
    assert_near!(output.level_at(2000.0) - tone_db(), -2.32, 0.02);
    assert_near!(output.level_at(2050.0) - tone_db(), -7.13, 0.02);
    assert_below!(output.level_between(2500.0, RATE) - tone_db(), -110.0);
}

#[test]
fn random_shapes_vary_and_are_the_same_wherever_playback_starts() {
    for shape in [LfoShape::Steps, LfoShape::Drift] {
        let mut through = Shifter::new(RATE, &synced(shape));
        through.set_transport(playing(-2.7));
        let values = [(); 8].map(|()| shift_after(&mut through, 0.5));
        assert_above!(values.windows(2).map(|pair| (pair[0] - pair[1]).abs()).sum::<f32>(), 150.0);
        assert_below!(peak(&values), 100.0);

        let mut dropped_in = Shifter::new(RATE, &synced(shape));
        dropped_in.set_transport(playing(3.1));
        assert_near!(shift_after(&mut dropped_in, 0.1), values[5], 0.01, "{shape:?}");
    }
}

#[test]
fn a_synced_lfo_follows_jumps_and_runs_on_through_stops_and_a_lost_tempo() {
    let mut shifter = Shifter::new(RATE, &synced(LfoShape::RampUp));
    for (transport, phase) in [
        (playing(16.0), 0.2),
        (playing(-3.5), 0.7),
        (Transport::new(Some(60.0), Some(4.3)), 0.4),
        (Transport::new(Some(60.0), None), 0.5),
        (Transport::default(), 0.6),
        (playing(0.0), 0.2),
    ] {
        shifter.set_transport(transport);
        assert_near!(shift_after(&mut shifter, 0.1), 200.0 * phase - 100.0, 0.1, "after {transport:?}");
    }
}

#[test]
fn sync_that_is_switched_on_in_mid_song_locks_to_the_position() {
    let mut shifter = Shifter::new(RATE, &shifted_by(0.0));
    shifter.set_transport(playing(8.0));
    shift_after(&mut shifter, 0.3);
    shifter.set(&synced(LfoShape::RampUp));
    assert_near!(shift_after(&mut shifter, 0.1), 60.0, 0.1);
}

#[test]
fn a_synced_edge_lands_on_the_beat_of_the_input_with_every_transform_and_does_not_click() {
    for hilbert in HILBERTS {
        let mut shifter = Shifter::new(RATE, &Settings { hilbert, ..synced(LfoShape::Square) });
        shifter.set_transport(playing(0.0));
        let [output, _] = play(&mut shifter, &sine(1000.0, 0.7, RATE));
        let beat = shifter.latency() + frames(0.5, RATE);
        let hz = |start: usize| Spectrum::of(&output[start..][..960], RATE).strongest_hz();
        assert_near!(hz(beat - 960), 900.0, 1.0, "{hilbert:?}");
        assert_near!(hz(beat), 1100.0, 1.0, "{hilbert:?}");
        assert_below!(click(&output[beat - 960..beat + 960]), 0.0005, "{hilbert:?}");
    }
}

#[test]
fn a_position_that_is_rounded_in_every_block_does_not_change_the_sound() {
    let tone = sine(700.0, 1.5, RATE);
    let [in_one, in_many] = [tone.len(), 37].map(|block| {
        let mut shifter = Shifter::new(RATE, &synced(LfoShape::Square));
        let play_block = |(piece, start): (&[f32], usize)| {
            shifter.set_transport(playing((start as f64 / 24_000.0 * 1e7).round() / 1e7));
            play(&mut shifter, piece)[0].clone()
        };
        tone.chunks(block).zip((0..).step_by(block)).flat_map(play_block).collect::<Vec<f32>>()
    });
    assert!(in_one == in_many);
}

#[test]
fn the_envelope_moves_the_shift_in_proportion_to_the_level_and_releases() {
    for (envelope_hz, amplitude, wanted_hz) in
        [(400.0, 0.25, 100.0), (-400.0, 0.5, -200.0), (400.0, 3.0, 400.0)]
    {
        let mut shifter = Shifter::new(RATE, &Settings { envelope_hz, ..shifted_by(0.0) });
        let [output, _] = play(&mut shifter, &scaled(&sine(830.0, 1.0, RATE), 4.0 * amplitude));
        let output = Spectrum::of(&output[24_000..], RATE);
        assert_near!(output.strongest_hz(), 830.0 + wanted_hz, 1.0);
        assert_below!(output.impurity(&[830.0 + wanted_hz]), -80.0);
        assert_near!(shift_after(&mut shifter, 0.7), 0.0, 1.0);
    }
}
