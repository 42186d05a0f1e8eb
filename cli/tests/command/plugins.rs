//! The command gives the samples that the built plugin gives in a host.

use descant_controls::Controlled;
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;
use descant_dsp::{Event, Note};
use descant_testkit::RATE;
use descant_testkit::measure::level_db;
use descant_testkit::signals::frames;
use descant_tests::host::{Clap, Format, Rig};
use descant_tests::script::{Step, phrase, typed};

use crate::files::midi;
use crate::sandbox::Sandbox;

/// The ticks, of 10 ms, at which a key goes down and comes up.
const NOTES: [(u8, u8, u8); 2] = [(62, 5, 40), (66, 20, 50)];
const VELOCITY: u8 = 100;

fn matches_the_plugin<P: Controlled>(command: &str, values: &[(&str, &str)]) {
    let (mut input, sandbox) = (phrase(0.6), Sandbox::new());
    sandbox.write_audio("in.wav", &[&input, &input]);
    let tracks = NOTES.map(|(key, down, up)| [down, 0x90, key, VELOCITY, up - down, key, 0]);
    sandbox.write("in.mid", midi([0, 50], &[&tracks[0], &tracks[1]]));
    let flags: String = values.iter().map(|(id, text)| format!(" --{id} {text}")).collect();
    let ours = sandbox.render(&format!("{command}{flags} --bits 32"));
    assert!(ours[0].len() > input.len() && level_db(&ours[0]) > -50.0, "there is no tail to compare");

    let at = |tick: u8, event: Event| (frames(0.01, RATE) * usize::from(tick), Step::Play(event));
    let play = |(key, down, up)| {
        let note = Note::on_key(key);
        [at(down, Event::NoteOn(note, f32::from(VELOCITY) / 127.0)), at(up, Event::NoteOff(note.into()))]
    };
    let steps = if command.contains("--midi") { NOTES.map(play).concat() } else { Vec::new() };
    let mut rig = Rig::<P, Clap>::active(typed::<P>(P::Settings::default(), values).unwrap());
    let latency = rig.plugin.latency();
    input.resize(ours[0].len() + latency, 0.0);
    // Here the command is a development build and the plugin a release build, and those can round differently.
    let differs = |(ours, theirs): (&f32, &f32)| !(-1e-6..1e-6).contains(&(ours - theirs));
    for (ours, theirs) in ours.iter().zip(rig.render(&input, &steps)) {
        assert_eq!(ours.iter().zip(&theirs[latency..]).position(differs), None);
    }
}

#[test]
fn shift_is_the_shifter() {
    let values =
        [("shift", "-123.4Hz"), ("hilbert", "linear"), ("feedback", "35"), ("delay", "70"), ("spread", "40")];
    matches_the_plugin::<Shifter>("shift in.wav", &values);
}

#[test]
fn choir_is_the_choir_effect() {
    matches_the_plugin::<ChoirFx>(
        "choir in.wav",
        &[("ensemble", "80"), ("vowel-amount", "30"), ("vowel", "O")],
    );
}

#[test]
fn harmonize_is_the_harmonizer() {
    let values = [("harmony", "scale"), ("key", "D"), ("voice-1-degree", "+3rd"), ("voice-1-delay", "90")];
    matches_the_plugin::<Harmonizer>("harmonize in.wav", &values);
    let values =
        [("harmony", "midi"), ("engine", "live"), ("voice-1-delay", "300"), ("voice-2-delay", "300")];
    matches_the_plugin::<Harmonizer>("harmonize in.wav --midi in.mid", &values);
}

#[test]
fn sing_is_the_choir() {
    matches_the_plugin::<Choir>("sing --midi in.mid", &[("vowel", "O"), ("singers", "3")]);
}
