//! A place between the speakers: `L 50`, `C`, `R 50`.

use super::{KEPT_DIGITS, ReadError, number};
use crate::Unit;
use crate::range::rounded;

pub(super) fn write(value: f32, exact: bool) -> String {
    match rounded(value, KEPT_DIGITS, if exact { Unit::Pan.decimals() } else { 0 }) {
        0.0 => "C".into(),
        left @ ..0.0 => format!("L {}", -left),
        right => format!("R {right}"),
    }
}

/// Also reads `50 L`, `left` alone, and a signed number.
pub(super) fn read(text: &str) -> Result<f32, ReadError> {
    let percent = |text: &str| number::read(text, number::suffixes(Unit::Pan));
    if matches!(text, "c" | "centre" | "center") {
        return Ok(0.0);
    }
    for (side, sign) in [("left", -1.0), ("right", 1.0), ("l", -1.0), ("r", 1.0)] {
        match text.strip_prefix(side).or_else(|| text.strip_suffix(side)).map(str::trim) {
            Some("") => return Ok(sign * 100.0),
            Some(amount) if !amount.starts_with('-') => return Ok(sign * percent(amount)?),
            _ => {}
        }
    }
    percent(text)
}
