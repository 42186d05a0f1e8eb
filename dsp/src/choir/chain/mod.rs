//! What the instrument and the effect share: the oversampled chain, and the room after it.
//!
//! There is one [`Path`] for each factor, and all have the same latency. To change factor, the new path runs
//! unheard until its filters ring as the old one's do, and the two are then cross-faded.

mod analyser;
mod enhancer;
mod growl;
mod path;

use enhancer::Enhancer;
use path::Path;
pub(super) use path::{Padding, Rate, Voice};

use super::clock::{Clock, Stretch};
use super::{ChainSettings, Oversampling};
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::oversampler::Factor;
use crate::blocks::room::Room;
use crate::blocks::units::samples_in;

const FACTORS: [Factor; 4] = [Factor::X1, Factor::X2, Factor::X4, Factor::X8];

/// Six time constants of the narrowest formant.
const WARM_UP_SECONDS: f32 = 0.05;
const CROSS_FADE_SECONDS: f32 = 0.02;

/// Long enough for the narrowest resonator and the rectifier's low cut to fall by 100 dB.
const RINGING_SECONDS: f32 = 0.2;

/// A path that is taking over.
#[derive(Clone, Copy, Debug)]
struct Handover {
    to: usize,
    frames_done: usize,
}

pub(super) struct Chain<V> {
    sample_rate: f32,
    paths: Box<[Path<V>]>,
    heard: usize,
    wanted: usize,
    handover: Option<Handover>,
    enhancer: Enhancer,
    room: Room,
}

impl<V: Voice> Chain<V> {
    /// Call `set`, then `reset`.
    pub(super) fn new(clock: &Clock) -> Self {
        let sample_rate = clock.sample_rate();
        Self {
            sample_rate,
            paths: FACTORS.map(|factor| Path::new(Rate { host: sample_rate, factor })).into(),
            heard: 0,
            wanted: 0,
            handover: None,
            enhancer: Enhancer::new(clock),
            room: Room::new(sample_rate),
        }
    }

    pub(super) fn set(&mut self, settings: &ChainSettings) {
        self.wanted = match settings.oversampling {
            Oversampling::X1 => 0,
            Oversampling::X2 => 1,
            Oversampling::X4 => 2,
            Oversampling::X8 => 3,
        };
        self.paths.iter_mut().for_each(|path| path.set(settings));
        self.enhancer.set(settings.enhance);
        self.room.set(settings.room, settings.room_size);
    }

    pub(super) fn reset(&mut self) {
        (self.heard, self.handover) = (self.wanted, None);
        self.paths[self.heard].reset();
        self.enhancer.reset();
        self.room.reset();
    }

    /// Cuts off the room's tail.
    pub(super) fn silence(&mut self) {
        self.room.silence();
    }

    /// From the voice's fast signal to the output, in samples at the host's rate.
    pub(super) fn latency(&self) -> usize {
        self.paths[0].latency()
    }

    pub(super) fn tail(&self) -> usize {
        self.latency() + samples_in(RINGING_SECONDS, self.sample_rate) + self.room.tail()
    }

    /// Overwrites a stretch of two channels with what the voice makes of a score.
    pub(super) fn render(&mut self, score: &V::Score<'_>, stretch: &Stretch, [left, right]: [&mut [f32]; 2]) {
        if stretch.starts_on_tick() {
            self.choose_path();
            self.enhancer.tick();
        }
        let heard = &mut self.paths[self.heard];
        self.enhancer.listen(heard.sing(score, stretch), stretch.frames());
        heard.finish(self.enhancer.lift(), stretch, [left, right]);
        self.hand_over(score, stretch, [left, right]);
        self.room.process(left, right);
    }

    fn choose_path(&mut self) {
        let length = samples_in(WARM_UP_SECONDS + CROSS_FADE_SECONDS, self.sample_rate);
        if let Some(done) = self.handover.take_if(|handover| handover.frames_done >= length) {
            self.heard = done.to;
        }
        if self.handover.is_none() && self.wanted != self.heard {
            self.paths[self.wanted].reset();
            self.handover = Some(Handover { to: self.wanted, frames_done: 0 });
        }
    }

    fn hand_over(&mut self, score: &V::Score<'_>, stretch: &Stretch, outputs: [&mut [f32]; 2]) {
        let Some(Handover { to, frames_done }) = &mut self.handover else { return };
        let mut incoming = [[0.0; MAX_CHUNK]; 2];
        let path = &mut self.paths[*to];
        path.sing(score, stretch);
        path.finish(
            self.enhancer.lift(),
            stretch,
            incoming.each_mut().map(|side| &mut side[..stretch.frames()]),
        );
        for (output, incoming) in outputs.into_iter().zip(&incoming) {
            for (frame, (old, new)) in (*frames_done..).zip(output.iter_mut().zip(incoming)) {
                let share = (frame as f32 / self.sample_rate - WARM_UP_SECONDS) / CROSS_FADE_SECONDS;
                *old += (new - *old) * share.clamp(0.0, 1.0);
            }
        }
        *frames_done += stretch.frames();
    }
}
