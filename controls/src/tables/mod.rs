//! The four tables. Hosts' automation depends on each ID, range, curve and list order.

mod choir;
mod harmonizer;
mod shifter;

use descant_dsp::Blend;
use descant_dsp::blocks::ranges;

use crate::table::{Field, TableBuilder};
use crate::{Range, Role, Unit};

const OUTPUT: Range = Range::linear(ranges::OUTPUT_DB, Unit::Decibels);
const REFERENCE: Range = Range::linear(ranges::REFERENCE_HZ, Unit::Hertz);
const FORMANT_SHIFT: Range = Range::linear(ranges::FORMANT_SEMITONES, Unit::Semitones);

/// The rows that end every effect's table.
fn blend_rows<S: Copy + Default + 'static>(table: &mut TableBuilder<S>, blend: impl Field<S, Blend>) {
    table.group("Output");
    table
        .number("Mix", Range::PERCENT, move |s| &mut blend(s).mix)
        .help("From the input alone to the effect alone.");
    table.number("Output", OUTPUT, move |s| &mut blend(s).output_db).help("The level after the mix.");
    table
        .switch("Bypass", move |s| &mut blend(s).bypass)
        .role(Role::Bypass)
        .help("Passes the input unchanged, at the same latency.");
}
