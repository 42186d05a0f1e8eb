//! The Choir's lyrics, in states and on their way to the audio thread.

use descant_controls::{Controlled, TextParam};
use descant_dsp::choir::Choir;
use descant_testkit::{assert_above, assert_below};
use descant_tests::host::{Clap, Format, Rig, Vst3};
use descant_tests::script::chord;
use descant_tests::session::{Session, distance};
use serde_json::Value;

fn saved<F: Format>(rig: &mut Rig<Choir, F>) -> Value {
    serde_json::from_slice(F::unframe(&rig.plugin.save())).unwrap()
}

fn load_words<F: Format>(rig: &mut Rig<Choir, F>, words: &str) -> bool {
    let mut state = saved(rig);
    state["fields"]["lyrics"] = words.into();
    rig.plugin.load(&F::frame(state.to_string().as_bytes()))
}

fn any_text_survives<F: Format>() {
    let longest = "la ".repeat(TextParam::MAX_BYTES / 3) + "a";
    let mut rig = Rig::<Choir, F>::active(Default::default());
    for words in ["\"Ave\" \\n 'x' ’\r\n\t\0\u{2028}Слава 歌 🎵 ", &longest] {
        assert!(load_words(&mut rig, words));
        let mut reopened = Rig::<Choir, F>::new(Default::default());
        assert!(reopened.plugin.load(&rig.plugin.save()));
        assert_eq!(saved(&mut reopened)["fields"]["lyrics"], words);
    }
    assert!(!load_words(&mut rig, &format!("{longest}a")));
    assert_eq!(saved(&mut rig)["fields"]["lyrics"], *longest);
    assert!(rig.plugin.load(&Rig::<Choir, F>::new(Default::default()).plugin.save()));
    assert_eq!(saved(&mut rig)["fields"].get("lyrics"), None);
}

#[test]
fn any_text_survives_a_save_and_one_past_the_limit_is_refused() {
    any_text_survives::<Clap>();
    any_text_survives::<Vst3>();
}

fn words_are_sung<F: Format>() {
    let (silence, notes) = ([0.0; 20_000], chord(100, 12_000));
    let sung = |words: &str| {
        let mut session = Session::<Choir>::new(Default::default());
        session.processor.swap_text(&mut Choir::prepare_text(words).unwrap());
        session.render(&silence, &notes)
    };
    assert_above!(distance(&sung("sea"), &sung("moon")), 0.01);
    let mut rig = Rig::<Choir, F>::new(Default::default());
    for (words, activates) in [("sea", true), ("moon", false), ("moon", true), ("", false)] {
        assert!(load_words(&mut rig, words));
        if activates {
            rig.activate()
        } else {
            rig.plugin.reset()
        }
        assert_below!(
            distance(&rig.render(&silence, &notes), &sung(words)),
            1e-5,
            "{words:?} in {}",
            F::NAME
        );
    }
}

#[test]
fn loaded_words_reach_the_processor_without_an_allocation_there() {
    words_are_sung::<Clap>();
    words_are_sung::<Vst3>();
}
