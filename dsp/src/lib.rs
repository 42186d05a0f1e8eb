//! The sound of the Descant plugins, with no host, editor, text or file.
//!
//! Four processors implement [`Processor`]: [`shifter::Shifter`], [`choir::Choir`], [`choir::ChoirFx`]
//! and [`harmonizer::Harmonizer`]. Each takes a plain settings struct in real units.

#![forbid(unsafe_code)]

pub mod blocks;
pub mod choir;
mod event;
pub mod harmonizer;
mod processor;
pub mod shifter;
#[cfg(test)]
mod testing;

pub use blocks::mixer::Blend;
pub use event::{Event, Note, NoteFilter};
pub use processor::{Processor, SAMPLE_RATES, Transport};
