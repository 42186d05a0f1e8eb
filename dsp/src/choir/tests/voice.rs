//! One singer.

use descant_testkit::measure::{cents, peak};
use descant_testkit::signals::key_hz;
use descant_testkit::{assert_above, assert_below, assert_near};

use super::*;
use crate::choir::Section;

fn singing(vowel: f32, section: Section) -> Settings {
    Settings { chain: ChainSettings { vowel, section, ..dry_chain() }, ..soloist() }
}

fn harmonics_of(hz: f32) -> Vec<f32> {
    (0..).map(|number| number as f32 * hz).take_while(|&hz| hz < 21_000.0).collect()
}

#[test]
fn a_steady_singer_is_in_tune_with_the_reference_at_any_rate() {
    for (key, rate, reference_hz) in [(40, 8000.0, 440.0), (69, 44_100.0, 415.0), (84, 192_000.0, 466.0)] {
        let mut choir = choir_singing(Settings { reference_hz, ..soloist() }, &[key], rate);
        let sound = listen(&mut choir, 1.5 * rate / RATE);
        let wanted = key_hz(f32::from(key)) * reference_hz / 440.0;
        let hz = Spectrum::of(&sound[sound.len() / 3..], rate).centre_between(0.7 * wanted, 1.3 * wanted);
        assert_near!(cents(hz, wanted), 0.0, 0.1, "at {rate} Hz");
    }
}

#[test]
fn a_steady_singer_has_nothing_but_harmonics_even_without_oversampling() {
    for (oversampling, key) in FACTORS.into_iter().flat_map(|factor| [(factor, 55), (factor, 86)]) {
        let sound =
            held(Settings { chain: ChainSettings { oversampling, ..dry_chain() }, ..soloist() }, &[key], 0.5);
        assert_below!(
            spectrum(&sound).impurity(&harmonics_of(key_hz(f32::from(key)))),
            -85.0,
            "{oversampling:?}"
        );
    }
}

#[test]
fn each_section_sings_each_vowel_with_the_formants_that_it_shows() {
    let pitch_hz = key_hz(26.0);
    for section in [Section::Soprano, Section::Alto, Section::Tenor, Section::Bass] {
        for vowel in [0.0, 1.0, 1.5, 2.0, 3.0, 4.0] {
            let mut choir = choir_singing(singing(vowel, section), &[26], RATE);
            let heard = spectrum(&listen(&mut choir, 1.2)[9600..]);
            // A formant far under its neighbours is buried in their skirts.
            let formants = choir.readout().formants.into_iter().filter(|formant| formant.level_db > -30.0);
            let errors = formants.map(|f| heard.level_at((f.hz / pitch_hz).round() * pitch_hz) - f.level_db);
            assert_below!(deviation(&errors.collect::<Vec<f32>>()), 2.5, "for {section:?} on {vowel}");
        }
    }
}

#[test]
fn the_men_have_a_singers_formant_and_auto_follows_the_pitch() {
    let ring = |section, key| singers_formant_db(&held(singing(0.0, section), &[key], 0.3));
    assert_above!(ring(Section::Tenor, 57) - ring(Section::Soprano, 57), 8.0);
    assert_eq!(ring(Section::Auto, 43), ring(Section::Bass, 43));
    assert_eq!(ring(Section::Auto, 76), ring(Section::Soprano, 76));
}

#[test]
fn a_soprano_opens_her_first_formant_over_a_high_note() {
    let mut choir = choir_singing(singing(2.0, Section::Soprano), &[81], RATE);
    let sound = listen(&mut choir, 0.5);
    assert_near!(choir.readout().formants[0].hz, 930.0, 1.0);
    assert_above!(spectrum(&sound).level_at(880.0) - spectrum(&sound).level_between(1000.0, 20_000.0), 3.0);
}

#[test]
fn formant_moves_the_resonances_and_not_the_pitch() {
    for formant_semitones in [-12.0, 7.0] {
        let chain = ChainSettings { formant_semitones, section: Section::Bass, ..dry_chain() };
        let heard = spectrum(&held(Settings { chain, ..soloist() }, &[33], 0.6));
        assert_near!(heard.centre_between(30.0, 80.0), 55.0, 0.05);
        let third_and_fourth = 2350.0 * (formant_semitones / 12.0).exp2();
        assert_near!(
            cents(heard.centre_between(0.7 * third_and_fourth, 20_000.0), third_and_fourth),
            0.0,
            80.0
        );
    }
}

#[test]
fn every_vowel_is_as_loud_on_every_key_in_every_section() {
    let cases = [Section::Auto, Section::Soprano, Section::Bass].into_iter().flat_map(|section| {
        (24..=96).step_by(9).flat_map(move |key| [0.0, 0.6, 2.0, 3.3].map(|v| (section, key, v)))
    });
    let level = |(section, key, vowel)| {
        level_db(&listen(&mut choir_singing(singing(vowel, section), &[key], RATE), 0.35)[7200..])
    };
    assert_below!(spread(&cases.map(level).collect::<Vec<f32>>()), 4.0);
}

#[test]
fn effort_brightens_the_pulse_and_weakens_the_fundamental() {
    let [soft, pressed] = [0.0, 1.0].map(|effort| held(Settings { effort, ..soloist() }, &[45], 0.5));
    assert_above!(singers_formant_db(&pressed) - singers_formant_db(&soft), 12.0);
    let first_over_second = |sound: &[f32]| spectrum(sound).level_at(110.0) - spectrum(sound).level_at(220.0);
    assert_above!(first_over_second(&soft) - first_over_second(&pressed), 1.5);
    assert_above!(level_db(&pressed) - level_db(&soft), 6.0);
}

#[test]
fn breath_is_noise_that_pulses_with_the_voice() {
    let [clean, breathy] = [0.0, 1.0].map(|breath| held(Settings { breath, ..soloist() }, &[45], 2.0));
    let noise: Vec<f32> = breathy.iter().zip(&clean).map(|(with, without)| with - without).collect();
    assert_near!(level_db(&noise) - level_db(&clean), -9.0, 5.0);
    let treble_power: Vec<f32> =
        noise.windows(4).map(|x| (x[0] - 3.0 * x[1] + 3.0 * x[2] - x[3]).powi(2)).collect();
    assert_above!(spectrum(&treble_power).level_at(110.0) - spectrum(&treble_power).level_at(160.0), 8.0);
}

#[test]
fn vibrato_fades_in_to_its_extent_at_its_rate() {
    let mut choir = choir_singing(Settings { vibrato: 0.4, vibrato_rate_hz: 6.5, ..soloist() }, &[69], RATE);
    let curve = cents_from(440.0, &listen(&mut choir, 5.0));
    assert_below!(peak(&curve[16..30]), 8.0);
    assert_near!(peak(&curve[200..]), 40.0, 4.0);
    assert_near!(Spectrum::of(&curve[200..], CURVE_RATE).strongest_hz(), 6.5, 0.3);
}

#[test]
fn with_scatter_a_singer_scoops_up_and_then_flutters_around_the_note() {
    let mut choir = choir_singing(Settings { scatter: 0.5, attack_ms: 5.0, ..soloist() }, &[81], RATE);
    let curve = cents_from(880.0, &listen(&mut choir, 6.0));
    assert_below!(mean(&curve[2..8]), -15.0);
    assert_near!(mean(&curve[60..]), 0.0, 5.0);
    assert_near!(deviation(&curve[60..]), 10.0, 4.0);
}

#[test]
fn a_vowel_sweep_has_no_zipper_and_keeps_its_level() {
    let chain = ChainSettings { vowel_depth: 1.0, vowel_rate_hz: 0.4, ..dry_chain() };
    let sound = held(Settings { chain, ..soloist() }, &[65], 2.5);
    assert_below!(spread(&levels_db(&sound, 0.05)), 3.0);
    for piece in sound.chunks_exact(12_000) {
        assert_below!(spectrum(piece).impurity(&harmonics_of(key_hz(65.0))), -45.0);
    }
}

#[test]
fn audio_rate_vowels_make_only_their_own_sidebands_and_stay_level() {
    for (oversampling, vowel_rate_hz) in
        [(Oversampling::X1, 1980.0), (Oversampling::X2, 1980.0), (Oversampling::X8, 220.0)]
    {
        let chain = ChainSettings { vowel_depth: 1.0, vowel_rate_hz, oversampling, ..dry_chain() };
        let sound = held(Settings { chain, ..soloist() }, &[69], 0.5);
        let heard = spectrum(&sound);
        assert_below!(heard.impurity(&harmonics_of(220.0)), -45.0, "at {vowel_rate_hz} Hz");
        assert_above!(heard.impurity(&harmonics_of(440.0)), -30.0, "at {vowel_rate_hz} Hz");
        assert_near!(level_db(&sound), -24.0, 8.0, "at {vowel_rate_hz} Hz");
    }
}

#[test]
fn a_voice_is_the_same_at_every_sample_rate() {
    let [low, high] = [(16_000.0, 0.3), (192_000.0, 0.3)].map(|(rate, breath)| {
        let sound = listen(&mut choir_singing(Settings { breath, ..soloist() }, &[50], rate), rate / RATE);
        let heard = Spectrum::of(&sound[sound.len() / 2..], rate);
        [(100.0, 400.0), (400.0, 1500.0), (1500.0, 3500.0)].map(|(from, to)| heard.level_between(from, to))
    });
    for (low, high) in low.into_iter().zip(high) {
        assert_near!(low, high, 1.0);
    }
}
