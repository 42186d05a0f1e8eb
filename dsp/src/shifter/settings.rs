//! The Shifter's controls, and what it shows.

use crate::Blend;

/// The Shifter's controls.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// What is added to every frequency, within ±10 000.
    pub shift_hz: f32,
    /// 0 is the shifted sound alone, 0.5 ring modulation, 1 the opposite sideband alone.
    pub sideband: f32,
    /// 0 shifts the right channel as the left, 1 by the opposite amount.
    pub spread: f32,
    /// How much of the shifted sound returns to the input, from 0 to 1.
    pub feedback: f32,
    /// The feedback loop's delay, from 0 to 2000.
    pub delay_ms: f32,
    /// A note value that replaces `delay_ms`.
    pub delay_sync: Option<NoteValue>,
    /// The feedback loop's high-pass corner, from 20 to 2000.
    pub low_cut_hz: f32,
    /// The feedback loop's low-pass corner, from 500 to 20 000.
    pub high_cut_hz: f32,
    /// How far the LFO moves the shift either way, from 0 to 5000.
    pub lfo_depth_hz: f32,
    /// From 0.01 to 50.
    pub lfo_rate_hz: f32,
    /// A note value that replaces `lfo_rate_hz`, and locks the LFO to the song.
    pub lfo_sync: Option<NoteValue>,
    /// The LFO's waveform.
    pub lfo_shape: LfoShape,
    /// How far an input at full scale moves the shift, within ±5000.
    pub envelope_hz: f32,
    /// The Hilbert transform, which sets the latency.
    pub hilbert: Hilbert,
    /// Removes what would cross 0 Hz or Nyquist and come back.
    pub anti_fold: bool,
    /// Bypass, Mix and Output.
    pub blend: Blend,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            shift_hz: 5.0,
            sideband: 0.0,
            spread: 0.0,
            feedback: 0.0,
            delay_ms: 250.0,
            delay_sync: None,
            low_cut_hz: 60.0,
            high_cut_hz: 12_000.0,
            lfo_depth_hz: 0.0,
            lfo_rate_hz: 0.5,
            lfo_sync: None,
            lfo_shape: LfoShape::Sine,
            envelope_hz: 0.0,
            hilbert: Hilbert::Precise,
            anti_fold: true,
            blend: Blend { mix: 0.5, ..Blend::WET },
        }
    }
}

/// A length of time that follows the tempo.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NoteValue {
    /// The length in quarter notes: 0.5 is an eighth, 4 a bar of common time.
    pub beats: f64,
}

/// An LFO's waveform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LfoShape {
    /// A sine.
    Sine,
    /// A triangle.
    Triangle,
    /// A rising sawtooth.
    RampUp,
    /// A falling sawtooth.
    RampDown,
    /// A square.
    Square,
    /// A new random value in each cycle, held.
    Steps,
    /// A new random value in each cycle, reached smoothly.
    Drift,
}

/// A way to make the analytic signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hilbert {
    /// An elliptic allpass pair designed for the sample rate. No latency.
    Precise,
    /// Olli Niemitalo's allpass pair. No latency, and a faint mirror image.
    Classic,
    /// A linear-phase FIR filter. It has latency, and keeps the waveform.
    Linear,
}

/// What the Shifter is doing.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Readout {
    /// The left and right shifts, after the LFO and the envelope.
    pub shift_hz: [f32; 2],
}
