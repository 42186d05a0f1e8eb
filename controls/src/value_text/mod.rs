//! Values as text: formatting and parsing.

mod number;
mod pan;
#[cfg(test)]
mod tests;
mod vowel;

use crate::param::KEPT_DIGITS;
use crate::{Kind, Param, Unit};

/// Four digits fit under a knob.
const SHOWN_DIGITS: i32 = 4;

/// Why a text is not a value of a parameter.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseError {
    /// It is not of the parameter's kind.
    #[error("expected {expected}")]
    Unreadable {
        /// What the parameter takes.
        expected: String,
    },
    /// It has a comma that could mark either thousands or a fraction.
    #[error("the comma could mark thousands or a fraction; leave it out, or write a point")]
    AmbiguousComma,
    /// It is a number beyond the parameter's range.
    #[error("out of range; expected {expected}")]
    OutOfRange {
        /// What the parameter takes.
        expected: String,
        /// The end of the range that it is beyond.
        nearest: f32,
    },
}

/// A [`ParseError`] without the parameter's range.
enum ReadError {
    Unreadable,
    AmbiguousComma,
}

impl Param {
    /// A value as it is shown, with its unit.
    pub fn text(&self, value: f32) -> String {
        self.write(value, false)
    }

    /// A value with every digit that it has, so that [`parse`](Self::parse) gives it back exactly.
    pub fn exact_text(&self, value: f32) -> String {
        self.write(value, true)
    }

    /// What the parameter takes, in words: `0 % to 100 %`, or `Half, Full`.
    pub fn range_text(&self) -> String {
        let (min, max) = self.bounds();
        match &self.kind {
            Kind::Continuous(range) if range.unit == Unit::Vowel => {
                "A, E, I, O, U, or between, as A-E 40 %".into()
            }
            Kind::Continuous(_) | Kind::Count(..) => format!("{} to {}", self.text(min), self.text(max)),
            Kind::Switch => "On, Off".into(),
            Kind::List(choices) => choices.iter().map(|c| c.label.as_str()).collect::<Vec<&str>>().join(", "),
        }
    }

    /// Reads a value in any letter case, with or without its unit.
    pub fn parse(&self, text: &str) -> Result<f32, ParseError> {
        let text = normalized(text);
        let value = self.read(&text).map_err(|error| match error {
            ReadError::Unreadable => ParseError::Unreadable { expected: self.range_text() },
            ReadError::AmbiguousComma => ParseError::AmbiguousComma,
        })?;
        let ((min, max), nearest) = (self.bounds(), self.nearest(value));
        if !(min..=max).contains(&value) {
            return Err(ParseError::OutOfRange { expected: self.range_text(), nearest });
        }
        Ok(nearest)
    }

    fn write(&self, value: f32, exact: bool) -> String {
        let value = self.nearest(value);
        match &self.kind {
            Kind::Continuous(range) => match range.unit {
                Unit::Pan => pan::write(value, exact),
                Unit::Vowel => vowel::write(value, exact),
                _ => number::write(value, range, exact),
            },
            Kind::Count(..) => value.to_string(),
            Kind::Switch => if value > 0.5 { "On" } else { "Off" }.into(),
            Kind::List(choices) => choices[value as usize].label.clone(),
        }
    }

    fn read(&self, text: &str) -> Result<f32, ReadError> {
        match &self.kind {
            Kind::Continuous(range) => match range.unit {
                Unit::Pan => pan::read(text),
                Unit::Vowel => vowel::read(text),
                unit => number::read(text, number::suffixes(unit)),
            },
            Kind::Count(..) => Some(number::read(text, &[])?)
                .filter(|count| count.fract() == 0.0)
                .ok_or(ReadError::Unreadable),
            Kind::Switch => match text {
                "on" | "true" | "yes" | "1" => Ok(1.0),
                "off" | "false" | "no" | "0" => Ok(0.0),
                _ => Err(ReadError::Unreadable),
            },
            Kind::List(choices) => {
                let typed = without_separators(text);
                let is_typed = |spelling: &String| without_separators(&normalized(spelling)) == typed;
                let index = choices.iter().position(|c| is_typed(&c.label) || c.aliases.iter().any(is_typed));
                index.map(|index| index as f32).ok_or(ReadError::Unreadable)
            }
        }
    }
}

/// Trimmed and in lower case, with typographic signs and spaces made plain.
pub(crate) fn normalized(text: &str) -> String {
    let plain = |c: char| match c {
        '−' | '–' | '‐' | '‑' => '-',
        '♯' => '#',
        '♭' => 'b',
        '×' => 'x',
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    text.trim().to_lowercase().chars().map(plain).collect()
}

/// A list entry without the marks between its words or a plus before it. A leading minus stays.
pub(crate) fn without_separators(text: &str) -> String {
    let text = text.strip_prefix('+').unwrap_or(text);
    let matters = |&(at, c): &(usize, char)| !matches!(c, ' ' | '_') && (c != '-' || at == 0);
    text.char_indices().filter(matters).map(|(_, c)| c).collect()
}
