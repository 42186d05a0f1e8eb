use descant_testkit::measure::{Spectrum, click, db, level_db, peak};
use descant_testkit::signals::{AH, frames, noise, silence, sine, sing, vibrato};
use descant_testkit::{RATE, assert_above, assert_below, assert_near};

use super::*;

fn room(amount: f32, size: f32, rate: f32) -> Room {
    let mut room = Room::new(rate);
    room.set(amount, size);
    room.reset();
    room
}

fn run(room: &mut Room, mono: &[f32]) -> [Vec<f32>; 2] {
    let (mut left, mut right) = (mono.to_vec(), mono.to_vec());
    room.process(&mut left, &mut right);
    [left, right]
}

fn impulse_response(size: f32, seconds: f32, rate: f32) -> [Vec<f32>; 2] {
    let mut impulse = silence(seconds, rate);
    impulse[0] = 1.0;
    run(&mut room(1.0, size, rate), &impulse)
}

#[test]
fn an_amount_of_zero_leaves_the_sound_untouched() {
    let (input, mut room) = (noise(1, 0.2, RATE), room(0.7, 0.5, RATE));
    run(&mut room, &input);
    room.set(0.0, 0.5);
    run(&mut room, &input);
    assert_eq!(run(&mut room, &input)[0], input);
    assert_eq!(room.tail(), 0);
}

#[test]
fn size_sets_the_reverberation_time_at_every_rate() {
    for (size, seconds, rate) in [(0.0, 0.5, RATE), (1.0, 4.0, RATE), (0.5, 1.41, 8000.0), (0.5, 1.41, 192e3)]
    {
        let [left, _] = impulse_response(size, 1.5 * seconds, rate);
        let bass_db = |from: f32| {
            let part = &left[frames(from * seconds, rate)..][..frames(0.8 * seconds, rate)];
            Spectrum::of(part, rate).level_between(100.0, 1000.0)
        };
        assert_near!(bass_db(0.1) - bass_db(0.6), 30.0, 3.0, "size {size} at {rate}");
    }
}

#[test]
fn echoes_are_as_dense_as_noise_after_50_ms() {
    // Abel and Huang's measure: the share of samples beyond one standard deviation, over that of Gaussian noise.
    for size in [0.0, 1.0] {
        for part in impulse_response(size, 0.4, RATE)[0][frames(0.05, RATE)..].chunks_exact(960) {
            let deviation = 10.0_f32.powf(level_db(part) / 20.0);
            let beyond = part.iter().filter(|sample| sample.abs() > deviation).count();
            assert_above!(beyond as f32 / 960.0 / 0.3173, 0.85, "size {size}");
        }
    }
}

#[test]
fn the_late_tail_is_as_flat_as_noise_so_nothing_rings() {
    // The spectrum of Gaussian noise has a geometric mean 2.5 dB under its mean. Ringing widens the gap.
    for (size, from_seconds) in [(0.0, 0.2), (0.5, 0.7), (1.0, 2.0)] {
        let [left, _] = impulse_response(size, from_seconds + 1.0, RATE);
        let spectrum = Spectrum::of(&left[frames(from_seconds, RATE)..], RATE);
        let band: Vec<f64> = spectrum.bins().skip(200).take(700).map(|(_, power)| power).collect();
        let mean_db = db(band.iter().sum::<f64>() / 700.0);
        let flatness_db = band.iter().map(|&power| db(power)).sum::<f32>() / 700.0 - mean_db;
        assert_above!(flatness_db, -3.2, "size {size}");
        assert_below!(db(band.iter().copied().fold(0.0, f64::max)) - mean_db, 11.0, "size {size}");
    }
}

#[test]
fn the_two_sides_of_the_tail_are_unrelated_and_equally_loud() {
    let [left, right] = impulse_response(0.5, 1.0, RATE).map(|side| side[200..].to_vec());
    let shared = left.iter().zip(&right).map(|(l, r)| f64::from(l * r)).sum::<f64>() / left.len() as f64;
    assert_below!(db(shared.abs()) - level_db(&left), -9.0);
    assert_near!(level_db(&left), level_db(&right), 1.0);
}

#[test]
fn neither_control_changes_the_loudness_of_a_voice() {
    let voice = sing(&vibrato(196.0, 80.0, 3.0, RATE), &AH, RATE);
    for (amount, size) in [(0.3, 0.5), (1.0, 0.0), (1.0, 1.0)] {
        let [left, _] = run(&mut room(amount, size, RATE), &voice);
        assert_near!(level_db(&left[48_000..]), level_db(&voice), 2.0, "{amount}, {size}");
    }
}

#[test]
fn a_jump_of_either_control_does_not_click() {
    let tone = sine(233.0, 1.5, RATE);
    let fade_in = |(n, sample): (usize, &f32)| sample * (n as f32 / 2000.0).min(1.0).powi(2);
    let tone: Vec<f32> = tone.iter().enumerate().map(fade_in).collect();
    for (a, b) in [((0.0, 0.5), (1.0, 0.5)), ((1.0, 0.0), (1.0, 1.0))] {
        for (from, to) in [(a, b), (b, a)] {
            let mut room = room(from.0, from.1, RATE);
            let [mut left, _] = run(&mut room, &tone[..40_017]);
            room.set(to.0, to.1);
            left.extend(&run(&mut room, &tone[40_017..])[0]);
            assert_below!(click(&left[39_000..]), 0.001, "{from:?} to {to:?}");
        }
    }
}

#[test]
fn the_output_is_exactly_zero_after_the_reported_tail() {
    for (size, rate) in [(0.0, RATE), (1.0, 8000.0), (0.5, 1000.0)] {
        let mut room = room(1.0, size, rate);
        run(&mut room, &noise(1, 0.5, rate));
        let tail = room.tail();
        let [left, _] = run(&mut room, &vec![0.0; tail + 500]);
        assert_eq!(peak(&left[tail..]), 0.0);
        assert_below!(peak(&left[tail * 9 / 10..]), 1e-6);
        assert_above!(peak(&left[tail * 8 / 10..]), 0.0);
    }
}

#[test]
fn silencing_ends_the_tail_within_6_ms_and_the_room_still_works() {
    let mut room = room(1.0, 1.0, RATE);
    run(&mut room, &noise(1, 0.3, RATE));
    room.silence();
    assert_eq!(peak(&run(&mut room, &silence(0.3, RATE))[0][frames(0.006, RATE)..]), 0.0);
    run(&mut room, &noise(1, 0.3, RATE));
    assert_above!(level_db(&run(&mut room, &silence(0.3, RATE))[0]), -40.0);
}

#[test]
fn blocks_and_resets_do_not_change_the_sound() {
    let (input, mut room) = ([silence(0.01, RATE), noise(1, 0.3, RATE)].concat(), room(0.2, 0.1, RATE));
    let [whole, ragged] = [input.len(), 37].map(|block| {
        room.set(0.2, 0.1);
        room.reset();
        room.set(0.9, 0.8);
        input.chunks(block).flat_map(|block| run(&mut room, block)[1].clone()).collect::<Vec<f32>>()
    });
    assert_eq!(whole, ragged);
}
