//! The Choir instrument.
//!
//! ```text
//! events → roster → parts → singers → rows of eight → throats: glottis → tract → chain
//!          └──────── once a tick ─────────────────┘   └───────── every sample ───────┘
//! ```

mod blend;
mod glottis;
mod just;
mod part;
mod person;
mod phasors;
mod roster;
mod row;
mod singer;
mod stage;
mod style;
mod throats;
mod tract;
mod undertones;

use stage::Stage;
use throats::Throats;

use super::chain::Chain;
use super::clock::Clock;
use super::{Readout, Settings};
use crate::blocks::mixer::Mixer;
use crate::blocks::units::{samples_in, supported_rate};
use crate::{Blend, Event, Note, Processor};

const ALL_SOUND_OFF: u8 = 120;

/// After All Sound Off the room is cut off for this many ticks, until the choked singers have left it.
const HUSH_TICKS: u8 = 4;

/// The instrument: up to sixteen singers on each note.
///
/// ```
/// use descant_dsp::choir::{Choir, Settings};
/// use descant_dsp::{Event, Note, Processor};
///
/// let mut settings = Settings::default();
/// settings.chain.vowel = 3.0; // O
/// let mut choir = Choir::new(48_000.0, &settings);
/// for key in [48, 55, 64, 72] {
///     choir.handle(Event::NoteOn(Note::on_key(key), 0.8));
/// }
/// let (mut left, mut right) = (vec![0.0; 24_000], vec![0.0; 24_000]);
/// choir.process(&mut left, &mut right);
///
/// assert!(left.iter().any(|sample| sample.abs() > 0.1));
/// let singing = choir.readout().singers().iter().filter(|singer| singer.level > 0.0).count();
/// assert_eq!(singing, 4 * usize::from(settings.singers));
/// ```
pub struct Choir {
    clock: Clock,
    stage: Stage,
    chain: Chain<Throats>,
    mixer: Mixer,
    hush_ticks: u8,
}

impl Processor for Choir {
    type Settings = Settings;
    type Readout = Readout;

    fn new(sample_rate: f32, settings: &Settings) -> Self {
        let clock = Clock::new(supported_rate(sample_rate));
        let mut choir = Self {
            stage: Stage::new(settings, &clock),
            chain: Chain::new(&clock),
            mixer: Mixer::new(clock.sample_rate(), 0),
            hush_ticks: 0,
            clock,
        };
        choir.set(settings);
        choir.reset();
        choir
    }

    fn set(&mut self, settings: &Settings) {
        self.stage.set(settings, &self.clock);
        self.chain.set(&settings.chain);
        self.mixer.set(&Blend { output_db: settings.output_db, ..Blend::WET }, 0);
    }

    fn handle(&mut self, event: Event) {
        self.stage.handle(event);
        if matches!(event, Event::Controller { number: ALL_SOUND_OFF, .. }) && !self.stage.has_notes() {
            self.hush_ticks = HUSH_TICKS;
        }
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.mixer.process(left, right, |left, right| {
            for stretch in self.clock.advance(left.len()) {
                if stretch.starts_on_tick() && self.hush_ticks > 0 {
                    self.hush_ticks -= 1;
                    self.chain.silence();
                }
                let score = self.stage.conduct(&stretch, &self.clock);
                let outputs = [&mut left[stretch.range.clone()], &mut right[stretch.range.clone()]];
                self.chain.render(&score, &stretch, outputs);
            }
        });
    }

    fn reset(&mut self) {
        self.clock.reset();
        self.stage.reset();
        self.chain.reset();
        self.mixer.reset();
        self.hush_ticks = 0;
    }

    fn latency(&self) -> usize {
        self.chain.latency()
    }

    fn tail(&self) -> Option<usize> {
        Some(samples_in(self.stage.longest_release_seconds(), self.clock.sample_rate()) + self.chain.tail())
    }

    fn readout(&self) -> Readout {
        self.stage.readout()
    }

    fn take_ended_note(&mut self) -> Option<Note> {
        self.stage.take_ended_note()
    }
}
