//! One parameter: what it is called, and the values that it can take.

use crate::range::{Curve, Range, rounded};

/// A host passes values as `f32` knob positions, which changes their sixth digit. Keeping five makes a
/// typed `250 Hz` the same number in a host, in a preset and on the command line.
pub(crate) const KEPT_DIGITS: i32 = 5;

/// One row of a [`Table`](crate::Table).
///
/// Every value is an `f32`: a number in its unit, 0 or 1 for a switch, or an index into a list.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Param {
    /// Its key in states and presets, and its flag on the command line. It never changes.
    pub id: String,
    /// What musicians see.
    pub name: String,
    /// The part of the signal path that it belongs to.
    pub group: String,
    /// One sentence on what it does.
    pub help: &'static str,
    /// The values that it can take.
    pub kind: Kind,
    /// Its value in a new instance.
    pub default: f32,
    /// What it means to a host.
    pub role: Role,
}

/// The values that a parameter can take.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Any number in a range.
    Continuous(Range),
    /// A whole number from the first to the second.
    Count(u8, u8),
    /// Off or On.
    Switch,
    /// One of a list. Automation depends on the order, so it never changes.
    List(Vec<Choice>),
}

/// One entry in a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    /// What is shown.
    pub label: String,
    /// Other ways to type it.
    pub(crate) aliases: Vec<String>,
}

impl Choice {
    pub(crate) fn or(mut self, alias: impl Into<String>) -> Self {
        self.aliases.push(alias.into());
        self
    }
}

impl From<&str> for Choice {
    fn from(label: &str) -> Self {
        Self { label: label.to_owned(), aliases: Vec::new() }
    }
}

/// What a parameter means to a host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It can be automated.
    Automatable,
    /// It can be automated, and is tied to the host's own bypass button.
    Bypass,
    /// It changes the latency, so it cannot be automated.
    SetsLatency,
}

impl Param {
    /// The lowest and the highest value.
    pub fn bounds(&self) -> (f32, f32) {
        match &self.kind {
            Kind::Continuous(range) => (range.min, range.max),
            Kind::Count(min, max) => (f32::from(*min), f32::from(*max)),
            Kind::Switch => (0.0, 1.0),
            Kind::List(choices) => (0.0, (choices.len() - 1) as f32),
        }
    }

    /// The nearest value that the parameter can take, or its default for NaN.
    pub fn nearest(&self, value: f32) -> f32 {
        let (min, max) = self.bounds();
        match &self.kind {
            _ if value.is_nan() => self.default,
            Kind::Continuous(range) => rounded(value.clamp(min, max), KEPT_DIGITS, range.unit.decimals()),
            _ => value.clamp(min, max).round() + 0.0,
        }
    }

    /// The value at a knob's position, which runs from 0 to 1.
    pub fn value_at(&self, position: f32) -> f32 {
        let (min, max) = self.bounds();
        self.nearest(min + (max - min) * self.curve().fraction_at(position.clamp(0.0, 1.0)))
    }

    /// The knob's position for a value.
    pub fn position_of(&self, value: f32) -> f32 {
        let (min, max) = self.bounds();
        self.curve().position_of((self.nearest(value) - min) / (max - min))
    }

    fn curve(&self) -> Curve {
        if let Kind::Continuous(range) = &self.kind { range.curve } else { Curve::Linear }
    }
}
