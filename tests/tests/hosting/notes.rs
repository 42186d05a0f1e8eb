//! Notes as hosts really send them, into both plugins that take them.

use descant_controls::Controlled;
use descant_dsp::choir::Choir;
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::{Event, Note, NoteFilter};
use descant_testkit::measure::{level_db, peak};
use descant_testkit::{assert_above, assert_below};
use descant_tests::host::{Buses, Clap, Format, Message, Rig, Vst3};
use descant_tests::script::{Step, phrase, typed};

const C4: Note = Note::on_key(60);
const PEDAL: u8 = 64;
const ALL_SOUND_OFF: u8 = 120;
const ALL_NOTES_OFF: u8 = 123;

fn named(id: i32) -> Note {
    Note { id: Some(id), ..C4 }
}

fn on(note: Note) -> Event {
    Event::NoteOn(note, 0.8)
}

fn off(note: Note) -> Event {
    Event::NoteOff(note.into())
}

fn control(number: u8, value: f32) -> Event {
    Event::Controller { channel: 0, number, value }
}

/// An instance that sounds only while it has a note.
fn rig<P: Controlled, F: Format>() -> Rig<P, F> {
    let scenes = [[("room", "0"), ("release", "60")], [("harmony", "MIDI"), ("mix", "100")]];
    Rig::active(scenes.iter().find_map(|scene| typed::<P>(P::Settings::default(), scene)).unwrap())
}

fn notes_end_when_they_should<P: Controlled, F: Format>() {
    let (down, up, every) = (control(PEDAL, 1.0), control(PEDAL, 0.0), NoteFilter::default());
    let cases: &[(&str, bool, &[Event])] = &[
        ("a held key", true, &[on(C4)]),
        ("repeated note-ons", false, &[on(C4), on(C4), on(C4), off(C4)]),
        ("one of two overlapping notes", true, &[on(named(1)), on(named(2)), off(named(1))]),
        ("both overlapping notes", false, &[on(named(1)), on(named(2)), off(named(1)), off(named(2))]),
        ("named notes ended by key", false, &[on(named(1)), on(named(2)), off(C4)]),
        ("a stray note-off", true, &[on(C4), off(Note::on_key(61)), off(Note { channel: 3, ..C4 })]),
        ("a wildcard note-off", false, &[on(C4), on(Note::on_key(64)), Event::NoteOff(every)]),
        ("a choke under the pedal", false, &[down, on(C4), Event::Choke(C4.into())]),
        ("the pedal", true, &[down, on(C4), off(C4)]),
        ("the pedal lifted", false, &[down, on(C4), off(C4), up]),
        ("a key held as the pedal lifts", true, &[down, on(C4), off(C4), on(C4), up]),
        ("All Notes Off", false, &[on(C4), on(Note::on_key(64)), control(ALL_NOTES_OFF, 0.0)]),
        ("All Notes Off under the pedal", true, &[down, on(C4), control(ALL_NOTES_OFF, 0.0)]),
        ("All Sound Off under the pedal", false, &[down, on(C4), control(ALL_SOUND_OFF, 0.0)]),
    ];
    let (mut rig, input) = (rig::<P, F>(), phrase(1.2));
    for (what, rings, events) in cases.iter().filter(|case| case.2.iter().all(F::carries)) {
        for way in ["a block", "an empty block", "a block with no channels", "a flush"] {
            rig.plugin.reset();
            for &event in *events {
                let (mut audio, message) = ([[0.0; 1000]; 2], [(0, Message::Play(event))]);
                let frames = if way == "an empty block" { 0 } else { 1000 };
                rig.buses =
                    if way == "a block with no channels" { Buses::NoChannels } else { Buses::Separate };
                match way {
                    "a flush" => assert_eq!(rig.plugin.flush(&message), 0),
                    _ => rig.block(audio.each_mut().map(|channel| &mut channel[..frames]), &message),
                }
            }
            rig.buses = Buses::Separate;
            let level = level_db(&rig.render(&input, &[])[0][48_000..]);
            let is_right = if *rings { level > -45.0 } else { level < -120.0 };
            assert!(is_right, "{what}, in {way} in {}: {level} dB", F::NAME);
        }
    }
}

fn a_flood_of_notes_is_bounded_and_ends<P: Controlled, F: Format>() {
    let (mut rig, input) = (rig::<P, F>(), phrase(1.5));
    let notes = (0..1000).map(|n| Note { id: Some(n), channel: (n % 16) as u8, key: (n * 7 % 128) as u8 });
    // Every other note has no length.
    let steps = notes.clone().enumerate().flat_map(|(n, note)| {
        [(n / 2, Step::Play(on(note))), (if n % 2 == 0 { n / 2 } else { 20_000 }, Step::Play(off(note)))]
    });
    let [heard, _] = rig.render(&input, &steps.collect::<Vec<_>>());
    assert_above!(level_db(&heard[10_000..20_000]), -50.0);
    assert_below!(peak(&heard), 4.0);
    assert_below!(level_db(&heard[64_000..]), -120.0);
    if F::NAME == Clap::NAME {
        let mut ended = rig.plugin.take_notices().ended;
        ended.sort_by_key(|note| note.id);
        assert!(ended.into_iter().eq(notes), "the host was not told of each note's end, once");
    }
}

#[test]
fn no_note_hangs_or_is_cut() {
    notes_end_when_they_should::<Choir, Clap>();
    notes_end_when_they_should::<Choir, Vst3>();
    notes_end_when_they_should::<Harmonizer, Clap>();
    notes_end_when_they_should::<Harmonizer, Vst3>();
}

#[test]
fn a_thousand_notes_in_one_block_all_end() {
    a_flood_of_notes_is_bounded_and_ends::<Choir, Clap>();
    a_flood_of_notes_is_bounded_and_ends::<Choir, Vst3>();
    a_flood_of_notes_is_bounded_and_ends::<Harmonizer, Clap>();
    a_flood_of_notes_is_bounded_and_ends::<Harmonizer, Vst3>();
}

#[test]
fn all_sound_off_silences_the_room_too() {
    let mut rig = Rig::<Choir, Clap>::active(Default::default());
    let steps = [(0, Step::Play(on(C4))), (24_000, Step::Play(control(ALL_SOUND_OFF, 0.0)))];
    let [heard, _] = rig.render(&[0.0; 30_000], &steps);
    assert_below!(level_db(&heard[26_400..]), level_db(&heard[20_000..24_000]) - 60.0);
}

#[test]
fn a_clap_note_ends_when_its_release_does() {
    let mut rig =
        Rig::<Choir, Clap>::active(typed::<Choir>(Default::default(), &[("release", "1 s")]).unwrap());
    rig.render(&[0.0; 24_000], &[(0, Step::Play(on(named(7)))), (12_000, Step::Play(off(named(7))))]);
    assert_eq!(rig.plugin.take_notices().ended, []);
    rig.render(&vec![0.0; 240_000], &[]);
    assert_eq!(rig.plugin.take_notices().ended, [named(7)]);
}
