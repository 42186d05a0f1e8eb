//! MIDI note tracking: which notes sound, at what pitch, and when each has ended.
//!
//! The pedal, wildcards, All Notes Off, bend ranges and per-note expression are settled here, once. A
//! processor sees only three [`Action`]s, and says when a note's sound is over.

use std::collections::VecDeque;

use super::midi_channel::MidiChannel;
use super::units::within;
use crate::{Event, Note, NoteFilter};

/// Notes that can sound at once. One more takes the place of the oldest.
pub(crate) const SLOTS: usize = 128;
/// Ended notes that wait for the host: enough for thousands in one block.
const ENDED_CAPACITY: usize = 4096;

const ALL_SOUND_OFF: u8 = 120;
const ALL_NOTES_OFF: u8 = 123;
/// The mode messages from [`ALL_NOTES_OFF`] up to this one all imply it.
const POLY_MODE: u8 = 127;

/// Names one note for as long as it sounds. A later note has a greater handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Handle {
    serial: u64,
    slot: usize,
}

/// What a processor must do about a note.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    /// Start it, as it is played at this moment.
    Start(Handle, Playing),
    /// Let it fade in its own time, then call [`Keyboard::finish`].
    Release(Handle),
    /// Fade it as fast as can be done without a click. The keyboard has already forgotten it.
    Silence(Handle),
}

/// How a note is being played, with its channel's controllers applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Playing {
    /// The key that was struck.
    pub key: u8,
    /// Pitch bend and per-note tuning together.
    pub bend_semitones: f32,
    /// 0 to 1.
    pub velocity: f32,
    /// Per-note volume, channel volume (CC 7) and expression (CC 11) together. 1 until one is sent.
    pub gain: f32,
    /// The greater of the note's and the channel's pressure, from 0 to 1.
    pub pressure: f32,
    /// CC 1, from 0 to 1, once it has been sent.
    pub modulation: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Hold {
    Finger,
    Pedal,
    Released,
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    handle: Handle,
    note: Note,
    hold: Hold,
    velocity: f32,
    tuning_semitones: f32,
    gain: f32,
    pressure: f32,
}

/// The notes that are sounding, and the controllers of sixteen channels.
pub(crate) struct Keyboard {
    slots: Box<[Option<Slot>]>,
    channels: [MidiChannel; 16],
    started: u64,
    ended: VecDeque<Note>,
}

impl Keyboard {
    pub(crate) fn new() -> Self {
        Self {
            slots: vec![None; SLOTS].into(),
            channels: Default::default(),
            started: 0,
            ended: VecDeque::with_capacity(ENDED_CAPACITY),
        }
    }

    pub(crate) fn reset(&mut self) {
        self.slots.fill(None);
        self.channels = Default::default();
        self.started = 0;
        self.ended.clear();
    }

    /// Takes an event, and calls `act` for each note that it starts or stops.
    pub(crate) fn handle(&mut self, event: Event, mut act: impl FnMut(Action)) {
        match event {
            Event::NoteOn(note, velocity) => self.start(note, velocity, &mut act),
            Event::NoteOff(notes) => self.lift(notes, &mut act),
            Event::Choke(notes) => self.silence(notes, &mut act),
            Event::NoteTuning(notes, semitones) if semitones.is_finite() => {
                self.matching(notes)
                    .for_each(|slot| slot.tuning_semitones = within(semitones, -120.0, 120.0));
            }
            Event::NoteTuning(..) => {}
            Event::NoteVolume(notes, gain) => {
                self.matching(notes).for_each(|slot| slot.gain = within(gain, 0.0, 4.0));
            }
            Event::NotePressure(notes, pressure) => {
                self.matching(notes).for_each(|slot| slot.pressure = within(pressure, 0.0, 1.0));
            }
            Event::ChannelPressure { channel, pressure } => self.channels[index_of(channel)].press(pressure),
            Event::PitchBend { channel, bend } => self.channels[index_of(channel)].bend(bend),
            Event::Controller { channel, number, value } => {
                let notes = NoteFilter { channel: Some(channel), ..NoteFilter::default() };
                match number {
                    ALL_SOUND_OFF => self.silence(notes, &mut act),
                    ALL_NOTES_OFF..=POLY_MODE => self.lift(notes, &mut act),
                    _ => {
                        self.channels[index_of(channel)].control(number, value);
                        self.release_unheld(&mut act);
                    }
                }
            }
        }
    }

    /// How a note is being played now, or `None` once it is silenced or finished.
    pub(crate) fn playing(&self, handle: Handle) -> Option<Playing> {
        self.slots[handle.slot].as_ref().filter(|slot| slot.handle == handle).map(|slot| self.describe(slot))
    }

    /// The notes that a finger or the pedal holds, in no order.
    pub(crate) fn held(&self) -> impl Iterator<Item = (Handle, Playing)> {
        let held = self.slots.iter().flatten().filter(|slot| slot.hold != Hold::Released);
        held.map(|slot| (slot.handle, self.describe(slot)))
    }

    /// Forgets a note whose sound is over. A handle that is already forgotten does no harm.
    pub(crate) fn finish(&mut self, handle: Handle) {
        if let Some(slot) = self.slots[handle.slot].take_if(|slot| slot.handle == handle) {
            if self.ended.len() == ENDED_CAPACITY {
                self.ended.pop_front();
            }
            self.ended.push_back(slot.note);
        }
    }

    pub(crate) fn take_ended(&mut self) -> Option<Note> {
        self.ended.pop_front()
    }

    fn start(&mut self, note: Note, velocity: f32, act: &mut impl FnMut(Action)) {
        // A key that is struck again replaces its note, so repeats under the pedal do not pile up.
        // Only notes with IDs of their own overlap on one key, and only while fingers hold them.
        let same_key = NoteFilter { id: None, ..note.into() };
        for slot in self.matching(same_key) {
            if slot.hold == Hold::Pedal || (slot.hold == Hold::Finger && slot.note.id == note.id) {
                slot.hold = Hold::Released;
                act(Action::Release(slot.handle));
            }
        }

        let worth = |index: &usize| self.slots[*index].map(|slot| (slot.hold != Hold::Released, slot.handle));
        let index = (0..SLOTS).min_by_key(worth).unwrap_or(0);
        if let Some(stolen) = self.slots[index] {
            self.finish(stolen.handle);
            act(Action::Silence(stolen.handle));
        }
        self.started += 1;
        let slot = Slot {
            handle: Handle { serial: self.started, slot: index },
            note,
            hold: Hold::Finger,
            velocity: within(velocity, 0.0, 1.0),
            tuning_semitones: 0.0,
            gain: 1.0,
            pressure: 0.0,
        };
        self.slots[index] = Some(slot);
        act(Action::Start(slot.handle, self.describe(&slot)));
    }

    fn lift(&mut self, notes: NoteFilter, act: &mut impl FnMut(Action)) {
        self.matching(notes)
            .filter(|slot| slot.hold == Hold::Finger)
            .for_each(|slot| slot.hold = Hold::Pedal);
        self.release_unheld(act);
    }

    fn release_unheld(&mut self, act: &mut impl FnMut(Action)) {
        for slot in self.slots.iter_mut().flatten() {
            if slot.hold == Hold::Pedal && !self.channels[index_of(slot.note.channel)].is_sustaining() {
                slot.hold = Hold::Released;
                act(Action::Release(slot.handle));
            }
        }
    }

    fn silence(&mut self, notes: NoteFilter, act: &mut impl FnMut(Action)) {
        for index in 0..SLOTS {
            if let Some(slot) = self.slots[index].filter(|slot| notes.matches(slot.note)) {
                self.finish(slot.handle);
                act(Action::Silence(slot.handle));
            }
        }
    }

    fn matching(&mut self, notes: NoteFilter) -> impl Iterator<Item = &mut Slot> {
        self.slots.iter_mut().flatten().filter(move |slot| notes.matches(slot.note))
    }

    fn describe(&self, slot: &Slot) -> Playing {
        let channel = &self.channels[index_of(slot.note.channel)];
        Playing {
            key: slot.note.key.min(127),
            bend_semitones: channel.bend_semitones() + slot.tuning_semitones,
            velocity: slot.velocity,
            gain: channel.gain() * slot.gain,
            pressure: channel.pressure().max(slot.pressure),
            modulation: channel.modulation(),
        }
    }
}

fn index_of(channel: u8) -> usize {
    usize::from(channel % 16)
}
