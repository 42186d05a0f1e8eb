//! Voice allocation and stealing.
//!
//! When slots run short, the quietest released singers are stolen first. After that every held note gets fewer
//! singers, who sing louder. No held note is dropped.

use super::just;
use super::params::Params;
use super::part::{Part, PartSums};
use super::phasors::Phasors;
use super::singer::{STEAL_SECONDS, SingerState};
use crate::blocks::keyboard::{Action, Handle, Keyboard};
use crate::choir::{MAX_SINGERS, Tuning};
use crate::{Event, Note};

/// The singers that held notes share.
const POOL: usize = 128;

/// Slots that are kept free, so that a new chord need not wait for others to fade.
const SPARE_SLOTS: usize = 32;

/// As many notes as the keyboard holds.
pub(super) const PARTS: usize = 128;

/// As fast as a voice can be stopped without a click.
pub(super) const CHOKE_SECONDS: f32 = 0.005;

pub(super) struct VoiceAllocator {
    keyboard: Keyboard,
    parts: Box<[Option<Part>]>,
    /// Filled from the front, so that whole groups at the back stay idle.
    pub slots: Box<[Option<SingerState>]>,
    /// Whether a note has started or stopped since the last allocation.
    has_changed: bool,
    singers_started: u64,
}

impl VoiceAllocator {
    pub(super) fn new() -> Self {
        let (parts, slots) = (vec![None; PARTS].into(), vec![None; MAX_SINGERS].into());
        Self { keyboard: Keyboard::new(), parts, slots, has_changed: false, singers_started: 0 }
    }

    pub(super) fn reset(&mut self) {
        self.keyboard.reset();
        self.parts.fill(None);
        self.slots.fill(None);
        (self.has_changed, self.singers_started) = (false, 0);
    }

    pub(super) fn handle(&mut self, event: Event) {
        let Self { keyboard, parts, slots, has_changed, .. } = self;
        keyboard.handle(event, |action| {
            *has_changed = true;
            match action {
                Action::Start(handle, playing) => {
                    if let Some(free) = parts.iter_mut().find(|part| part.is_none()) {
                        *free = Some(Part::new(handle, playing));
                    }
                }
                Action::Release(handle) => {
                    let Some((index, part)) = find(parts, handle) else { return };
                    part.is_held = false;
                    singers_of(slots, index).for_each(SingerState::release);
                }
                Action::Silence(handle) => {
                    let Some((index, _)) = find(parts, handle) else { return };
                    parts[index] = None;
                    for singer in singers_of(slots, index) {
                        singer.part = None;
                        singer.fade_out(CHOKE_SECONDS);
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
        self.has_changed = true;
    }

    pub(super) fn has_changed(&self) -> bool {
        self.has_changed
    }

    pub(super) fn newest_part(&self) -> Option<&Part> {
        self.parts.iter().flatten().max_by_key(|part| part.handle)
    }

    /// Frees the slots of finished singers, ends notes that have none, and updates the others' targets.
    /// `partials` gives the low partials of a slot.
    pub(super) fn tick(&mut self, params: &Params, partials: impl Fn(usize) -> Phasors) {
        for part in self.parts.iter_mut().flatten() {
            (part.allocated, part.staying, part.sums) = (0, 0, PartSums::default());
        }
        for (number, slot) in self.slots.iter_mut().enumerate() {
            slot.take_if(|singer| singer.is_done());
            if let Some(singer) = slot
                && let Some(part) = singer.part.and_then(|index| self.parts[index].as_mut())
            {
                part.allocated += 1;
                part.staying += usize::from(singer.is_staying());
                singer.add_to(&mut part.sums);
                singer.partials = partials(number);
                part.sums.partial_sum.add(&singer.partials);
            }
        }
        for entry in &mut self.parts {
            if let Some(ended) = entry.take_if(|part| !part.is_held && part.allocated == 0) {
                self.keyboard.finish(ended.handle);
            }
            if let Some(part) = entry {
                part.playing = self.keyboard.playing(part.handle).unwrap_or(part.playing);
                part.follow(params);
            }
        }
        for singer in self.slots.iter_mut().flatten() {
            if let Some(part) = singer.part.and_then(|index| self.parts[index].as_ref()) {
                singer.target = part.target;
                singer.steering_cents = part.gradient.cents_for(&singer.partials);
            }
        }
    }

    /// Gives every held note its share of the singers, and calls `start` with each new one.
    pub(super) fn allocate(&mut self, params: &Params, mut start: impl FnMut(usize, &mut SingerState)) {
        if std::mem::take(&mut self.has_changed) {
            self.tune_chord(params.tuning);
        }
        let held = self.parts.iter().flatten().filter(|part| part.is_held).count();
        let share = params.singers.min(POOL / held.max(1));
        for index in 0..PARTS {
            match &self.parts[index] {
                Some(part) if part.is_held && part.staying < share => {
                    self.add_singers(index, share, params, &mut start)
                }
                Some(part) if part.is_held && part.staying > share => singers_of(&mut self.slots, index)
                    .filter(|singer| singer.rank >= share)
                    .for_each(|singer| singer.fade_out(STEAL_SECONDS)),
                _ => {}
            }
        }
        self.steal();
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

    fn add_singers(
        &mut self,
        index: usize,
        share: usize,
        params: &Params,
        start: &mut impl FnMut(usize, &mut SingerState),
    ) {
        let Some(part) = &mut self.parts[index] else { return };
        let attack = singers_of(&mut self.slots, index).map(|singer| singer.attack()).fold(0.0, f32::max);
        let mut added = [None; 16];
        let free_slots = self.slots.iter_mut().enumerate().filter(|(_, slot)| slot.is_none());
        for (rank, (number, slot)) in (part.staying..share).zip(free_slots) {
            self.singers_started += 1;
            let singer = slot.insert(SingerState::new(
                index,
                rank,
                part.playing.key,
                part.has_begun,
                params,
                self.singers_started,
            ));
            singer.catch_up(attack);
            singer.add_to(&mut part.sums);
            (part.staying, added[rank]) = (rank + 1, Some(number));
        }
        if !part.has_begun {
            part.playing = self.keyboard.playing(part.handle).unwrap_or(part.playing);
            part.follow(params);
            part.has_begun = part.staying > 0;
        }
        for number in added.into_iter().flatten() {
            if let Some(singer) = &mut self.slots[number] {
                singer.target = part.target;
                start(number, singer);
            }
        }
    }

    fn steal(&mut self) {
        let staying = self.slots.iter().flatten().filter(|singer| singer.is_staying()).count();
        for _ in MAX_SINGERS - SPARE_SLOTS..staying {
            let dying =
                self.slots.iter_mut().flatten().filter(|singer| singer.is_staying() && singer.is_released());
            let loudness = |singer: &SingerState| singer.readout.level * singer.target.gain;
            if let Some(quietest) = dying.min_by(|a, b| loudness(a).total_cmp(&loudness(b))) {
                quietest.fade_out(STEAL_SECONDS);
            }
        }
    }
}

fn find(parts: &mut [Option<Part>], handle: Handle) -> Option<(usize, &mut Part)> {
    let mut occupied = parts.iter_mut().enumerate().filter_map(|(index, part)| Some((index, part.as_mut()?)));
    occupied.find(|(_, part)| part.handle == handle)
}

fn singers_of(slots: &mut [Option<SingerState>], part: usize) -> impl Iterator<Item = &mut SingerState> {
    slots.iter_mut().flatten().filter(move |singer| singer.part == Some(part))
}
