//! The Choir and Choir FX stay under full scale.

use descant_controls::Controlled;
use descant_controls::preset::Store;
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::{Event, Note};
use descant_testkit::measure::{error_db, peak};
use descant_testkit::signals::{PEAK, noise, scaled, sine};
use descant_testkit::{RATE, assert_above, assert_below};
use descant_tests::script::{Step, phrase, typed};
use descant_tests::session::Session;

/// The defaults and every factory preset, each with its own Output and with 0 dB.
fn presets<P: Controlled>() -> Vec<(String, P::Settings)> {
    let store = Store::in_folder(P::table(), "no user presets".as_ref());
    let factory = store.list().into_iter().map(|entry| store.load(&entry.name).unwrap());
    let mut all: Vec<_> = factory.map(|preset| (preset.name, preset.settings)).collect();
    assert_above!(all.len(), 9);
    all.push(("the defaults".into(), P::Settings::default()));
    for (name, settings) in all.clone() {
        let at_0_db = typed::<P>(settings, &[("output", "0")]).unwrap();
        all.extend((at_0_db != settings).then(|| (name + " at 0 dB", at_0_db)));
    }
    all
}

fn loudest_notes(keys: impl Iterator<Item = u8>) -> Vec<(usize, Step)> {
    let wheel = Event::Controller { channel: 0, number: 1, value: 1.0 };
    let notes = keys.map(|key| Event::NoteOn(Note::on_key(key), 1.0));
    notes.chain([wheel]).map(|event| (0, Step::Play(event))).collect()
}

#[test]
fn no_choir_preset_passes_full_scale_on_sixteen_of_the_loudest_notes() {
    let notes = loudest_notes((36..84).step_by(3));
    for (name, settings) in presets::<Choir>() {
        assert_below!(
            peak(&Session::<Choir>::new(settings).render(&[0.0; 48_000], &notes).concat()),
            1.0,
            "{name}"
        );
    }
}

#[test]
fn no_choir_fx_preset_passes_full_scale_on_an_input_that_is_just_under_it() {
    let square = sine(110.0, 0.3, RATE).iter().map(|x| PEAK.copysign(*x)).collect();
    let input = [phrase(0.5), square, noise(1, 0.2, RATE), sine(2900.0, 0.2, RATE)].concat();
    let input = scaled(&input, 0.999 / peak(&input));
    for (name, settings) in presets::<ChoirFx>() {
        for mix in ["100", "20"] {
            let mut session = Session::<ChoirFx>::new(typed::<ChoirFx>(settings, &[("mix", mix)]).unwrap());
            assert_below!(peak(&session.render(&input, &[]).concat()), 1.0, "{name}, Mix {mix} %");
        }
    }
}

#[test]
fn an_overloaded_choir_is_turned_down_and_not_clipped() {
    let notes = loudest_notes([43, 50, 55, 59, 62, 67, 71, 74].into_iter());
    let [clean, limited] = ["-30", "0"].map(|db| {
        let settings = typed::<Choir>(Default::default(), &[("output", db)]).unwrap();
        let [left, _] = Session::<Choir>::new(settings).render(&vec![0.0; 96_000], &notes);
        left
    });
    assert_above!(peak(&clean) * 10_f32.powf(1.5), 1.4, "the notes are not loud enough to test it");
    // Within each 10 ms, the limited sound is the clean one times a gain.
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
    let fit = |(clean, limited): (&[f32], &[f32])| scaled(clean, dot(clean, limited) / dot(clean, clean));
    let fitted: Vec<f32> =
        clean[24_000..].chunks(480).zip(limited[24_000..].chunks(480)).flat_map(fit).collect();
    assert_below!(error_db(&fitted, &limited[24_000..]), -33.0);
}
