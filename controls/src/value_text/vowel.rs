//! A vowel, or a point on the way to the next: `A`, `A-E 40 %`, `E`.

use super::{KEPT_DIGITS, ReadError, number};
use crate::Unit;
use crate::range::rounded;

const VOWELS: [char; 5] = ['A', 'E', 'I', 'O', 'U'];

pub(super) fn write(value: f32, exact: bool) -> String {
    let decimals = if exact { Unit::Vowel.decimals() } else { 2 };
    let value = rounded(value, KEPT_DIGITS, decimals);
    let from = value as usize;
    match rounded(100.0 * value.fract(), KEPT_DIGITS, decimals - 2) {
        0.0 => VOWELS[from].into(),
        percent => format!("{}-{} {percent} %", VOWELS[from], VOWELS[from + 1]),
    }
}

/// Also reads a pair in the other order, and a pair alone as halfway.
pub(super) fn read(text: &str) -> Result<f32, ReadError> {
    let (from, rest) = leading_vowel(text)?;
    if rest.is_empty() {
        return Ok(from);
    }
    let (to, rest) = leading_vowel(rest.strip_prefix('-').ok_or(ReadError::Unreadable)?.trim_start())?;
    let percent = if rest.is_empty() { 50.0 } else { number::read(rest, number::suffixes(Unit::Vowel))? };
    if (to - from).abs() != 1.0 || !(0.0..=100.0).contains(&percent) {
        return Err(ReadError::Unreadable);
    }
    Ok(from + (to - from) * percent / 100.0)
}

fn leading_vowel(text: &str) -> Result<(f32, &str), ReadError> {
    let after = |vowel: char| text.strip_prefix(vowel.to_ascii_lowercase()).map(str::trim_start);
    let found = (0_u8..).zip(VOWELS).find_map(|(index, vowel)| Some((f32::from(index), after(vowel)?)));
    found.ok_or(ReadError::Unreadable)
}
