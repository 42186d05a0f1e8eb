//! The real program, run on files that the tests make.

mod arguments;
mod batches;
mod files;
mod listen;
mod midi;
mod plugins;
mod reading;
mod safety;
mod sandbox;
mod sound;
mod writing;
