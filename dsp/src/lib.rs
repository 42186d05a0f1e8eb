//! The sound of the Descant plugins, with no host, editor, text or file.
//!
//! Four processors implement [`Processor`]: [`shifter::Shifter`], [`choir::Choir`], [`choir::ChoirFx`]
//! and [`harmonizer::Harmonizer`]. Each takes a plain settings struct in real units.
//!
//! For a whole clip, [`render`] runs any of them and [`shift_pitch`] transposes. The [`blocks`] can be used alone.

#![forbid(unsafe_code)]

pub mod blocks;
pub mod choir;
mod event;
pub mod harmonizer;
mod offline;
mod processor;
pub mod shifter;
#[cfg(test)]
mod testing;

pub use blocks::mixer::Blend;
pub use event::{Event, Note, NoteFilter};
pub use offline::{render, shift_pitch};
pub use processor::{Processor, SAMPLE_RATES, Transport};
