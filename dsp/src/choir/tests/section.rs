//! Singers together.

use descant_testkit::measure::{cents, click, error_db};
use descant_testkit::signals::key_hz;
use descant_testkit::{assert_above, assert_below, assert_near};

use super::*;
use crate::choir::{Singer, Tuning};
use crate::testing::run_stereo;

fn sounding(choir: &Choir) -> Vec<Singer> {
    choir.readout().singers().iter().copied().filter(|singer| singer.level > 0.0).collect()
}

#[test]
fn a_note_is_as_loud_with_any_number_of_singers() {
    for plain in [section(), soloist()] {
        let levels =
            [1, 2, 3, 5, 8, 16].map(|singers| level_db(&held(Settings { singers, ..plain }, &[57], 1.5)));
        assert_below!(spread(&levels), 2.5, "{levels:?}");
    }
}

#[test]
fn sixteen_singers_keep_a_steady_level_on_one_strong_partial() {
    let settings = Settings { singers: 16, chain: ChainSettings { vowel: 4.0, ..dry_chain() }, ..section() };
    for key in [48, 62, 74] {
        // Sixteen voices with no phase steering would vary by about 2 dB.
        assert_below!(deviation(&levels_db(&held(settings, &[key], 5.0), 0.1)), 1.4, "on key {key}");
    }
}

#[test]
fn the_timbre_of_sixteen_singers_is_not_periodic() {
    let sound = held(Settings { singers: 16, ..section() }, &[57], 6.0);
    let ring: Vec<f32> = sound.chunks_exact(2400).map(singers_formant_db).collect();
    assert_below!(deviation(&ring), 2.5);
    assert_below!(peak_autocorrelation(&ring, 4), 0.4);
}

#[test]
fn singers_differ_in_pitch_entry_and_place_but_the_section_is_in_tune() {
    let mut choir = choir_singing(Settings { singers: 16, vibrato: 0.0, ..section() }, &[69], RATE);
    let entered = [0.005, 0.04, 0.06].map(|seconds| {
        listen(&mut choir, seconds);
        sounding(&choir).len()
    });
    assert!(entered[0] < 5 && entered[0] < entered[1] && entered[1] < 16 && entered[2] == 16, "{entered:?}");

    let sound = listen(&mut choir, 4.0);
    let (pitches, pans): (Vec<f32>, Vec<f32>) =
        sounding(&choir).iter().map(|s| (100.0 * s.key, s.pan)).unzip();
    assert_near!(deviation(&pitches), 16.0, 7.0);
    assert_above!(spread(&pans), 1.0);
    assert_near!(cents(spectrum(&sound).centre_between(400.0, 480.0), 440.0), 0.0, 6.0);
}

#[test]
fn width_goes_from_mono_to_a_spread_section() {
    let [narrow, wide] = [0.0, 1.0].map(|width| {
        let settings = Settings { chain: ChainSettings { width, ..dry_chain() }, ..section() };
        let [left, right] =
            run_stereo(&mut choir_singing(settings, &[55, 64], RATE), &[0.0; 96_000], &[0.0; 96_000]);
        assert_near!(level_db(&left), level_db(&right), 2.0);
        error_db(&left, &right)
    });
    assert_below!(narrow, -100.0);
    assert_above!(wide, -6.0);
}

#[test]
fn singers_join_and_leave_a_held_note_at_an_even_level() {
    let mut choir = choir_singing(Settings { singers: 1, ..section() }, &[52], RATE);
    let alone = level_db(&listen(&mut choir, 1.0)[24_000..]);
    for singers in [16, 2, 9] {
        choir.set(&Settings { singers, ..section() });
        for level in levels_db(&listen(&mut choir, 0.3), 0.03) {
            assert_near!(level, alone, 5.0, "on the way to {singers}");
        }
        assert_eq!(sounding(&choir).len(), usize::from(singers));
    }
}

#[test]
fn the_pool_has_128_singers_and_more_notes_share_them() {
    let keys: Vec<u8> = (0..12).map(|n| 45 + 3 * n).collect();
    let mut choir = choir_singing(Settings { singers: 16, ..section() }, &keys[..8], RATE);
    listen(&mut choir, 0.3);
    assert_eq!(sounding(&choir).len(), 128);
    keys[8..].iter().for_each(|&key| choir.handle(on(key)));
    listen(&mut choir, 0.5);
    for &key in &keys {
        assert_eq!(
            sounding(&choir).iter().filter(|singer| (singer.key - f32::from(key)).abs() < 1.5).count(),
            10
        );
    }
}

#[test]
fn stealing_makes_no_click_and_no_dropout() {
    let chain = ChainSettings { vowel: 4.0, ..dry_chain() };
    let settings = Settings { singers: 16, release_ms: 5000.0, breath: 0.0, effort: 0.0, chain, ..section() };
    let chord = |root: u8| (0..8).map(move |n| root + 3 * n);
    let mut choir = choir_singing(settings, &chord(45).collect::<Vec<u8>>(), RATE);
    let steady = listen(&mut choir, 1.0).split_off(24_000);
    for root in 45..49 {
        chord(root).map(off).chain(chord(root + 1).map(on)).for_each(|event| choir.handle(event));
        let changing = listen(&mut choir, 0.4);
        assert_below!(click(&changing), 2.0 * click(&steady));
        for level in levels_db(&changing, 0.04) {
            assert_near!(level, level_db(&steady), 4.0);
        }
    }
}

/// Each note's distance from equal temperament, in cents, after a chord has been held for a while.
fn settle_on(choir: &mut Choir, keys: &[u8]) -> Vec<f32> {
    keys.iter().for_each(|&key| choir.handle(on(key)));
    listen(choir, 0.7);
    let heard = spectrum(&listen(choir, 0.8));
    keys.iter().for_each(|&key| choir.handle(off(key)));
    let off_by = |hz: f32| cents(heard.centre_between(0.94 * hz, 1.06 * hz), hz);
    keys.iter().map(|&key| off_by(key_hz(f32::from(key)))).collect()
}

#[test]
fn just_tuning_makes_chords_pure_in_any_inversion() {
    let mut choir = Choir::new(RATE, &Settings { tuning: Tuning::Just, ..soloist() });
    let chords: [(&[u8], &[f32]); 4] = [
        (&[60, 64, 67], &[4.0, 5.0, 6.0]),
        (&[62, 65, 69], &[10.0, 12.0, 15.0]),
        (&[63, 66, 71], &[5.0, 6.0, 8.0]),
        (&[62, 65, 69, 72], &[10.0, 12.0, 15.0, 18.0]),
    ];
    for (keys, ratios) in chords {
        let offsets = settle_on(&mut choir, keys);
        for ((key, ratio), offset) in keys.iter().zip(ratios).zip(&offsets) {
            assert_near!(
                100.0 * f32::from(key - keys[0]) + offset - offsets[0],
                cents(*ratio, ratios[0]),
                0.2,
                "in {keys:?}"
            );
        }
    }
}

#[test]
fn just_tuning_does_not_drift_round_a_comma_pump() {
    let mut choir = Choir::new(RATE, &Settings { tuning: Tuning::Just, ..soloist() });
    for keys in [[60, 64, 67], [60, 64, 69], [62, 65, 69], [62, 67, 71], [60, 64, 67]] {
        assert_near!(mean(&settle_on(&mut choir, &keys)), 0.0, 0.2, "in {keys:?}");
    }
    assert_near!(settle_on(&mut choir, &[64])[0], 0.0, 0.1);
}
