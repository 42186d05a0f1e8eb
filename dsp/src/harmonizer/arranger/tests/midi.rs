use descant_testkit::{assert_below, assert_near};

use super::*;
use crate::NoteFilter;

const PEDAL: u8 = 64;
const ALL_SOUND_OFF: u8 = 120;
const ALL_NOTES_OFF: u8 = 123;

impl Rig {
    fn with_keyboard() -> Self {
        let mut rig = Self::new(Harmony::Midi);
        rig.settings.voices = [Voice::UNISON; VOICES];
        rig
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
    let mut rig = Rig::with_keyboard();
    assert_eq!(rig.chord(), [0.0; VOICES]);
    rig.press(&[67, 55, 64]);
    assert_eq!(rig.chord(), [55.0, 64.0, 67.0, 0.0]);
    let readout = rig.arranger.readout();
    assert_eq!(readout.held_keys, 3);
    rig.lift(&[67, 55, 64]);
    assert_eq!(rig.chord(), [0.0; VOICES]);
}

#[test]
fn the_next_chord_is_reached_with_the_least_movement() {
    let mut rig = Rig::with_keyboard();
    for key in [67, 48, 72, 64] {
        rig.press(&[key]);
        rig.chord();
    }
    rig.lift(&[48, 64, 67, 72]);
    rig.press(&[65, 72, 53, 69]);
    assert_eq!(rig.chord(), [69.0, 53.0, 72.0, 65.0]);
}

#[test]
fn a_fifth_key_steals_the_oldest_voice_until_it_is_released() {
    let mut rig = Rig::with_keyboard();
    rig.settings.glide_ms = 100.0;
    rig.press(&[60, 64, 67, 71]);
    rig.chord();
    rig.press(&[62]);
    assert_near!(rig.sing(0.05, |_| 60.0)[24], 1.0, 0.01);
    assert_eq!(rig.gates, [Gate::Open(1.0); VOICES]);
    assert_eq!(rig.chord(), [62.0, 64.0, 67.0, 71.0]);
    rig.lift(&[62]);
    assert_eq!(rig.chord(), [60.0, 64.0, 67.0, 71.0]);
}

#[test]
fn a_voice_that_is_off_takes_no_key() {
    let mut rig = Rig::with_keyboard();
    rig.press(&[60, 64]);
    rig.chord();
    rig.settings.voices[0].on = false;
    assert_eq!(rig.chord(), [0.0, 64.0, 60.0, 0.0]);
}

#[test]
fn the_pedal_holds_through_all_notes_off_and_the_wheel_bends() {
    let mut rig = Rig::with_keyboard();
    rig.press(&[62]);
    rig.control(PEDAL, 1.0);
    rig.control(ALL_NOTES_OFF, 0.0);
    rig.arranger.handle(Event::PitchBend { channel: 0, bend: -0.25 });
    assert_eq!(rig.chord(), [61.5, 0.0, 0.0, 0.0]);
    rig.control(PEDAL, 0.0);
    assert_eq!(rig.chord(), [0.0; VOICES]);
}

#[test]
fn a_voice_stays_on_its_key_while_the_singer_leaps() {
    let mut rig = Rig::with_keyboard();
    rig.settings.glide_ms = 500.0;
    rig.press(&[64]);
    let sung = |t: f32| if t < 0.2 { 55.0 } else { 67.0 };
    let keys: Vec<f32> =
        times(0.4).zip(rig.sing(0.4, sung)).map(|(t, interval)| sung(t) + interval).collect();
    assert_below!(furthest(&keys, 64.0), 0.25);
}

#[test]
fn a_key_beyond_the_engines_range_is_sung_in_a_nearer_octave() {
    let mut rig = Rig::with_keyboard();
    rig.press(&[1, 127]);
    assert_eq!(rig.chord(), [13.0, 103.0, 0.0, 0.0]);
}

#[test]
fn changing_harmony_with_keys_down_leaves_nothing_stuck() {
    let mut rig = Rig::with_keyboard();
    rig.press(&[64, 67]);
    rig.chord();
    rig.settings.harmony = Harmony::Chromatic;
    assert_eq!(rig.chord(), [60.0; VOICES]);
    rig.lift(&[64]);
    rig.settings.harmony = Harmony::Midi;
    assert_eq!(rig.chord(), [0.0, 67.0, 0.0, 0.0]);
    assert_eq!(rig.ended(), [64]);
}

#[test]
fn a_note_is_delayed_by_the_engines_latency() {
    let mut rig = Rig::with_keyboard();
    rig.lag_ticks = 20;
    rig.press(&[64]);
    assert_eq!(times(1.0).position(|_| rig.tick(Some(60.0))[0].is_some()), Some(20));
    rig.control(ALL_SOUND_OFF, 0.0);
    rig.tick(Some(60.0));
    assert_eq!((rig.gates[0], rig.ended()), (Gate::Stop, vec![64]), "All Sound Off is not delayed");
    assert!(times(0.1).all(|_| (rig.tick(Some(60.0)), rig.gates[0]).1 == Gate::Release));
}

#[test]
fn a_note_has_ended_once_its_voice_has_faded_through_its_delay() {
    let mut rig = Rig::with_keyboard();
    rig.settings.voices[0].delay_ms = 200.0;
    rig.press(&[64]);
    rig.chord();
    rig.arranger.handle(Event::NoteOff(NoteFilter::default()));
    let ended_at = times(1.0).find(|_| (rig.tick(None), rig.ended()).1 == [64]);
    assert_near!(ended_at.unwrap(), 0.2 + RELEASE_SECONDS, 0.005);
}
