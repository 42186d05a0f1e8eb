//! MPE and the sostenuto pedal, by the sound of the two processors that take notes.

use descant_controls::Controlled;
use descant_dsp::choir::Choir;
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::{Event, Note};
use descant_testkit::measure::{Spectrum, cents, level_db};
use descant_testkit::signals::{AH, frames, key_hz, sing, vibrato};
use descant_testkit::{RATE, assert_above, assert_below, assert_near};
use descant_tests::script::{Step, typed};
use descant_tests::session::Session;

type Timed = (f32, Event);

const SOLOIST: &[(&str, &str)] = &[
    ("singers", "1"),
    ("scatter", "0"),
    ("vibrato", "0"),
    ("breath", "0"),
    ("room", "0"),
    ("release", "50"),
];
const KEYED: &[(&str, &str)] =
    &[("harmony", "MIDI"), ("engine", "Live"), ("mix", "100"), ("correction", "100")];

fn control(seconds: f32, channel: u8, number: u8, byte: u8) -> Timed {
    (seconds, Event::Controller { channel, number, value: f32::from(byte) / 127.0 })
}

fn zone(master: u8) -> [Timed; 3] {
    [(101, 0), (100, 6), (6, 15)].map(|(number, byte)| control(0.0, master, number, byte))
}

fn note(channel: u8, key: u8, from: f32, to: f32) -> [Timed; 2] {
    let note = Note { id: None, channel, key };
    [(from, Event::NoteOn(note, 0.8)), (to, Event::NoteOff(note.into()))]
}

/// Plays two seconds, and returns the last 0.3 s of each half second.
fn play<P: Controlled>(settings: &[(&str, &str)], events: &[Timed]) -> Vec<Vec<f32>> {
    let steps: Vec<_> =
        events.iter().map(|&(seconds, event)| (frames(seconds, RATE), Step::Play(event))).collect();
    let mut session = Session::<P>::new(typed::<P>(P::Settings::default(), settings).unwrap());
    let [left, _] = session.render(&sing(&vibrato(196.0, 0.0, 2.0, RATE), &AH, RATE), &steps);
    left.chunks(24_000).map(|half| half[9600..].to_vec()).collect()
}

fn both(events: &[Timed]) -> [Vec<Vec<f32>>; 2] {
    [play::<Choir>(SOLOIST, events), play::<Harmonizer>(KEYED, events)]
}

/// The level of a key's fundamental against the whole sound.
fn share_db(sound: &[f32], key: f32) -> f32 {
    Spectrum::of(sound, RATE).level_at(key_hz(key)) - level_db(sound)
}

#[test]
fn a_member_s_bend_and_its_zone_s_add_up() {
    for master in [0, 15] {
        let bends = [(0.5, 9, 0.25), (1.0, master, 1.0)]
            .map(|(at, channel, bend)| (at, Event::PitchBend { channel, bend }));
        for sounds in both(&[&zone(master)[..], &note(9, 48, 0.0, 2.0), &bends].concat()) {
            for (sound, hz) in sounds.iter().zip([48.0, 60.0, 62.0].map(key_hz)) {
                let spectrum = Spectrum::of(sound, RATE);
                assert_near!(
                    cents(spectrum.centre_between(0.4 * hz, 1.4 * hz), hz),
                    0.0,
                    5.0,
                    "in zone {master}"
                );
            }
        }
    }
}

#[test]
fn the_zone_s_pedal_holds_a_member_s_note() {
    let pedal = [control(0.0, 0, 64, 127), control(1.5, 0, 64, 0)];
    for sounds in both(&[&zone(0)[..], &pedal, &note(3, 60, 0.0, 0.5)].concat()) {
        assert_near!(level_db(&sounds[2]), level_db(&sounds[0]), 1.0);
        assert_below!(level_db(&sounds[3]), level_db(&sounds[0]) - 60.0);
    }
}

#[test]
fn sostenuto_holds_the_note_under_it_and_not_a_later_one() {
    let pedal = [control(0.1, 0, 66, 127), control(1.5, 0, 66, 0)];
    for sounds in both(&[pedal, note(0, 48, 0.0, 0.3), note(0, 64, 0.5, 1.0)].concat()) {
        assert_above!(share_db(&sounds[1], 64.0), -30.0);
        assert_below!(share_db(&sounds[2], 64.0), -50.0);
        assert_near!(level_db(&sounds[2]), level_db(&sounds[0]), 1.0);
        assert_below!(level_db(&sounds[3]), level_db(&sounds[0]) - 60.0);
    }
}

#[test]
fn controller_74_brightens_a_choir_s_note_in_a_zone_and_nowhere_else() {
    let slide = [note(1, 57, 0.0, 2.0), [control(0.0, 1, 74, 0), control(1.0, 1, 74, 127)]].concat();
    let [plain, in_zone] = [slide.clone(), [&zone(0), &slide[..]].concat()].map(|events| {
        let treble_db = |x: &[f32]| Spectrum::of(x, RATE).level_between(2000.0, 4000.0) - level_db(x);
        let sounds = play::<Choir>(SOLOIST, &events);
        treble_db(&sounds[3]) - treble_db(&sounds[1])
    });
    assert_near!(plain, 0.0, 0.1);
    assert_above!(in_zone, 3.0);
}
