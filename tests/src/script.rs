//! What a test plays: settings, a sung phrase, and timed steps.

use descant_controls::{Controlled, Role};
use descant_dsp::{Event, Note, NoteFilter, Transport};
use descant_testkit::RATE;
use descant_testkit::signals::{AH, sing, vibrato};
use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Set(usize, f32),
    Play(Event),
    Locate(Transport),
    /// Loads a state that holds the [`settings`] of this seed.
    Load(u64),
    Reset,
}

/// The defaults for seed 0, and otherwise random settings with the bypass off.
pub fn settings<P: Controlled>(seed: u64) -> P::Settings {
    let (table, mut settings, mut random) = (P::table(), P::Settings::default(), Rng::with_seed(seed));
    for (index, param) in table.params().iter().enumerate() {
        if seed != 0 && param.role != Role::Bypass {
            table.set(&mut settings, index, param.value_at(random.f32()));
        }
    }
    settings
}

/// Settings with some parameters typed over them, or `None` if the processor lacks one.
pub fn typed<P: Controlled>(mut settings: P::Settings, values: &[(&str, &str)]) -> Option<P::Settings> {
    for (id, text) in values {
        let index = P::table().find(id)?;
        P::table().set(&mut settings, index, P::table().params()[index].parse(text).unwrap());
    }
    Some(settings)
}

pub fn phrase(seconds: f32) -> Vec<f32> {
    sing(&vibrato(207.0, 40.0, seconds, RATE), &AH, RATE)
}

pub fn chord(start: usize, stop: usize) -> Vec<(usize, Step)> {
    let held = |note: Note| [(start, Event::NoteOn(note, 0.8)), (stop, Event::NoteOff(note.into()))];
    [50, 57, 66]
        .map(Note::on_key)
        .into_iter()
        .flat_map(held)
        .map(|(at, event)| (at, Step::Play(event)))
        .collect()
}

pub fn any_step<P: Controlled>(random: &mut Rng) -> Step {
    let note =
        Note { id: random.bool().then(|| random.i32(0..8)), channel: random.u8(..2), key: random.u8(..128) };
    let notes = NoteFilter { key: random.bool().then_some(note.key), ..note.into() };
    let (channel, amount) = (note.channel, random.f32());
    let index = random.usize(..P::table().params().len());
    let number = random.choice([1, 6, 7, 11, 64, 66, 74, 100, 101, 120, 121, 123]).unwrap();
    match random.u8(..40) {
        0 => Step::Reset,
        1 => Step::Locate(Transport::new(random.bool().then(|| 999.0 * random.f64() + 1.0), None)),
        2 => Step::Locate(Transport::new(Some(120.0), Some(1e4 * random.f64() - 8.0))),
        3 => Step::Play(Event::Choke(notes)),
        4 => Step::Play(Event::NoteTuning(notes, 240.0 * amount - 120.0)),
        5 => Step::Play(Event::NoteVolume(notes, 2.0 * amount)),
        6 => Step::Play(Event::NotePressure(notes, amount)),
        7 => Step::Play(Event::PitchBend { channel, bend: f32::from(random.i16(-8192..8192)) / 8192.0 }),
        8..=10 => Step::Play(Event::Controller { channel, number, value: amount.round() }),
        11..=14 => Step::Play(Event::NoteOff(notes)),
        15..=21 => Step::Play(Event::NoteOn(note, amount)),
        22 => Step::Load(random.u64(..100)),
        23..=27 => Step::Set(index, P::table().params()[index].value_at(amount.round())),
        _ => Step::Set(index, P::table().params()[index].value_at(amount)),
    }
}
