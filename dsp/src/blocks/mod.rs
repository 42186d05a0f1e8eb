//! The parts that the processors are built from. The public ones are useful alone.

pub(crate) mod convolver;
pub(crate) mod delay;
pub(crate) mod grid;
pub mod hilbert;
pub(crate) mod kaiser;
pub(crate) mod keyboard;
mod midi_channel;
pub(crate) mod mixer;
pub mod oversampler;
pub(crate) mod pitch;
pub(crate) mod ramp;
pub(crate) mod random;
pub(crate) mod room;
pub(crate) mod simd;
pub(crate) mod svf;
pub(crate) mod units;
