//! One note, as the section that sings it understands it.

use super::blend::{Advice, Blend};
use super::style::{Style, eased};
use crate::blocks::keyboard::{Handle, Playing};
use crate::blocks::units::{db_to_gain, key_to_hz, within};
use crate::choir::vowel::register;

/// The velocity that leaves Effort as it is set, and gives a note the level below.
const PLAIN_VELOCITY: f32 = 0.8;
/// Leaves room for eight loud notes.
const PLAIN_LEVEL_DB: f32 = -24.0;

/// How far each control moves the effort, over its whole range. The mod wheel is neutral halfway.
const EFFORT_PER_VELOCITY: f32 = 0.5;
const EFFORT_PER_MODULATION: f32 = 0.7;
const EFFORT_PER_PRESSURE: f32 = 0.4;

const DB_PER_VELOCITY: f32 = 20.0;
const DB_PER_EFFORT: f32 = 10.0;

/// Singers find a pure interval more slowly than they follow a control.
const SETTLING_SLOWNESS: f32 = 5.0;

/// Far under any voice, and still over zero after the deepest bend.
const LOWEST_HZ: f32 = 8.0;

/// What all the singers of a note aim for.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Aim {
    /// Fractional, with bend and tuning.
    pub key: f32,
    pub pitch_hz: f32,
    pub effort: f32,
    /// Each singer's amplitude.
    pub gain: f32,
    /// See [`register`].
    pub register: f32,
    /// The means of the singers' own intonations and places. Each takes them off, so that the section as a
    /// whole is in tune and on its mark, however few they are.
    pub mean_intonation: f32,
    pub mean_place: f32,
    /// 0 for a soloist, and near 1 for a large section.
    pub crowd: f32,
}

/// What a part's singers add up to, each counted by their presence.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub power: f32,
    pub intonation: f32,
    pub place: f32,
    pub blend: Blend,
}

#[derive(Clone, Debug)]
pub(super) struct Part {
    pub handle: Handle,
    pub playing: Playing,
    pub is_held: bool,
    /// Whether it has had any singers yet.
    pub has_begun: bool,
    /// The seats that it has, and how many of their singers have not been dismissed.
    pub seated: usize,
    pub staying: usize,
    /// Where just intonation wants the note, in semitones from its key.
    pub pure_offset: f32,
    pub tally: Tally,
    pub aim: Aim,
    pub advice: Advice,
    offset: f32,
    bend_semitones: f32,
    level: f32,
}

impl Part {
    pub(super) fn new(handle: Handle, playing: Playing) -> Self {
        Self {
            handle,
            playing,
            is_held: true,
            has_begun: false,
            seated: 0,
            staying: 0,
            pure_offset: 0.0,
            tally: Tally::default(),
            aim: Aim::default(),
            advice: Advice::default(),
            offset: 0.0,
            bend_semitones: 0.0,
            level: 0.0,
        }
    }

    /// Moves the aim on by a tick. A note that has not begun goes straight to it.
    pub(super) fn follow(&mut self, style: &Style) {
        let (easing, settling) =
            if self.has_begun { (style.easing, style.easing / SETTLING_SLOWNESS) } else { (1.0, 1.0) };
        let Playing { key, bend_semitones, velocity, gain, pressure, modulation } = self.playing;
        let push = EFFORT_PER_VELOCITY * (velocity - PLAIN_VELOCITY)
            + EFFORT_PER_MODULATION * modulation.map_or(0.0, |wheel| wheel - 0.5)
            + EFFORT_PER_PRESSURE * pressure;
        let effort = within(style.effort + push, 0.0, 1.0);
        let level_db =
            PLAIN_LEVEL_DB + DB_PER_VELOCITY * (velocity - PLAIN_VELOCITY) + DB_PER_EFFORT * (effort - 0.5);

        self.offset = eased(self.offset, self.pure_offset, settling);
        self.bend_semitones = eased(self.bend_semitones, bend_semitones, easing);
        let aim = &mut self.aim;
        aim.key = f32::from(key) + self.bend_semitones + self.offset;
        let pitch_hz = key_to_hz(aim.key, style.reference_hz);
        aim.pitch_hz = within(pitch_hz, LOWEST_HZ, style.top_hz);
        aim.effort = eased(aim.effort, effort, easing);
        aim.register = eased(aim.register, register(style.section, aim.key), easing);
        let level = if pitch_hz < style.top_hz { gain * db_to_gain(level_db) } else { 0.0 };
        self.level = eased(self.level, level, easing);

        // A released note keeps the balance it had, or the last singer would swell as the others stop.
        if self.is_held && self.tally.power > 0.0 {
            aim.crowd = 1.0 - 1.0 / self.tally.power.max(1.0);
            aim.mean_intonation = self.tally.intonation / self.tally.power;
            aim.mean_place = self.tally.place / self.tally.power;
        }
        aim.gain = self.level * (1.0 - aim.crowd).sqrt();
        self.advice = self.tally.blend.advice(aim.pitch_hz * style.tick_seconds, aim.crowd);
    }
}
