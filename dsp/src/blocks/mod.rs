//! The parts that the processors are built from. The public ones are useful alone.

pub(crate) mod grid;
pub(crate) mod keyboard;
mod midi_channel;
pub(crate) mod mixer;
pub(crate) mod ramp;
pub(crate) mod simd;
pub(crate) mod units;
