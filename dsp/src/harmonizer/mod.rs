//! A four-voice harmonizer.

mod scale;
mod score;
mod settings;
mod studio;

pub use scale::Scale;
pub use settings::{Engine, Harmony, Readout, Settings, VOICES, Voice};

use crate::Processor;
use crate::blocks::mixer::{MAX_CHUNK, Mixer};
use crate::blocks::units::semitones_to_ratio;
use score::{Part, Score, VoiceChunks};
use studio::Studio;

/// The harmonizer.
pub struct Harmonizer {
    mixer: Mixer,
    settings: Settings,
    studio: Studio,
    voices: VoiceChunks,
}

impl Processor for Harmonizer {
    type Settings = Settings;
    type Readout = Readout;

    fn new(sample_rate: f32, settings: &Settings) -> Self {
        let studio = Studio::new(sample_rate);
        let mut processor = Self {
            mixer: Mixer::new(sample_rate, studio.latency()),
            settings: *settings,
            studio,
            voices: [[[0.0; MAX_CHUNK]; 2]; VOICES],
        };
        processor.set(settings);
        processor.reset();
        processor
    }

    fn set(&mut self, settings: &Settings) {
        self.mixer.set(&settings.blend, self.latency());
        self.settings = *settings;
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.mixer.process(left, right, |left, right| {
            let part = |voice: Voice| {
                voice.on.then(|| Part {
                    ratio: semitones_to_ratio(voice.pitch_semitones),
                    formant_ratio: semitones_to_ratio(voice.formant_semitones),
                })
            };
            let Settings { phase_locking, formant_preserve, .. } = self.settings;
            let score = Score { parts: self.settings.voices.map(part), phase_locking, formant_preserve };
            self.studio.render([left, right], &score, &mut self.voices);
            for (channel, output) in [left, right].into_iter().enumerate() {
                output.fill(0.0);
                for (voice, _) in self.voices.iter().zip(score.parts).filter(|(_, part)| part.is_some()) {
                    output.iter_mut().zip(&voice[channel]).for_each(|(sum, sample)| *sum += sample);
                }
            }
        });
    }

    fn reset(&mut self) {
        self.mixer.reset();
        self.studio.reset();
    }

    fn latency(&self) -> usize {
        self.studio.latency()
    }

    fn tail(&self) -> Option<usize> {
        Some(self.latency())
    }

    fn readout(&self) -> Readout {
        Readout::default()
    }
}
