//! A flag for each row of a parameter table.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, ArgMatches, Command};
use descant_controls::{Controlled, Kind, Param, Table, TextParam, Unit};
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;

use super::args;
use crate::console;

pub fn flag(param: &'static Param) -> Arg {
    Arg::new(param.id.as_str())
        .long(param.id.as_str())
        .value_name(value_name(&param.kind))
        .value_parser(ParamParser(param))
        .allow_hyphen_values(true)
        .hide_possible_values(true)
        .help(format!("{}\n[{}] [default: {}]", param.help, param.range_text(), param.text(param.default)))
        .help_heading(param.group.as_str())
}

pub fn text_flag(param: &TextParam) -> Arg {
    let help = format!("{}\n[{}]", param.help, param.range_text());
    Arg::new(param.id)
        .long(param.id)
        .value_name("TEXT")
        .allow_hyphen_values(true)
        .help(help)
        .help_heading(param.group)
}

/// Sets each parameter that has a flag.
pub fn apply<S: Copy>(table: &Table<S>, matches: &ArgMatches, settings: &mut S) {
    for (index, param) in table.params().iter().enumerate() {
        if let Some(value) = args::value(matches, &param.id) {
            table.set(settings, index, value);
        }
    }
}

pub fn warn_of_no_effect<S: Copy>(table: &Table<S>, matches: &ArgMatches, settings: &S) {
    for (index, param) in table.params().iter().enumerate() {
        if let Some(need) = table.unmet_need(settings, index).filter(|_| matches.contains_id(&param.id)) {
            console::warning(format!("--{} has no effect: it needs {need}", param.id));
        }
    }
}

/// Makes `--bypass` alone mean `--bypass on`. With an optional value, clap would take the next file for it.
pub fn fill_in_switches(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let tables = [
        Shifter::table().params(),
        Choir::table().params(),
        ChoirFx::table().params(),
        Harmonizer::table().params(),
    ];
    let switches = tables.into_iter().flatten().filter(|param| param.kind == Kind::Switch);
    let is_switch = |word: &str| switches.clone().any(|param| word.strip_prefix("--") == Some(&param.id));
    let is_flag_or_file = |word: &OsString| {
        let is_value = word.to_str().is_some_and(|word| word.chars().all(char::is_alphanumeric));
        let is_on_or_off = ["on", "off"].iter().any(|value| word.eq_ignore_ascii_case(value));
        !is_value || (Path::new(word).exists() && !is_on_or_off)
    };
    let (mut arguments, mut filled) = (arguments.peekable(), Vec::new());
    while let Some(mut word) = arguments.next() {
        if word.to_str().is_some_and(is_switch) && arguments.peek().is_none_or(is_flag_or_file) {
            word.push("=on");
        }
        filled.push(word);
    }
    filled
}

fn value_name(kind: &Kind) -> &'static str {
    match kind {
        Kind::Continuous(range) => match range.unit {
            Unit::Hertz => "Hz",
            Unit::Milliseconds => "ms",
            Unit::Decibels => "dB",
            Unit::Percent => "%",
            Unit::Semitones => "st",
            Unit::Cents => "ct",
            Unit::Pan => "PAN",
            Unit::Vowel => "VOWEL",
            _ => "VALUE",
        },
        Kind::Count(..) => "N",
        Kind::Switch => "on|off",
        Kind::List(_) => "CHOICE",
    }
}

/// Reads a value as the plugin does, and tells the shells what can be completed.
#[derive(Clone)]
struct ParamParser(&'static Param);

impl TypedValueParser for ParamParser {
    type Value = f32;

    fn parse_ref(&self, command: &Command, flag: Option<&Arg>, text: &OsStr) -> Result<f32, clap::Error> {
        let param = self.0;
        (move |text: &str| param.parse(text)).parse_ref(command, flag, text)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let last = matches!(self.0.kind, Kind::Switch | Kind::List(_)).then_some(self.0.bounds().1 as u8)?;
        let word = |index: u8| self.0.text(index.into()).to_lowercase().replace(' ', "-");
        Some(Box::new((0..=last).map(word).map(PossibleValue::new)))
    }
}
