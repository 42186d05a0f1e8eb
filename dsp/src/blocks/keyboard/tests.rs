use descant_testkit::assert_near;

use super::*;

const SUSTAIN: u8 = 64;
const SOSTENUTO: u8 = 66;

/// A keyboard that is sent MIDI messages. Channels count from 0.
struct Player(Keyboard);

impl Player {
    fn new() -> Self {
        Self(Keyboard::new())
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.0.handle(event, |_| {});
        self
    }

    fn on(&mut self, channel: u8, key: u8) -> &mut Self {
        self.send(Event::NoteOn(Note { id: None, channel, key }, 0.8))
    }

    fn off(&mut self, channel: u8, key: u8) -> &mut Self {
        self.send(Event::NoteOff(Note { id: None, channel, key }.into()))
    }

    fn bend(&mut self, channel: u8, bend: f32) -> &mut Self {
        self.send(Event::PitchBend { channel, bend })
    }

    fn cc(&mut self, channel: u8, number: u8, byte: u8) -> &mut Self {
        self.send(Event::Controller { channel, number, value: f32::from(byte) / 127.0 })
    }

    fn rpn(&mut self, channel: u8, parameter: u8, byte: u8) -> &mut Self {
        self.cc(channel, 101, 0).cc(channel, 100, parameter).cc(channel, 6, byte)
    }

    fn zone(&mut self, master: u8, members: u8) -> &mut Self {
        self.rpn(master, 6, members)
    }

    /// One value of each held note, oldest first.
    fn each<T>(&self, value: impl Fn(Playing) -> T) -> Vec<T> {
        let mut held: Vec<_> = self.0.held().collect();
        held.sort_by_key(|&(handle, _)| handle);
        held.into_iter().map(|(_, note)| value(note)).collect()
    }

    fn pitches(&self) -> Vec<f32> {
        self.each(|note| f32::from(note.key) + note.bend_semitones)
    }

    /// `L` or `U` for each channel that is in a zone.
    fn layout(&self) -> String {
        let letter = |master: Option<u8>| master.map_or('.', |master| if master == 0 { 'L' } else { 'U' });
        self.0.channels.masters().map(letter).iter().collect()
    }
}

#[test]
fn only_registered_parameter_0_sets_the_bend_range() {
    let mut player = Player::new();
    assert_eq!(player.on(0, 60).bend(0, 1.0).cc(0, 6, 7).pitches(), [62.0]);
    assert_eq!(player.rpn(0, 0, 12).cc(0, 38, 50).pitches(), [72.5]);
    assert_eq!(player.cc(0, 98, 0).cc(0, 6, 7).rpn(0, 1, 7).pitches(), [72.5]);
}

#[test]
fn resetting_the_controllers_keeps_the_volume_and_lifts_both_pedals() {
    let mut player = Player::new();
    player.on(0, 48).cc(0, SOSTENUTO, 127).cc(0, SUSTAIN, 127).on(0, 55).off(0, 48).off(0, 55).on(0, 60);
    assert_near!(player.cc(0, 7, 64).cc(0, 11, 64).each(|note| 20.0 * note.gain.log10())[2], -23.8, 0.1);
    assert_eq!(player.cc(0, 121, 0).pitches(), [60.0]);
    assert_near!(player.each(|note| 20.0 * note.gain.log10())[0], -11.9, 0.1);
}

#[test]
fn sostenuto_holds_only_the_keys_that_are_down_as_it_is_pressed() {
    let mut player = Player::new();
    player.on(0, 48).on(1, 50).cc(0, SOSTENUTO, 127).on(0, 67);
    // A half-pedalling controller sends more values while it stays down.
    assert_eq!(player.cc(0, SOSTENUTO, 100).off(0, 48).off(1, 50).off(0, 67).pitches(), [48.0]);
    assert_eq!(player.on(0, 48).off(0, 48).pitches(), [48.0], "a held key is struck again");
    assert_eq!(player.cc(0, SOSTENUTO, 0).pitches(), []);
    assert_eq!(player.on(0, 48).cc(0, SOSTENUTO, 127).cc(0, SOSTENUTO, 0).pitches(), [48.0]);
    assert_eq!(player.off(0, 48).pitches(), []);
}

#[test]
fn the_two_pedals_hold_notes_independently() {
    let mut player = Player::new();
    player.cc(0, SUSTAIN, 127).on(0, 40).off(0, 40).on(0, 48).cc(0, SOSTENUTO, 127).off(0, 48);
    assert_eq!(player.cc(0, SUSTAIN, 0).pitches(), [48.0]);
    assert_eq!(player.cc(0, SUSTAIN, 127).cc(0, SOSTENUTO, 0).pitches(), [48.0]);
    assert_eq!(player.cc(0, SUSTAIN, 0).pitches(), []);
}

#[test]
fn the_newer_zone_takes_the_channels_that_both_claim() {
    let mut player = Player::new();
    assert_eq!(player.zone(4, 3).layout(), "................");
    assert_eq!(player.zone(0, 7).layout(), "LLLLLLLL........");
    assert_eq!(player.zone(15, 3).layout(), "LLLLLLLL....UUUU");
    assert_eq!(player.zone(15, 10).layout(), "LLLLLUUUUUUUUUUU");
    assert_eq!(player.zone(15, 14).layout(), ".UUUUUUUUUUUUUUU");
    assert_eq!(player.zone(0, 127).layout(), "LLLLLLLLLLLLLLLL");
    assert_eq!(player.zone(15, 0).layout(), "LLLLLLLLLLLLLLLL");
    assert_eq!(player.zone(15, 1).layout(), "LLLLLLLLLLLLLLUU");
    assert_eq!(player.zone(0, 0).layout(), "..............UU");
}

#[test]
fn a_member_bends_48_semitones_and_its_zone_2_until_they_are_set() {
    for (master, first, second) in [(0, 1, 2), (15, 14, 13)] {
        let mut player = Player::new();
        player.zone(master, 2).on(master, 40).on(first, 50).on(second, 60).on(7, 70);
        player.bend(first, 0.25).bend(second, -0.5).bend(7, 1.0);
        assert_eq!(player.pitches(), [40.0, 62.0, 36.0, 72.0]);
        assert_eq!(player.bend(master, 1.0).pitches(), [42.0, 64.0, 38.0, 72.0]);
        assert_eq!(player.rpn(first, 0, 12).pitches(), [42.0, 55.0, 56.0, 72.0]);
        assert_eq!(player.rpn(master, 0, 5).pitches(), [45.0, 58.0, 59.0, 72.0]);
        assert_eq!(player.zone(master, 2).pitches(), [42.0, 64.0, 38.0, 72.0]);
        assert_eq!(player.cc(master, 121, 0).pitches(), [40.0, 50.0, 60.0, 72.0]);
    }
}

#[test]
fn the_master_s_pedals_hold_its_own_zone_and_a_member_s_do_nothing() {
    for pedal in [SUSTAIN, SOSTENUTO] {
        let mut player = Player::new();
        player.zone(0, 3).zone(15, 3).on(2, 50).on(7, 60).on(13, 70).cc(0, pedal, 127).cc(13, pedal, 127);
        assert_eq!(player.off(2, 50).off(7, 60).off(13, 70).pitches(), [50.0]);
        assert_eq!(player.cc(2, pedal, 0).pitches(), [50.0]);
        assert_eq!(player.cc(0, pedal, 0).pitches(), []);
    }
}

#[test]
fn the_master_s_controllers_and_pressure_act_on_every_note_of_the_zone() {
    let mut player = Player::new();
    player.zone(15, 2).on(14, 50).on(13, 60).on(3, 70);
    player.cc(15, 1, 127).cc(15, 11, 0).cc(15, 74, 96).cc(14, 74, 0).cc(3, 74, 0).cc(13, 1, 0);
    player.send(Event::ChannelPressure { channel: 15, pressure: 0.25 });
    player.send(Event::ChannelPressure { channel: 13, pressure: 0.75 });
    assert_eq!(player.each(|note| note.zone), [15, 15, 3]);
    assert_eq!(player.each(|note| note.modulation), [Some(1.0), Some(1.0), None]);
    assert_eq!(player.each(|note| note.gain), [0.0, 0.0, 1.0]);
    assert_eq!(player.each(|note| note.timbre), [-0.5, 0.5, 0.0]);
    assert_eq!(player.each(|note| note.pressure), [0.25, 0.75, 0.0]);
}

#[test]
fn all_notes_off_and_all_sound_off_on_the_master_end_the_zone_s_notes() {
    for number in [ALL_SOUND_OFF, ALL_NOTES_OFF] {
        let mut player = Player::new();
        player.zone(0, 3).on(1, 50).on(2, 60).on(4, 70);
        assert_eq!(player.cc(1, number, 0).pitches(), [60.0, 70.0]);
        assert_eq!(player.cc(0, number, 0).pitches(), [70.0]);
    }
}

#[test]
fn after_its_note_off_a_note_follows_the_zone_s_bend_but_not_its_channel_s() {
    let mut player = Player::new();
    player.zone(0, 1).cc(0, SUSTAIN, 127).on(1, 48).bend(1, 0.25).off(1, 48).bend(1, 0.0).on(1, 67);
    assert_eq!(player.pitches(), [60.0, 67.0]);
    assert_eq!(player.bend(0, -1.0).pitches(), [58.0, 65.0]);
}

#[test]
fn a_key_repeated_under_the_pedal_on_other_members_replaces_its_note_unless_that_is_bent() {
    let mut player = Player::new();
    player.zone(0, 4).cc(0, SUSTAIN, 127).on(1, 60).off(1, 60).on(2, 60);
    assert_eq!(player.pitches(), [60.0]);
    assert_eq!(player.bend(2, 0.25).off(2, 60).on(3, 60).on(4, 60).pitches(), [72.0, 60.0, 60.0]);
}

#[test]
fn a_channel_that_enters_or_leaves_a_zone_stops_its_notes_and_resets_its_controllers() {
    let mut player = Player::new();
    player.on(1, 50).bend(1, 1.0).on(9, 70);
    assert_eq!(player.zone(0, 2).on(1, 55).on(2, 60).pitches(), [70.0, 55.0, 60.0]);
    assert_eq!(player.zone(0, 1).on(2, 65).bend(2, 1.0).pitches(), [70.0, 55.0, 67.0]);
    assert_eq!([(); 3].map(|()| player.0.take_ended().map(|note| note.key)), [Some(50), Some(60), None]);
}
