//! Oversampling, Sub, Growl and Enhance.

use descant_testkit::measure::{click, error_db};
use descant_testkit::signals::{AH, mixed, noise, scaled, sine, sing};
use descant_testkit::{assert_above, assert_below, assert_near};

use super::*;
use crate::choir::{ChoirFx, Rectifier};
use crate::testing::{render, run_stereo};

/// The effect's output after its first 0.4 s.
fn through(chain: ChainSettings, input: &[f32]) -> Vec<f32> {
    render::<ChoirFx>(FxSettings { chain, ..neutral_effect() }, input, RATE).split_off(19_200)
}

#[test]
fn an_idle_chain_is_a_delay_of_under_5_ms_at_every_factor_and_rate() {
    for (oversampling, rate) in
        FACTORS.into_iter().flat_map(|f| [8000.0, 44_100.0, 192_000.0].map(|rate| (f, rate)))
    {
        let settings =
            FxSettings { chain: ChainSettings { oversampling, ..dry_chain() }, ..neutral_effect() };
        assert_below!(ChoirFx::new(rate, &settings).latency() as f32 / rate, 0.005);
        let input = sine(rate.min(RATE) / 9.0, 0.1, rate);
        let (output, middle) = (render::<ChoirFx>(settings, &input, rate), input.len() / 4..input.len() / 2);
        assert_below!(
            error_db(&input[middle.clone()], &output[middle]),
            -55.0,
            "at {rate} Hz, {oversampling:?}"
        );
    }
}

#[test]
fn every_factor_gives_the_same_waveform() {
    let chain = ChainSettings { sub: 0.4, growl: 0.3, enhance: 0.5, ..dry_chain() };
    let voice = sing(&[180.0; 48_000], &AH, RATE);
    let takes = FACTORS.map(|oversampling| {
        let chain = ChainSettings { oversampling, ..chain };
        let effect =
            render::<ChoirFx>(FxSettings { chain, vowel_amount: 0.8, ..neutral_effect() }, &voice, RATE);
        [held(Settings { chain, ..section() }, &[50, 66], 0.3), effect]
    });
    for (take, factor) in takes.iter().zip(FACTORS) {
        for (sound, reference) in take.iter().zip(&takes[1]) {
            assert_below!(error_db(reference, sound), -24.0, "{factor:?}");
            assert_near!(level_db(sound), level_db(reference), 0.1, "{factor:?}");
            assert_near!(singers_formant_db(sound), singers_formant_db(reference), 0.5, "{factor:?}");
        }
    }
}

#[test]
fn changing_the_factor_during_a_note_keeps_the_waveform() {
    let at = |oversampling| Settings {
        chain: ChainSettings { oversampling, vowel: 4.0, ..dry_chain() },
        ..soloist()
    };
    let [mut steady, mut switched] = [(); 2].map(|()| choir_singing(at(Oversampling::X2), &[53], RATE));
    let [mut wanted, mut got] = [&mut steady, &mut switched].map(|choir| listen(choir, 0.2));
    for (factor, seconds) in [(3, 0.1), (0, 0.01), (2, 0.13), (1, 0.2), (0, 0.1)] {
        switched.set(&at(FACTORS[factor]));
        wanted.extend(listen(&mut steady, seconds));
        got.extend(listen(&mut switched, seconds));
    }
    for (wanted, got) in wanted.chunks(480).zip(got.chunks(480)) {
        assert_below!(error_db(wanted, got), -30.0);
    }
    assert_below!(click(&got), 1.3 * click(&wanted));
}

#[test]
fn changing_the_effects_factor_is_smooth_and_takes_effect() {
    let at = |oversampling| FxSettings {
        chain: ChainSettings { oversampling, growl: 1.0, ..dry_chain() },
        vowel_amount: 0.3,
        ..neutral_effect()
    };
    let (mut effect, tone) = (ChoirFx::new(RATE, &at(Oversampling::X1)), sine(3100.0, 0.5, RATE));
    let [before, after] = [Oversampling::X1, Oversampling::X8].map(|factor| {
        effect.set(&at(factor));
        let mut left = tone.clone();
        effect.process(&mut left, &mut tone.clone());
        left
    });
    assert_below!(spread(&levels_db(&after, 0.01)), 1.0);
    let [before, after] = [before, after]
        .map(|sound| spectrum(&sound[12_000..]).impurity(&[3100.0, 6200.0, 12_400.0, 18_600.0]));
    assert_above!(before - after, 20.0);
}

#[test]
fn growl_aliases_less_with_each_factor() {
    for (oversampling, limit_db) in FACTORS.into_iter().zip([-35.0, -65.0, -90.0, -105.0]) {
        for (hz, rectifier) in [(1531.0, Rectifier::Full), (4721.0, Rectifier::Half)] {
            let sound = through(
                ChainSettings { growl: 1.0, rectifier, oversampling, ..dry_chain() },
                &sine(hz, 1.0, RATE),
            );
            let harmonics: Vec<f32> = (1..14).map(|number| number as f32 * hz).collect();
            assert_below!(
                spectrum(&sound[..24_000]).impurity(&harmonics),
                limit_db,
                "{hz} Hz, {oversampling:?}"
            );
        }
    }
}

#[test]
fn half_keeps_the_fundamental_and_full_doubles_it_and_neither_leaves_dc() {
    let tone = sine(300.0, 1.0, RATE);
    let [half, full] = [Rectifier::Half, Rectifier::Full]
        .map(|rectifier| through(ChainSettings { growl: 1.0, rectifier, ..dry_chain() }, &tone));
    assert_near!(spectrum(&half).level_at(600.0) - spectrum(&half).level_at(300.0), -7.4, 0.3);
    assert_below!(spectrum(&full).level_at(300.0) - spectrum(&full).level_at(600.0), -80.0);
    for sound in [half, full] {
        assert_below!(spectrum(&sound).level_between(0.0, 20.0), -90.0);
        assert_near!(level_db(&sound), level_db(&tone), 3.0);
    }
}

#[test]
fn the_instruments_sub_is_a_steady_octave_under_each_note() {
    let chain = ChainSettings { sub: 1.0, ..dry_chain() };
    let heard = spectrum(&held(Settings { chain, ..soloist() }, &[57, 74], 0.8));
    for hz in [220.0, 587.33] {
        assert_near!(heard.centre_between(0.45 * hz, 0.55 * hz), hz / 2.0, 0.02);
        assert_near!(heard.level_at(hz / 2.0), -25.4, 0.5);
    }
    let sound = held(Settings { chain, singers: 16, ..section() }, &[69], 3.0);
    let levels: Vec<f32> = sound.chunks_exact(9600).map(|piece| spectrum(piece).level_at(220.0)).collect();
    assert_below!(spread(&levels), 1.5);
}

#[test]
fn enhance_lifts_the_singers_formant_of_a_dull_voice_and_adds_no_partials() {
    let voice = sing(&[200.0; 72_000], &AH, RATE);
    let [plain, lifted] = [0.0, 1.0]
        .map(|enhance| spectrum(&through(ChainSettings { enhance, ..dry_chain() }, &voice)[24_000..48_000]));
    let lift = |from, to| lifted.level_between(from, to) - plain.level_between(from, to);
    assert_near!(lift(100.0, 900.0), 0.0, 1.0);
    assert_near!(lift(2500.0, 3500.0), 9.0, 3.0);
    assert_near!(lift(5000.0, 8000.0), 7.0, 3.0);
    assert_below!(
        lifted.impurity(&(1..100).map(|number| 200.0 * number as f32).collect::<Vec<f32>>()),
        -70.0
    );
}

#[test]
fn enhance_lifts_a_bright_sound_less() {
    let hiss = noise(3, 1.0, RATE);
    assert_below!(
        level_db(&through(ChainSettings { enhance: 1.0, ..dry_chain() }, &hiss)) - level_db(&hiss),
        1.0
    );
}

#[test]
fn enhance_gives_quiet_noise_a_steady_gain_and_so_no_musical_noise() {
    let input = mixed(&sine(250.0, 2.0, RATE), &scaled(&noise(5, 2.0, RATE), 0.1));
    let [plain, lifted] = [0.0, 1.0].map(|enhance| through(ChainSettings { enhance, ..dry_chain() }, &input));
    for (from, to) in [(2800.0, 3300.0), (7000.0, 8000.0)] {
        let pieces = plain.chunks_exact(2400).zip(lifted.chunks_exact(2400));
        let gains: Vec<f32> = pieces
            .map(|(a, b)| spectrum(b).level_between(from, to) - spectrum(a).level_between(from, to))
            .collect();
        assert_above!(mean(&gains), 3.0);
        assert_below!(deviation(&gains), 0.4);
    }
}

#[test]
fn the_room_rings_on_for_longer_when_it_is_larger() {
    let burst = [noise(1, 0.1, RATE), vec![0.0; 48_000]].concat();
    let [small, large] = [0.0, 1.0].map(|room_size| {
        let chain = ChainSettings { room: 0.5, room_size, ..dry_chain() };
        level_db(
            &run_stereo(&mut ChoirFx::new(RATE, &FxSettings { chain, ..neutral_effect() }), &burst, &burst)
                [0][24_000..],
        )
    });
    assert_above!(large - small, 20.0);
}
