//! What the arranger asks of an engine, and what the engine hands back.

use super::VOICES;
use crate::blocks::mixer::MAX_CHUNK;

/// The engine's controls during one chunk.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shifts {
    /// `None` for a voice that is silent, on which the engine spends nothing.
    pub voices: [Option<VoiceShift>; VOICES],
    pub phase_locking: bool,
    pub formant_preserve: bool,
}

/// One voice's pitch shift and formant shift.
#[derive(Clone, Copy, Debug)]
pub(super) struct VoiceShift {
    /// Output pitch over input pitch, from 1/16 to 16.
    pub ratio: f32,
    /// Moves the formants, from 1/2 to 2, from wherever Formant Preserve leaves them.
    pub formant_ratio: f32,
}

/// One chunk of each voice's left and right sound, before its level, pan and delay.
pub(super) type VoiceChunks = [[[f32; MAX_CHUNK]; 2]; VOICES];
