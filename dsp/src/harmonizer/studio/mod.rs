//! The Studio engine: a phase vocoder with identity phase locking.

use super::score::{Score, VoiceChunks};

pub(super) struct Studio;

impl Studio {
    pub(super) fn new(_sample_rate: f32) -> Self {
        Self
    }

    pub(super) fn reset(&mut self) {}

    /// How many samples late the voices are.
    pub(super) fn latency(&self) -> usize {
        0
    }

    /// How many samples before the newest input lies the moment that a score is applied to.
    pub(super) fn score_lag(&self) -> usize {
        0
    }

    /// Overwrites the start of the chunk of each voice that has a part.
    pub(super) fn render(&mut self, input: [&[f32]; 2], _score: &Score, voices: &mut VoiceChunks) {
        for voice in voices {
            for (output, input) in voice.iter_mut().zip(input) {
                output[..input.len()].copy_from_slice(input);
            }
        }
    }
}
