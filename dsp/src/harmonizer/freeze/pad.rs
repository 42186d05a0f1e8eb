//! One voice's frozen sound, and the cross-fade between it and the live one.

use std::collections::VecDeque;

use super::oscillators::OscillatorBank;
use super::residual::Residual;
use super::{Freeze, fft_length};
use crate::blocks::delay::DelayLine;
use crate::blocks::mixer::MAX_CHUNK;
use crate::blocks::one_pole::OnePole;
use crate::blocks::ramp::Ramp;
use crate::blocks::random::Drift;
use crate::blocks::simd::vectorized;
use crate::blocks::units::samples_in;

/// Two periods of the lowest note, and too short for the singer's next note to be heard in it.
const CROSSFADE_SECONDS: f32 = 0.04;
/// A voice that has just entered or been released stays live until it has this much to analyse: five periods
/// of the lowest note.
const MIN_LIVE_SECONDS: f32 = 0.1;
/// The analysis looks for the pitch that the voice was given this long ago. The pitch is decided up to 17 ms
/// before the sound leaves the engine, and the rest keeps clear of a note that is just beginning.
const PITCH_DELAY_SECONDS: f32 = 0.035;
/// The pad starts at the voice's pitch, and settles on the note in about a quarter of a cycle of vibrato.
const SETTLING_SECONDS: f32 = 0.05;
/// The pitch wanders by 2 cents RMS, too little to sound out of tune, so that the waveform never repeats.
const DRIFT_RATIO: f32 = 0.003;
const DRIFT_HZ: f32 = 1.5;

pub(in crate::harmonizer) struct Pad {
    sample_rate: f32,
    /// From 0, the live sound, to 1, the pad.
    crossfade: Ramp,
    /// How long the voice has been wholly live.
    live_samples: usize,
    /// The pitch that the voice was given at each tick, newest first.
    pitches_hz: VecDeque<f32>,
    /// The pad's pitch.
    hz: f32,
    /// The factor on every partial's frequency.
    speed: f32,
    drift: Drift,
    oscillators: OscillatorBank,
    residual: Residual,
    /// The pad's sound from this tick to the next.
    output: [Vec<f32>; 2],
}

impl Pad {
    /// A pad that is ticked every `hop` samples.
    pub(in crate::harmonizer) fn new(sample_rate: f32, hop: usize, seed: u64) -> Self {
        Self {
            sample_rate,
            crossfade: Ramp::new(0.0, CROSSFADE_SECONDS, sample_rate),
            live_samples: 0,
            pitches_hz: vec![0.0; samples_in(PITCH_DELAY_SECONDS, sample_rate) / hop + 1].into(),
            hz: 0.0,
            speed: 1.0,
            drift: Drift::new(!seed),
            oscillators: OscillatorBank::new(hop),
            residual: Residual::new(fft_length(sample_rate), seed),
            output: [vec![0.0; hop], vec![0.0; hop]],
        }
    }

    pub(in crate::harmonizer) fn reset(&mut self) {
        self.crossfade.jump(0.0);
        self.live_samples = 0;
        self.drift.reset();
        self.residual.reset();
    }

    pub(in crate::harmonizer) fn is_heard(&self) -> bool {
        !self.crossfade.is_off()
    }

    /// Whether All Sound Off ends the pad in this tick.
    pub(in crate::harmonizer) fn must_stop(&self, freeze: &Freeze) -> bool {
        self.is_heard() && freeze.is_stopping
    }

    /// The semitones from the singer to the pad, while it is heard.
    pub(in crate::harmonizer) fn interval(&self, freeze: &Freeze) -> Option<f32> {
        self.is_heard().then(|| 12.0 * (self.hz / freeze.input_hz).log2())
    }

    /// Follows the switch, and makes the sound until the next tick. `history` is what the voice has played,
    /// at this `ratio` to the singer's pitch.
    pub(in crate::harmonizer) fn tick(&mut self, freeze: &mut Freeze, history: &[DelayLine; 2], ratio: f32) {
        let hz = self.pitches_hz.pop_back().unwrap_or_default();
        self.pitches_hz.push_front(ratio * freeze.input_hz);
        let is_ready = self.live_samples >= samples_in(MIN_LIVE_SECONDS, self.sample_rate);
        if !freeze.is_on {
            self.crossfade.aim(0.0);
        } else if is_ready && !std::mem::replace(&mut freeze.has_analyzed, true) {
            let (analyzer, live) = (&mut freeze.analyzer, self.live_samples);
            let model = vectorized!(freeze.cpu, simd => analyzer.analyze(simd, history, live, hz));
            self.oscillators.start(model.partials);
            self.residual.start(model.residual);
            (self.hz, self.speed) =
                (model.period.map_or(hz, |period| self.sample_rate / period), model.speed);
            self.crossfade.aim(1.0);
        }

        let hop = self.output[0].len();
        if self.crossfade.is_off() {
            self.live_samples = self.live_samples.saturating_add(hop);
            return;
        }
        let seconds = hop as f32 / self.sample_rate;
        let wanted = 1.0 + DRIFT_RATIO * self.drift.advance(seconds * DRIFT_HZ);
        (self.speed, self.live_samples) =
            (OnePole::new(seconds, SETTLING_SECONDS).step(self.speed, wanted), 0);
        vectorized!(freeze.cpu, simd => {
            self.oscillators.render(simd, self.speed, &mut self.output);
            self.residual.add(simd, &mut freeze.residual_fft, &mut self.output);
        });
    }

    /// Cross-fades a chunk of the live sound, which starts `since_tick` samples after a tick, with the pad.
    #[inline(always)]
    pub(in crate::harmonizer) fn process(&mut self, channels: &mut [&mut [f32]; 2], since_tick: usize) {
        if self.crossfade.is_off() {
            return;
        }
        let mut shares = [0.0; MAX_CHUNK];
        self.crossfade.fill(&mut shares[..channels[0].len()]);
        // Smoothstep: the corners of a straight ramp would spread each partial over the spectrum.
        let shares = shares.map(|share| share * share * (3.0 - 2.0 * share));
        for (channel, pad) in channels.iter_mut().zip(&self.output) {
            for ((sample, pad), share) in channel.iter_mut().zip(&pad[since_tick..]).zip(&shares) {
                *sample = *sample * (1.0 - share) + pad * share;
            }
        }
    }
}
