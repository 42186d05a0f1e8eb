//! The shifted sound: the stages in their order, and the change from one Hilbert transform to another.

use super::analyser::Analyser;
use super::anti_fold::AntiFold;
use super::carrier::Carrier;
use super::feedback::Feedback;
use super::motion::Motion;
use super::song::Song;
use super::{GLIDE_SECONDS, Hilbert, Readout, Settings};
use crate::Transport;
use crate::blocks::hilbert::{AllpassPair, LinearPair, Parts};
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::ramp::Ramp;

/// A tail lasts until the sound has fallen by this many nepers, which is 96 dB.
const TAIL_NEPERS: f32 = 11.0;

pub(super) struct WetPath {
    settings: Settings,
    song: Song,
    analyser: Analyser,
    motion: Motion,
    carrier: Carrier,
    anti_fold: AntiFold,
    feedback: Feedback,
    signal: [Parts; 2],
    /// The transform that is running. It gives way to that of the settings once `presence` has fallen.
    hilbert: Hilbert,
    /// Fades the old transform's output out, and then the new one's input in.
    presence: Ramp,
    /// No sample has passed since the last reset.
    is_fresh: bool,
}

impl WetPath {
    /// Call `set`, then `reset`.
    pub(super) fn new(sample_rate: f32) -> Self {
        let (precise, linear) = (AllpassPair::precise(sample_rate), LinearPair::new(sample_rate));
        Self {
            settings: Settings::default(),
            song: Song::new(sample_rate),
            analyser: Analyser::new(sample_rate, precise.clone(), linear.clone()),
            motion: Motion::new(sample_rate),
            carrier: Carrier::new(sample_rate),
            anti_fold: AntiFold::new(sample_rate, precise, linear),
            feedback: Feedback::new(sample_rate),
            signal: [Parts::SILENT; 2],
            hilbert: Hilbert::Precise,
            presence: Ramp::new(1.0, GLIDE_SECONDS, sample_rate),
            is_fresh: true,
        }
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.follow_song();
        self.motion.set(settings);
        self.carrier.set(settings);
        self.anti_fold.set(settings);
        self.feedback.set(settings);
        if settings.hilbert != self.hilbert {
            self.presence.aim(0.0);
        }
    }

    pub(super) fn set_transport(&mut self, transport: Transport) {
        self.song.set(transport);
        self.follow_song();
        // A host says where the song is only after a reset, and nothing should glide there.
        if self.is_fresh {
            self.motion.settle();
            self.feedback.settle();
        }
    }

    fn follow_song(&mut self) {
        // The carrier meets the input after the analyser's latency, so the song is as late for it.
        self.motion.follow(&self.settings, &self.song, self.analyser.latency(self.settings.hilbert));
        self.feedback.follow(&self.settings, &self.song);
    }

    pub(super) fn reset(&mut self) {
        self.song.reset();
        self.motion.reset();
        self.follow_song();
        self.motion.settle();
        self.carrier.reset();
        self.start_transform();
        self.presence.settle();
        self.is_fresh = true;
    }

    /// Starts the settings' transform from silence.
    fn start_transform(&mut self) {
        self.hilbert = self.settings.hilbert;
        self.analyser.reset();
        self.anti_fold.reset();
        self.feedback.reset();
        self.presence.aim(1.0);
    }

    pub(super) fn latency_with(&self, hilbert: Hilbert) -> usize {
        // Anti-Fold has the same filter as the analyser, and its delay stays when it is off.
        2 * self.analyser.latency(hilbert)
    }

    pub(super) fn latency(&self) -> usize {
        self.latency_with(self.settings.hilbert)
    }

    pub(super) fn tail(&self) -> Option<usize> {
        let echoes = self.feedback.decay_samples(TAIL_NEPERS)?;
        Some(2 * self.latency() + (TAIL_NEPERS * self.analyser.time_constant() + echoes) as usize)
    }

    pub(super) fn readout(&self) -> Readout {
        Readout { shift_hz: self.carrier.spread(self.motion.latest_hz()) }
    }

    /// Processes up to [`MAX_CHUNK`] samples in place, in pieces that are no longer than the loop's delay.
    pub(super) fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.is_fresh = false;
        self.song.advance(left.len());
        let mut done = 0;
        while done < left.len() {
            if self.presence.is_off() {
                self.start_transform();
            }
            let fade = self.presence.steps_to_go();
            let end = left.len().min(done + self.feedback.longest_piece().min(fade.unwrap_or(MAX_CHUNK)));
            let mut piece = [&mut left[done..end], &mut right[done..end]];
            match fade {
                None => self.render(&mut piece),
                Some(_) if self.presence.target() == 0.0 => {
                    self.render(&mut piece);
                    self.fade(&mut piece);
                }
                Some(_) => {
                    self.fade(&mut piece);
                    self.render(&mut piece);
                }
            }
            done = end;
        }
    }

    fn render(&mut self, audio: &mut [&mut [f32]; 2]) {
        let returned = self.feedback.read(audio[0].len());
        self.analyser.process(self.hilbert, audio, returned, &mut self.signal);
        let shift_hz = self.motion.advance(audio);
        self.carrier.modulate(&mut self.signal, shift_hz);
        self.anti_fold.without_latency(&self.signal, audio);
        self.feedback.write(audio);
        if self.hilbert == Hilbert::Linear {
            self.anti_fold.in_linear_phase(&self.signal, audio);
        }
    }

    fn fade(&mut self, [left, right]: &mut [&mut [f32]; 2]) {
        for (left, right) in left.iter_mut().zip(right.iter_mut()) {
            let gain = self.presence.advance(1);
            (*left, *right) = (*left * gain, *right * gain);
        }
    }
}
