//! Notes that take over the singers of the last.

use descant_testkit::measure::click;
use descant_testkit::signals::key_hz;
use descant_testkit::{assert_above, assert_below, assert_near};

use super::*;
use crate::choir::Phoneme::{A, L};

fn legato() -> Settings {
    Settings { legato: true, attack_ms: 300.0, release_ms: 10.0, ..soloist() }
}

/// The keys that singers are on, by slot.
fn keys_sung(choir: &Choir) -> Vec<u8> {
    let readout = choir.readout();
    readout
        .singers()
        .iter()
        .filter(|singer| singer.level > 0.0)
        .map(|singer| singer.key.round() as u8)
        .collect()
}

#[test]
fn a_note_that_touches_or_overlaps_does_not_start_again() {
    let dip_db = |settings: Settings, end: f32| {
        let sound = perform(&mut Choir::new(RATE, &settings), &[(0.0, end, 69), (0.5, 1.0, 71)]);
        assert_below!(click(between(&sound, 0.45, 0.7)), 2.0 * click(between(&sound, 0.8, 0.9)));
        spread(&levels_db(between(&sound, 0.4, 0.9), 0.02))
    };
    for timing in [Timing::Live, Timing::Ahead] {
        assert_below!(dip_db(Settings { timing, ..legato() }, 0.5), 1.5);
        assert_below!(dip_db(Settings { timing, ..legato() }, 0.8), 1.5);
        assert_below!(dip_db(Settings { timing, release_ms: 1000.0, ..legato() }, 0.48), 2.0);
        assert_above!(dip_db(Settings { timing, ..legato() }, 0.4), 20.0);
    }
    assert_above!(dip_db(Settings { legato: false, ..legato() }, 0.5), 10.0);
}

#[test]
fn glide_is_the_time_to_the_new_pitch() {
    for glide_ms in [0.0, 100.0, 400.0] {
        let sound = perform(
            &mut Choir::new(RATE, &Settings { glide_ms, ..legato() }),
            &[(0.0, 0.5, 69), (0.5, 1.2, 70)],
        );
        let curve = cents_from(440.0, between(&sound, 0.48, 1.1));
        let ms_to = |cents: f32| 5.0 * curve.iter().position(|&sung| sung > cents).unwrap() as f32 - 10.0;
        assert_near!(ms_to(50.0), 0.5 * glide_ms, 10.0);
        assert_near!(ms_to(97.0), 0.9 * glide_ms, 10.0);
    }
}

#[test]
fn each_part_of_a_chord_moves_to_its_own_next_note() {
    let mut choir = choir_singing(legato(), &[60, 64, 67], RATE);
    listen(&mut choir, 0.3);
    [on(72), on(64), off(60), off(67), on(67)].into_iter().for_each(|event| choir.handle(event));
    listen(&mut choir, 0.3);
    assert_eq!(keys_sung(&choir), [64, 67, 72]);
    choir.handle(on(68));
    listen(&mut choir, 0.3);
    assert_eq!(keys_sung(&choir), [64, 68, 72]);
    assert_eq!(std::iter::from_fn(|| choir.take_ended_note()).count(), 4);
}

#[test]
fn a_melody_leaves_a_drone_and_other_channels_alone() {
    let mut choir = choir_singing(legato(), &[45], RATE);
    for note in [Note::on_key(64), Note::on_key(62), Note { channel: 1, ..Note::on_key(47) }] {
        listen(&mut choir, 0.2);
        choir.handle(Event::NoteOn(note, 0.8));
    }
    listen(&mut choir, 0.2);
    assert_eq!(keys_sung(&choir), [45, 62, 47]);
}

#[test]
fn words_join_with_legato_off_across_a_small_gap_or_overlap() {
    for timing in [Timing::Live, Timing::Ahead] {
        for (first, seconds, second) in
            [(off(57), 0.0, on(60)), (off(57), 0.06, on(60)), (on(60), 0.05, off(57))]
        {
            let mut choir = choir_with_words(Settings { timing, ..section() }, &[&[open(&[L], A)]]);
            choir.handle(on(57));
            listen(&mut choir, 0.5);
            choir.handle(first);
            listen(&mut choir, seconds);
            choir.handle(second);
            for _ in 0..8 {
                assert_above!(level_db(&listen(&mut choir, 0.04)), -36.0);
                assert_eq!(singers_sounding(&choir), 6, "{first:?}, {seconds} s, {timing:?}");
            }
            assert_eq!(keys_sung(&choir), [60; 6]);
        }
    }
}

#[test]
fn a_word_that_overlaps_the_next_for_long_ends_without_its_release() {
    let mut choir = choir_with_words(Settings { release_ms: 3000.0, ..soloist() }, &[&[open(&[L], A)]]);
    let sound = perform(&mut choir, &[(0.0, 0.7, 57), (0.5, 1.3, 64)]);
    let heard = spectrum(between(&sound, 0.9, 1.2));
    assert_below!(heard.level_at(key_hz(57.0)) - heard.level_at(key_hz(64.0)), -40.0);
}

#[test]
fn a_melisma_moves_in_pitch_at_an_even_level_and_is_in_tune_soon_after_the_beat() {
    let sound =
        perform(&mut choir_with_words(ahead(), &[&open(&[L], A).tied()]), &[(0.2, 0.7, 69), (0.7, 1.2, 70)]);
    assert_below!(spread(&levels_db(between(&sound, 0.4, 1.0), 0.02)), 1.5);
    assert_near!(mean(&cents_from(440.0, between(&sound, 0.55, 0.62))), 0.0, 3.0);
    assert_near!(mean(&cents_from(440.0, between(&sound, 0.73, 0.8))), 100.0, 3.0);
}

#[test]
fn just_tuning_follows_a_joined_note() {
    let mut choir =
        choir_singing(Settings { tuning: crate::choir::Tuning::Just, ..legato() }, &[60, 67], RATE);
    listen(&mut choir, 0.2);
    choir.handle(on(64));
    listen(&mut choir, 0.8);
    let readout = choir.readout();
    assert_near!(readout.singers()[1].key - readout.singers()[0].key, 3.863, 0.005);
}
