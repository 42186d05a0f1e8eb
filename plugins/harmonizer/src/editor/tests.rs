use descant_dsp::{Event, Note};
use descant_rig::{RATE, Rig};
use descant_testkit::signals::{AH, key_hz, scaled, sing, vibrato};
use descant_ui::egui::vec2;

use super::super::DescantHarmonizer;

descant_rig::test_editor!(shared, DescantHarmonizer);

/// Keys and their lengths in seconds, sung legato with a vibrato that grows on each.
fn melody(notes: &[(f32, f32)]) -> Vec<f32> {
    let (mut pitch, mut hz) = (Vec::new(), key_hz(notes[0].0));
    for &(key, seconds) in notes {
        for (n, with_vibrato) in vibrato(key_hz(key), 35.0, seconds, RATE).into_iter().enumerate() {
            let depth = (n as f32 / (0.6 * RATE)).min(1.0);
            hz += (key_hz(key) + depth * (with_vibrato - key_hz(key)) - hz) / (0.02 * RATE);
            pitch.push(hz);
        }
    }
    scaled(&sing(&pitch, &AH, RATE), 2.0)
}

#[test]
fn a_dot_is_dragged_in_pan_and_in_the_interval_that_the_mode_uses() {
    let mut rig = Rig::<DescantHarmonizer>::default();
    rig.drag("Voice 1 dot", vec2(400.0, -400.0));
    assert_eq!([rig.value("voice-1-pan"), rig.value("voice-1-pitch")], ["R 100", "+24 st"]);
    assert!(rig.is_dimmed("Voice 1 Degree") && rig.is_dimmed("Key") && !rig.is_dimmed("Voice 1 Pitch"));
    rig.automate(&[("harmony", "Scale")]);
    rig.drag("Voice 1 dot", vec2(0.0, 400.0));
    assert_eq!([rig.value("voice-1-degree"), rig.value("voice-1-pitch")], ["-2 oct", "+24 st"]);
    assert!(!rig.is_dimmed("Voice 1 Degree") && !rig.is_dimmed("Key") && rig.is_dimmed("Voice 1 Pitch"));
    rig.click_times("Voice 3 dot", 2);
    assert_eq!(rig.value("voice-3-on"), "On");
}

#[test]
fn midi_mode_says_when_it_has_no_notes() {
    let mut rig = Rig::<DescantHarmonizer>::default();
    assert!(!rig.shows_text("No MIDI notes"));
    rig.automate(&[("harmony", "MIDI")]);
    rig.wait(0.1);
    assert!(rig.shows_text("No MIDI notes"));
    rig.send(Event::NoteOn(Note::on_key(60), 0.8));
    rig.wait(0.2);
    assert!(!rig.shows_text("No MIDI notes"));
}

#[test]
fn the_latency_follows_the_engine() {
    let mut rig = Rig::<DescantHarmonizer>::default();
    let latency_ms =
        |rig: &Rig<_>| rig.value_shown("Latency").trim_end_matches(" ms").parse::<f32>().unwrap();
    let studio_ms = latency_ms(&rig);
    rig.automate(&[("engine", "Live")]);
    rig.wait(0.1);
    assert!((1.0..studio_ms).contains(&latency_ms(&rig)), "{} against {studio_ms}", latency_ms(&rig));
}

#[test]
fn the_screenshot_shows_the_sung_note_and_each_voices() {
    let mut rig = Rig::<DescantHarmonizer>::default();
    rig.automate(&[("harmony", "Scale"), ("key", "D"), ("correction", "30"), ("voice-3-on", "On")]);
    rig.automate(&[("voice-1-degree", "+3"), ("voice-2-degree", "-4"), ("voice-3-degree", "-8")]);
    rig.automate(&[
        ("voice-1-delay", "12"),
        ("voice-2-detune", "-6"),
        ("voice-3-formant", "-2"),
        ("voice-3-level", "-8"),
    ]);
    rig.play(&melody(&[
        (62.0, 0.7),
        (64.0, 0.35),
        (66.0, 0.9),
        (69.0, 0.9),
        (67.0, 0.35),
        (66.0, 0.35),
        (64.0, 0.6),
        (66.0, 1.0),
    ]));
    rig.screenshot("harmonizer");
    assert_eq!(rig.value_shown("Piano roll"), "F#4 F#3 C#4 A4");
}
