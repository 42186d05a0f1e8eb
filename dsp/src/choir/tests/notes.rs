//! What a player does.

use descant_testkit::measure::{cents, click, peak};
use descant_testkit::{assert_above, assert_below, assert_near};

use super::*;
use crate::NoteFilter;

fn control(number: u8, value: f32) -> Event {
    Event::Controller { channel: 0, number, value }
}

/// A steady A3, some time after an event.
fn after(event: Event) -> Vec<f32> {
    let mut choir = choir_singing(soloist(), &[57], RATE);
    listen(&mut choir, 0.2);
    choir.handle(event);
    listen(&mut choir, 0.7).split_off(9600)
}

#[test]
fn a_note_starts_on_its_sample_wherever_that_falls() {
    for wait in [0, 1, 77, 127, 128, 1000] {
        let mut choir = Choir::new(RATE, &Settings { attack_ms: 5.0, ..section() });
        let latency = choir.latency();
        assert_eq!(peak(&listen(&mut choir, wait as f32 / RATE)), 0.0);
        choir.handle(on(60));
        let sound = listen(&mut choir, 0.01);
        let first = sound.iter().position(|sample| sample.abs() > 1e-4).unwrap();
        assert_near!(first, latency + 3, 6, "after {wait} samples");
    }
}

#[test]
fn a_new_note_leaves_the_others_as_they_were() {
    let [alone, joined] = [None, Some(Event::NoteOn(Note::on_key(72), 0.8))].map(|event| {
        let mut choir = choir_singing(soloist(), &[57], RATE);
        listen(&mut choir, 0.101);
        event.into_iter().for_each(|event| choir.handle(event));
        choir.handle(Event::NoteVolume(Note::on_key(72).into(), 0.0));
        listen(&mut choir, 0.1)
    });
    assert!(alone == joined);
}

#[test]
fn attack_and_release_take_their_time_and_the_note_then_ends() {
    let mut choir = choir_singing(Settings { attack_ms: 400.0, release_ms: 600.0, ..soloist() }, &[57], RATE);
    let swell = levels_db(&listen(&mut choir, 0.6), 0.05);
    assert_below!(swell[1] - swell[11], -6.0);
    assert_near!(swell[8], swell[11], 0.2);
    choir.handle(off(57));
    let fade = levels_db(&listen(&mut choir, 0.58), 0.05);
    assert_near!(fade[5] - swell[11], -16.0, 3.0);
    assert_eq!(choir.take_ended_note(), None);
    listen(&mut choir, 0.04);
    assert_eq!((choir.take_ended_note(), choir.take_ended_note()), (Some(Note::on_key(57)), None));
    assert_eq!(peak(&listen(&mut choir, 0.01)), 0.0);
}

#[test]
fn velocity_the_wheel_and_pressure_each_change_timbre_and_level() {
    let struck = |velocity| Event::NoteOn(Note::on_key(57), velocity);
    let pressed = |pressure| Event::ChannelPressure { channel: 0, pressure };
    let note_pressed = |pressure| Event::NotePressure(NoteFilter::default(), pressure);
    let pairs = [
        [0.2, 1.0].map(struck),
        [0.1, 0.9].map(|v| control(1, v)),
        [0.0, 1.0].map(pressed),
        [0.0, 1.0].map(note_pressed),
    ];
    for pair in pairs {
        let [gentle, strong] = pair.map(after);
        assert_above!(singers_formant_db(&strong) - singers_formant_db(&gentle), 3.0, "{pair:?}");
        assert_above!(level_db(&strong) - level_db(&gentle), 3.0, "{pair:?}");
    }
}

#[test]
fn expression_and_note_volume_change_only_the_level() {
    let plain = after(control(11, 1.0));
    for (event, db) in [(control(11, 0.5), -12.04), (Event::NoteVolume(NoteFilter::default(), 2.0), 6.02)] {
        assert_near!(level_db(&after(event)) - level_db(&plain), db, 0.05);
        assert_near!(singers_formant_db(&after(event)), singers_formant_db(&plain), 0.05);
    }
}

#[test]
fn bend_and_note_tuning_move_the_pitch() {
    let bend = Event::PitchBend { channel: 0, bend: -1.0 };
    for (event, wanted) in [(bend, -200.0), (Event::NoteTuning(NoteFilter::default(), 3.3), 330.0)] {
        assert_near!(cents(spectrum(&after(event)).centre_between(150.0, 300.0), 220.0), wanted, 0.1);
    }
}

#[test]
fn the_furthest_keys_and_tunings_are_bounded() {
    for (key, semitones) in
        [(0, -120.0), (0, 0.0), (110, 0.0), (127, 0.0), (127, 120.0), (60, 120.0), (127, -120.0)]
    {
        let mut choir = choir_singing(section(), &[key], RATE);
        let before = listen(&mut choir, 0.3);
        choir.handle(Event::NoteTuning(NoteFilter::default(), semitones));
        assert_above!(level_db(&before), -40.0, "on key {key}");
        assert_below!(
            peak(&[before, listen(&mut choir, 0.5)].concat()),
            1.0,
            "on key {key}, {semitones} away"
        );
    }
}

#[test]
fn the_pedal_holds_a_note_and_a_choke_stops_it_without_a_click() {
    let mut choir = choir_singing(soloist(), &[57], RATE);
    [control(64, 1.0), off(57), control(123, 0.0)].into_iter().for_each(|event| choir.handle(event));
    let sustained = listen(&mut choir, 1.0);
    assert_near!(level_db(&sustained[43_200..]), -24.0, 1.5);
    choir.handle(Event::Choke(NoteFilter::default()));
    let choked = listen(&mut choir, 0.05);
    assert_below!(click(&choked), 1.1 * click(&sustained));
    assert_eq!(peak(&choked[720..]), 0.0);
    assert_eq!(choir.take_ended_note(), Some(Note::on_key(57)));
}

#[test]
fn all_sound_off_silences_the_reverb_too() {
    let mut choir = choir_singing(Settings::default(), &[50, 57], RATE);
    listen(&mut choir, 0.5);
    choir.handle(control(120, 0.0));
    assert_below!(level_db(&listen(&mut choir, 0.2)[1200..]), -120.0);
}

#[test]
fn every_note_is_reported_as_ended_however_many_start_at_once() {
    let mut choir = Choir::new(RATE, &section());
    for id in 0..1000 {
        let note = Note { id: Some(id), channel: (id % 16) as u8, key: (id * 5 % 128) as u8 };
        choir.handle(Event::NoteOn(note, 0.5));
        if id % 3 == 0 {
            choir.handle(Event::NoteOff(note.into()));
        }
        listen(&mut choir, 1.0 / RATE);
    }
    assert_above!(level_db(&listen(&mut choir, 0.3)), -25.0);
    choir.handle(Event::NoteOff(NoteFilter::default()));
    listen(&mut choir, 0.5);
    assert_eq!(std::iter::from_fn(|| choir.take_ended_note()).count(), 1000);
    assert_eq!(peak(&listen(&mut choir, 0.01)), 0.0);
}
