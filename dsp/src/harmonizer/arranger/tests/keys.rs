use descant_testkit::{assert_below, assert_near};

use super::*;
use crate::NoteFilter;

const PEDAL: u8 = 64;
const ALL_SOUND_OFF: u8 = 120;
const ALL_NOTES_OFF: u8 = 123;

impl Rehearsal {
    fn with_keyboard() -> Self {
        let mut rehearsal = Self::new(Harmony::Midi);
        rehearsal.settings.voices = [Voice::UNISON; VOICES];
        rehearsal
    }

    fn press(&mut self, keys: &[u8]) {
        keys.iter().for_each(|&key| self.arranger.handle(Event::NoteOn(Note::on_key(key), 0.8)));
    }

    fn lift(&mut self, keys: &[u8]) {
        keys.iter().for_each(|&key| self.arranger.handle(Event::NoteOff(Note::on_key(key).into())));
    }

    fn control(&mut self, number: u8, value: f32) {
        self.arranger.handle(Event::Controller { channel: 0, number, value });
    }

    /// The key that each voice settles on, or 0 for silence.
    fn chord(&mut self) -> [f32; VOICES] {
        self.hold(60.0).map(|interval| interval.map_or(0.0, |semitones| 60.0 + semitones))
    }

    fn ended(&mut self) -> Vec<u8> {
        std::iter::from_fn(|| self.arranger.take_ended_note()).map(|note| note.key).collect()
    }
}

#[test]
fn each_held_key_takes_a_voice_and_no_key_is_silence() {
    let mut rehearsal = Rehearsal::with_keyboard();
    assert_eq!(rehearsal.chord(), [0.0; VOICES]);
    rehearsal.press(&[67, 55, 64]);
    assert_eq!(rehearsal.chord(), [55.0, 64.0, 67.0, 0.0]);
    let readout = rehearsal.arranger.readout();
    assert_eq!(readout.held_keys, 3);
    rehearsal.lift(&[67, 55, 64]);
    assert_eq!(rehearsal.chord(), [0.0; VOICES]);
}

#[test]
fn the_next_chord_is_reached_with_the_least_movement() {
    let mut rehearsal = Rehearsal::with_keyboard();
    for key in [67, 48, 72, 64] {
        rehearsal.press(&[key]);
        rehearsal.chord();
    }
    rehearsal.lift(&[48, 64, 67, 72]);
    rehearsal.press(&[65, 72, 53, 69]);
    assert_eq!(rehearsal.chord(), [69.0, 53.0, 72.0, 65.0]);
}

#[test]
fn a_fifth_key_glides_in_the_oldest_voice_and_gives_it_back() {
    let mut rehearsal = Rehearsal::with_keyboard();
    rehearsal.settings.glide_ms = 100.0;
    rehearsal.press(&[60, 64, 67, 71]);
    rehearsal.chord();
    rehearsal.press(&[62]);
    assert_near!(rehearsal.sing(0.05, |_| 60.0)[24], 1.0, 0.01);
    assert_eq!(rehearsal.gates, [Gate::Open(1.0); VOICES]);
    assert_eq!(rehearsal.chord(), [62.0, 64.0, 67.0, 71.0]);
    rehearsal.lift(&[62]);
    assert_eq!(rehearsal.chord(), [60.0, 64.0, 67.0, 71.0]);
}

#[test]
fn a_voice_that_is_off_takes_no_key() {
    let mut rehearsal = Rehearsal::with_keyboard();
    rehearsal.press(&[60, 64]);
    rehearsal.chord();
    rehearsal.settings.voices[0].on = false;
    assert_eq!(rehearsal.chord(), [0.0, 64.0, 60.0, 0.0]);
}

#[test]
fn the_pedal_holds_through_all_notes_off_and_the_wheel_bends() {
    let mut rehearsal = Rehearsal::with_keyboard();
    rehearsal.press(&[62]);
    rehearsal.control(PEDAL, 1.0);
    rehearsal.control(ALL_NOTES_OFF, 0.0);
    rehearsal.arranger.handle(Event::PitchBend { channel: 0, bend: -0.25 });
    assert_eq!(rehearsal.chord(), [61.5, 0.0, 0.0, 0.0]);
    rehearsal.control(PEDAL, 0.0);
    assert_eq!(rehearsal.chord(), [0.0; VOICES]);
}

#[test]
fn a_voice_stays_on_its_key_while_the_singer_leaps() {
    let mut rehearsal = Rehearsal::with_keyboard();
    rehearsal.settings.glide_ms = 500.0;
    rehearsal.press(&[64]);
    let sung = |t: f32| if t < 0.2 { 55.0 } else { 67.0 };
    let keys: Vec<f32> =
        times(0.4).zip(rehearsal.sing(0.4, sung)).map(|(t, interval)| sung(t) + interval).collect();
    assert_below!(furthest(&keys, 64.0), 0.25);
}

#[test]
fn a_key_beyond_the_engines_range_is_sung_in_a_nearer_octave() {
    let mut rehearsal = Rehearsal::with_keyboard();
    rehearsal.press(&[1, 127]);
    assert_eq!(rehearsal.chord(), [13.0, 103.0, 0.0, 0.0]);
}

#[test]
fn changing_harmony_with_keys_down_leaves_nothing_stuck() {
    let mut rehearsal = Rehearsal::with_keyboard();
    rehearsal.press(&[64, 67]);
    rehearsal.chord();
    rehearsal.settings.harmony = Harmony::Chromatic;
    assert_eq!(rehearsal.chord(), [60.0; VOICES]);
    rehearsal.lift(&[64]);
    rehearsal.settings.harmony = Harmony::Midi;
    assert_eq!(rehearsal.chord(), [0.0, 67.0, 0.0, 0.0]);
    assert_eq!(rehearsal.ended(), [64]);
}

#[test]
fn a_key_waits_for_the_sound_that_it_was_played_with() {
    let mut rehearsal = Rehearsal::with_keyboard();
    rehearsal.lag_ticks = 20;
    rehearsal.press(&[64]);
    assert_eq!(times(1.0).position(|_| rehearsal.tick(Some(60.0))[0].is_some()), Some(20));
    rehearsal.control(ALL_SOUND_OFF, 0.0);
    rehearsal.tick(Some(60.0));
    assert_eq!((rehearsal.gates[0], rehearsal.ended()), (Gate::Stop, vec![64]), "but All Sound Off does not");
    assert!(times(0.1).all(|_| (rehearsal.tick(Some(60.0)), rehearsal.gates[0]).1 == Gate::Release));
}

#[test]
fn a_note_has_ended_once_its_voice_has_faded_through_its_delay() {
    let mut rehearsal = Rehearsal::with_keyboard();
    rehearsal.settings.voices[0].delay_ms = 200.0;
    rehearsal.press(&[64]);
    rehearsal.chord();
    rehearsal.arranger.handle(Event::NoteOff(NoteFilter::default()));
    let ended_at = times(1.0).find(|_| (rehearsal.tick(None), rehearsal.ended()).1 == [64]);
    assert_near!(ended_at.unwrap(), 0.2 + RELEASE_SECONDS, 0.005);
}
