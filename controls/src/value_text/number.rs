//! A number with a unit: `250 Hz`, `1k`, `0,5 s`.

use super::{KEPT_DIGITS, ReadError, SHOWN_DIGITS};
use crate::range::rounded;
use crate::{Range, Unit};

/// What may follow a number, and how many of the parameter's unit that is.
type Suffixes = &'static [(&'static str, f64)];

pub(super) const fn suffixes(unit: Unit) -> Suffixes {
    match unit {
        Unit::Hertz => &[("hz", 1.0), ("hertz", 1.0), ("k", 1000.0), ("khz", 1000.0)],
        Unit::Milliseconds => &[("ms", 1.0), ("msec", 1.0), ("s", 1000.0), ("sec", 1000.0)],
        Unit::Decibels => &[("db", 1.0)],
        Unit::Percent | Unit::Pan | Unit::Vowel => &[("%", 1.0), ("percent", 1.0)],
        Unit::Semitones => {
            &[("st", 1.0), ("semi", 1.0), ("semitone", 1.0), ("semitones", 1.0), ("oct", 12.0), ("ct", 0.01)]
        }
        Unit::Cents => &[("ct", 1.0), ("c", 1.0), ("cent", 1.0), ("cents", 1.0)],
    }
}

pub(super) fn write(value: f32, range: &Range, exact: bool) -> String {
    let value = match range.unit {
        unit if exact => rounded(value, KEPT_DIGITS, unit.decimals()),
        Unit::Hertz | Unit::Semitones => rounded(value, SHOWN_DIGITS, 2),
        _ => rounded(value, SHOWN_DIGITS, 1),
    };
    let thousands = (f64::from(value) / 1000.0) as f32;
    let (number, symbol) = match range.unit {
        Unit::Hertz if thousands.abs() >= 1.0 => (rounded(thousands, KEPT_DIGITS, 4), "kHz"),
        Unit::Milliseconds if thousands.abs() >= 1.0 => (rounded(thousands, KEPT_DIGITS, 4), "s"),
        Unit::Hertz => (value, "Hz"),
        Unit::Milliseconds => (value, "ms"),
        Unit::Decibels => (value, "dB"),
        Unit::Semitones => (value, "st"),
        Unit::Cents => (value, "ct"),
        Unit::Percent | Unit::Pan | Unit::Vowel => (value, "%"),
    };
    let sign = if range.min < 0.0 && value > 0.0 { "+" } else { "" };
    format!("{sign}{number} {symbol}")
}

/// Reads normalized text: a sign, a decimal number, and one of the suffixes or none.
pub(super) fn read(text: &str, suffixes: Suffixes) -> Result<f32, ReadError> {
    let (sign, text) = match text.strip_prefix('-') {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let is_numeric = |c: char| c.is_ascii_digit() || matches!(c, '.' | ',' | ' ');
    let (digits, suffix) = text.split_at(text.find(|c| !is_numeric(c)).unwrap_or(text.len()));
    let factor = match suffixes.iter().find(|(known, _)| *known == suffix) {
        Some((_, factor)) => *factor,
        None if suffix.is_empty() => 1.0,
        None => return Err(ReadError::Unreadable),
    };
    Ok((sign * decimal(digits.trim())? * factor) as f32)
}

/// Digits with a point or a comma before the fraction, and perhaps spaces between the thousands.
fn decimal(text: &str) -> Result<f64, ReadError> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let could_be_thousands = (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3;
    if text.contains(',') && could_be_thousands {
        return Err(ReadError::AmbiguousComma);
    }
    if whole.split(' ').skip(1).any(|group| group.len() != 3) {
        return Err(ReadError::Unreadable);
    }
    format!("{}.{fraction}", whole.replace(' ', "")).parse().map_err(|_| ReadError::Unreadable)
}
