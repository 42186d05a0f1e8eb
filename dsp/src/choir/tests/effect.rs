//! Doubles, the vowel filter and the tracked octave.

use descant_testkit::measure::{cents, error_db, peak};
use descant_testkit::signals::{AH, EE, noise, sawtooth, scaled, silence, sine, sing, vibrato};
use descant_testkit::{assert_above, assert_below, assert_near, recordings};

use super::*;
use crate::choir::{ChoirFx, Section};
use crate::testing::{render, run_stereo};

fn doubled(ensemble: f32, input: &[f32]) -> [Vec<f32>; 2] {
    run_stereo(&mut ChoirFx::new(RATE, &FxSettings { ensemble, ..neutral_effect() }), input, input)
}

fn on_vowel(vowel: f32, vowel_amount: f32) -> FxSettings {
    FxSettings {
        chain: ChainSettings { vowel, section: Section::Tenor, ..dry_chain() },
        vowel_amount,
        ..neutral_effect()
    }
}

/// What Sub adds to a sound.
fn octave_under(input: &[f32], rate: f32) -> Vec<f32> {
    let [with, without] = [1.0, 0.0].map(|sub| {
        render::<ChoirFx>(
            FxSettings { chain: ChainSettings { sub, ..dry_chain() }, ..neutral_effect() },
            input,
            rate,
        )
    });
    with.iter().zip(without).map(|(with, without)| with - without).collect()
}

#[test]
fn ensemble_brings_in_up_to_eight_doubles_each_at_its_own_time() {
    let mut impulse = silence(0.2, RATE);
    impulse[0] = 1.0;
    for (ensemble, doubles) in [(0.0, 0), (0.25, 2), (0.5, 4), (1.0, 8)] {
        let [left, right] = doubled(ensemble, &impulse);
        let both: Vec<f32> = left.iter().zip(right).map(|(left, right)| (left + right).abs()).collect();
        let is_arrival = |n: &usize| both[*n] > 0.1 && both[*n] == peak(&both[n - 4..n + 5]);
        assert_eq!((480..4000).filter(is_arrival).count(), doubles);
    }
}

#[test]
fn the_doubles_drift_in_pitch_with_no_cycle() {
    let (mut effect, tone) =
        (ChoirFx::new(RATE, &FxSettings { ensemble: 1.0, ..neutral_effect() }), sine(440.0, 0.05, RATE));
    let mut curves = [const { Vec::new() }; 8];
    for _ in 0..600 {
        effect.process(&mut tone.clone(), &mut tone.clone());
        for (curve, double) in curves.iter_mut().zip(&effect.readout().singers()[1..]) {
            curve.push(100.0 * (double.key - 69.0));
        }
    }
    for curve in &curves {
        assert_near!(mean(&curve[10..]), 0.0, 2.0);
        assert_near!(deviation(&curve[10..]), 11.0, 5.0);
        assert_below!(peak_autocorrelation(&curve[10..], 20), 0.5);
    }
}

#[test]
fn a_section_widens_each_partial_and_the_stage_and_is_a_little_softer() {
    let voice = sing(&vec![220.0; 240_000], &AH, RATE);
    let [left, right] = doubled(1.0, &voice);
    let heard = spectrum(&left);
    assert_near!(heard.level_at(1100.0) - heard.level_between(1070.0, 1130.0), -4.0, 3.0);
    assert_above!(heard.level_between(1070.0, 1130.0) - heard.level_between(1000.0, 1200.0), -0.1);
    assert_near!(level_db(&left) - level_db(&voice), -2.7, 1.5);
    assert_above!(error_db(&left, &right), -8.0);
}

#[test]
#[ignore = "needs the recordings in DESCANT_TEST_DATA"]
fn the_defaults_do_not_clip_a_real_singer_with_5_db_of_headroom() {
    for name in ["voice-female-high-sustained-phrase", "voice-female-mezzo-vibrato-arpeggio"] {
        let recording = recordings::audio(name);
        let voice = scaled(&recording.channels[0], 0.56 / peak(&recording.channels[0]));
        assert_below!(peak(&render::<ChoirFx>(FxSettings::default(), &voice.repeat(6), recording.rate)), 1.0);
    }
}

#[test]
fn any_source_sings_the_vowel_as_loudly_as_it_came_in() {
    let pitch = vibrato(131.0, 30.0, 1.0, RATE);
    for source in
        [sawtooth(98.0, 1.0, RATE), noise(1, 1.0, RATE), sing(&pitch, &AH, RATE), sing(&pitch, &EE, RATE)]
    {
        let openness = [0.0, 2.0].map(|vowel| {
            let sound = render::<ChoirFx>(on_vowel(vowel, 1.0), &source, RATE).split_off(12_000);
            assert_near!(level_db(&sound), level_db(&source), 1.0);
            spectrum(&sound).level_between(550.0, 1200.0) - spectrum(&sound).level_between(200.0, 400.0)
        });
        assert!(openness[0] > 0.0 && openness[1] < -6.0, "A and I: {openness:?}");
    }
}

#[test]
fn vowel_amount_deepens_the_valleys_at_an_even_level() {
    let source = noise(2, 1.0, RATE);
    let depths = [0.0, 0.05, 0.3, 0.6, 1.0].map(|amount| {
        let sound = render::<ChoirFx>(on_vowel(2.0, amount), &source, RATE).split_off(12_000);
        assert_near!(level_db(&sound), level_db(&source), 1.0, "at {amount}");
        spectrum(&sound).level_between(240.0, 340.0) - spectrum(&sound).level_between(900.0, 1000.0)
    });
    assert!(depths[..4].is_sorted() && depths[4] > 20.0, "{depths:?}");
}

#[test]
fn the_vowel_does_not_burst_when_the_input_jumps_onto_a_formant() {
    let input =
        [scaled(&sine(5000.0, 0.3, RATE), 0.01), sine(1500.0, 0.3, RATE), sine(650.0, 0.3, RATE)].concat();
    assert_below!(peak(&render::<ChoirFx>(on_vowel(0.0, 1.0), &input, RATE)), 2.5 * peak(&input));
}

#[test]
fn sub_follows_a_melody_an_octave_down() {
    let melody = [98.0, 147.0, 415.0, 262.0, 784.0];
    let pitch: Vec<f32> = melody.iter().flat_map(|&hz| vec![hz; 24_000]).collect();
    let voice = sing(&pitch, &AH, RATE);
    for ((hz, sub), voice) in
        melody.into_iter().zip(octave_under(&voice, RATE).chunks(24_000)).zip(voice.chunks(24_000))
    {
        assert_near!(cents(spectrum(&sub[4800..]).strongest_hz(), hz / 2.0), 0.0, 2.0);
        assert_below!(spectrum(&sub[4800..]).impurity(&[hz / 2.0]), -35.0);
        assert_near!(level_db(&sub[4800..]), level_db(&voice[4800..]), 2.0);
    }
}

#[test]
fn sub_is_quiet_on_a_consonant() {
    let vowel = sing(&[165.0; 14_400], &AH, RATE);
    let sub = octave_under(&[vowel.clone(), noise(4, 0.15, RATE), vowel].concat(), RATE);
    assert_below!(level_db(&sub[16_800..21_600]) - level_db(&sub[4800..14_400]), -40.0);
    assert_near!(level_db(&sub[24_480..]), level_db(&sub[4800..14_400]), 1.0);
}

#[test]
#[ignore = "needs the recordings in DESCANT_TEST_DATA"]
fn sub_follows_a_real_singer() {
    let recording = recordings::audio("voice-male-low-tagalog-a");
    let (sub, reach) = (octave_under(&recording.channels[0], recording.rate), frames(0.06, recording.rate));
    let (mut followed, mut sung) = (0, 0);
    for rows in recordings::table("voice-male-low-tagalog-a.f0").chunks_exact(21) {
        let pitches: Vec<f32> = rows.iter().map(|row| row[1]).collect();
        if spread(&pitches) < 0.04 * mean(&pitches) {
            let around = &sub[frames(rows[10][0], recording.rate) - reach..][..2 * reach];
            let hz = Spectrum::of(around, recording.rate).strongest_hz();
            followed += usize::from(cents(hz, pitches[10] / 2.0).abs() < 50.0);
            sung += 1;
        }
    }
    assert!(sung > 10 && followed * 10 >= sung * 9, "{followed} of {sung}");
}

#[test]
fn the_readout_shows_the_lead_and_the_vowel() {
    let (mut effect, voice) = (ChoirFx::new(RATE, &on_vowel(1.0, 1.0)), sing(&[220.0; 24_000], &AH, RATE));
    effect.process(&mut voice.clone(), &mut voice.clone());
    let readout = effect.readout();
    assert_near!(readout.singers()[0].key, 57.0, 0.05);
    assert_above!(readout.singers()[0].level, 0.5);
    assert_eq!((readout.vowel, readout.formants[0].hz, readout.singers()[1].level), (1.0, 400.0, 0.0));
}
