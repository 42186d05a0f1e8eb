//! Who sings which note.
//!
//! When singers run short, the quietest of those who are dying away give up their seats first. After that
//! every held note makes do with fewer, who sing louder. No held note is ever dropped.

use super::just;
use super::part::{Part, Tally};
use super::phasors::Phasors;
use super::singer::{SEAT_CHANGE_SECONDS, Singer};
use super::style::Style;
use crate::blocks::keyboard::{Action, Handle, Keyboard};
use crate::choir::{SEATS, Tuning};
use crate::{Event, Note};

/// The singers that held notes share.
const POOL: usize = 128;

/// Seats that are kept free, so that a new chord need not wait for others to fade.
const SPARE_SEATS: usize = 32;

/// As many notes as the keyboard holds.
pub(super) const PARTS: usize = 128;

/// As fast as a voice can be stopped without a click.
pub(super) const CHOKE_SECONDS: f32 = 0.005;

pub(super) struct Roster {
    keyboard: Keyboard,
    parts: Box<[Option<Part>]>,
    /// Filled from the front, so that whole rows at the back stay idle.
    pub seats: Box<[Option<Singer>]>,
    /// Whether a note has started or stopped since the last casting.
    has_news: bool,
    recruited: u64,
}

impl Roster {
    pub(super) fn new() -> Self {
        let (parts, seats) = (vec![None; PARTS].into(), vec![None; SEATS].into());
        Self { keyboard: Keyboard::new(), parts, seats, has_news: false, recruited: 0 }
    }

    pub(super) fn reset(&mut self) {
        self.keyboard.reset();
        self.parts.fill(None);
        self.seats.fill(None);
        (self.has_news, self.recruited) = (false, 0);
    }

    pub(super) fn handle(&mut self, event: Event) {
        let Self { keyboard, parts, seats, has_news, .. } = self;
        keyboard.handle(event, |action| {
            *has_news = true;
            match action {
                Action::Start(handle, playing) => {
                    if let Some(free) = parts.iter_mut().find(|part| part.is_none()) {
                        *free = Some(Part::new(handle, playing));
                    }
                }
                Action::Release(handle) => {
                    let Some((index, part)) = find(parts, handle) else { return };
                    part.is_held = false;
                    singers_of(seats, index).for_each(Singer::release);
                }
                Action::Silence(handle) => {
                    let Some((index, _)) = find(parts, handle) else { return };
                    parts[index] = None;
                    for singer in singers_of(seats, index) {
                        singer.part = None;
                        singer.dismiss(CHOKE_SECONDS);
                    }
                }
            }
        });
    }

    pub(super) fn take_ended_note(&mut self) -> Option<Note> {
        self.keyboard.take_ended()
    }

    /// Asks for the chord to be tuned again.
    pub(super) fn retune(&mut self) {
        self.has_news = true;
    }

    pub(super) fn has_news(&self) -> bool {
        self.has_news
    }

    pub(super) fn newest_part(&self) -> Option<&Part> {
        self.parts.iter().flatten().max_by_key(|part| part.handle)
    }

    /// Frees the seats of singers who are done, ends notes that have none, and moves the others' aims on.
    /// `heard` gives the sound of a seat.
    pub(super) fn tick(&mut self, style: &Style, heard: impl Fn(usize) -> Phasors) {
        for part in self.parts.iter_mut().flatten() {
            (part.seated, part.staying, part.tally) = (0, 0, Tally::default());
        }
        for (number, seat) in self.seats.iter_mut().enumerate() {
            seat.take_if(|singer| singer.is_done());
            if let Some(singer) = seat
                && let Some(part) = singer.part.and_then(|index| self.parts[index].as_mut())
            {
                part.seated += 1;
                part.staying += usize::from(singer.is_staying());
                singer.count_into(&mut part.tally);
                singer.heard = heard(number);
                part.tally.blend.add(&singer.heard);
            }
        }
        for slot in &mut self.parts {
            if let Some(ended) = slot.take_if(|part| !part.is_held && part.seated == 0) {
                self.keyboard.finish(ended.handle);
            }
            if let Some(part) = slot {
                part.playing = self.keyboard.playing(part.handle).unwrap_or(part.playing);
                part.follow(style);
            }
        }
        for singer in self.seats.iter_mut().flatten() {
            if let Some(part) = singer.part.and_then(|index| self.parts[index].as_ref()) {
                singer.aim = part.aim;

                singer.lean_cents = part.advice.cents_for(&singer.heard);
            }
        }
    }

    /// Gives every held note its share of the singers, and calls `admit` with each who takes a seat.
    pub(super) fn cast(&mut self, style: &Style, mut admit: impl FnMut(usize, &mut Singer)) {
        if std::mem::take(&mut self.has_news) {
            self.tune_chord(style.tuning);
        }
        let held = self.parts.iter().flatten().filter(|part| part.is_held).count();
        let share = style.singers.min(POOL / held.max(1));
        for index in 0..PARTS {
            match &self.parts[index] {
                Some(part) if part.is_held && part.staying < share => {
                    self.recruit(index, share, style, &mut admit)
                }
                Some(part) if part.is_held && part.staying > share => singers_of(&mut self.seats, index)
                    .filter(|singer| singer.rank >= share)
                    .for_each(|singer| singer.dismiss(SEAT_CHANGE_SECONDS)),
                _ => {}
            }
        }
        self.make_room();
    }

    fn tune_chord(&mut self, tuning: Tuning) {
        let offsets = match tuning {
            Tuning::Equal => [0.0; 12],
            Tuning::Just => just::offsets(self.keyboard.held().map(|(_, playing)| playing.key)),
        };
        for part in self.parts.iter_mut().flatten().filter(|part| part.is_held) {
            part.pure_offset = offsets[usize::from(part.playing.key % 12)];
        }
    }

    fn recruit(
        &mut self,
        index: usize,
        share: usize,
        style: &Style,
        admit: &mut impl FnMut(usize, &mut Singer),
    ) {
        let Some(part) = &mut self.parts[index] else { return };
        let attack = singers_of(&mut self.seats, index).map(|singer| singer.attack()).fold(0.0, f32::max);
        let mut recruits = [None; 16];
        let free_seats = self.seats.iter_mut().enumerate().filter(|(_, seat)| seat.is_none());
        for (rank, (number, seat)) in (part.staying..share).zip(free_seats) {
            self.recruited += 1;
            let singer = seat.insert(Singer::new(
                index,
                rank,
                part.playing.key,
                part.has_begun,
                style,
                self.recruited,
            ));
            singer.catch_up(attack);
            singer.count_into(&mut part.tally);
            (part.staying, recruits[rank]) = (rank + 1, Some(number));
        }
        if !part.has_begun {
            part.playing = self.keyboard.playing(part.handle).unwrap_or(part.playing);
            part.follow(style);
            part.has_begun = part.staying > 0;
        }
        for number in recruits.into_iter().flatten() {
            if let Some(singer) = &mut self.seats[number] {
                singer.aim = part.aim;
                admit(number, singer);
            }
        }
    }

    fn make_room(&mut self) {
        let staying = self.seats.iter().flatten().filter(|singer| singer.is_staying()).count();
        for _ in SEATS - SPARE_SEATS..staying {
            let dying =
                self.seats.iter_mut().flatten().filter(|singer| singer.is_staying() && singer.is_released());
            let loudness = |singer: &Singer| singer.shown.level * singer.aim.gain;
            if let Some(quietest) = dying.min_by(|a, b| loudness(a).total_cmp(&loudness(b))) {
                quietest.dismiss(SEAT_CHANGE_SECONDS);
            }
        }
    }
}

fn find(parts: &mut [Option<Part>], handle: Handle) -> Option<(usize, &mut Part)> {
    let mut occupied = parts.iter_mut().enumerate().filter_map(|(index, part)| Some((index, part.as_mut()?)));
    occupied.find(|(_, part)| part.handle == handle)
}

fn singers_of(seats: &mut [Option<Singer>], part: usize) -> impl Iterator<Item = &mut Singer> {
    seats.iter_mut().flatten().filter(move |singer| singer.part == Some(part))
}
