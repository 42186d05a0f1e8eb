//! The round numbers that a control lands on.

use descant_controls::{Kind, Param, Unit};

/// How much smaller every movement is with Shift held.
pub(super) const FINE: f32 = 0.1;
/// One step along a curved range, as a part of the knob's travel.
const CURVED_STEP: f32 = 0.01;

/// What a drag rounds to, and what a key press adds, where these are the same all along the range.
fn resolution_and_step(row: &Param, is_fine: bool) -> Option<(f32, f32)> {
    let Kind::Continuous(range) = &row.kind else { return Some((1.0, 1.0)) };
    let (resolution, step) = match range.unit {
        Unit::Percent | Unit::Cents | Unit::Pan => (1.0, 1.0),
        Unit::Decibels => (0.1, 0.5),
        // Over an octave it is an interval, which should be in tune; within one, a colour.
        Unit::Semitones if range.max > 12.0 => (1.0, 1.0),
        Unit::Semitones => (0.1, 0.5),
        Unit::Vowel => (0.01, 0.1),
        _ => return None,
    };
    Some(if is_fine { (FINE * resolution, FINE * step) } else { (resolution, step) })
}

/// The round value that is nearest to where a drag has come.
pub(super) fn rounded(row: &Param, value: f32, is_fine: bool) -> f32 {
    let digits = if is_fine { 4.0 } else { 3.0 };
    let last_digit = || 10.0_f32.powf(value.abs().max(0.01).log10().floor() + 1.0 - digits);
    let resolution = resolution_and_step(row, is_fine).map_or_else(last_digit, |(resolution, _)| resolution);
    row.nearest((value / resolution).round() * resolution)
}

/// The value some steps up, or down if they are negative.
pub(super) fn stepped(row: &Param, value: f32, steps: f32, is_fine: bool) -> f32 {
    if let Some((_, step)) = resolution_and_step(row, is_fine) {
        return row.nearest(value + steps * step);
    }
    // Where the curve is flattest, one step may be too small to show.
    let travel = steps * CURVED_STEP * if is_fine { FINE } else { 1.0 };
    let further = |times: u8| row.value_at(row.position_of(value) + f32::from(times) * travel);
    let mut candidates = (1..=u8::MAX).map(|times| rounded(row, further(times), is_fine));
    candidates.find(|next| (next - value) * steps > 0.0).unwrap_or(value)
}
