//! The text of a preset: one TOML table of a format, a plugin, a description and parameters.

use toml::de::{DeTable, DeValue};
use toml_writer::ToTomlValue;

use super::error::Fault;
use super::{Cause, Preset, holds};
use crate::text::{folded, squeezed};
use crate::{Table, TextParam};

/// Rises only when a saved value changes its meaning. A new parameter needs no new format, because a
/// missing value takes its default.
const FORMAT: &str = "1";
/// As much of a key or a value as a one-line message can show.
const SHOWN_LETTERS: usize = 40;

pub(super) fn write<S: Copy + Default>(table: &Table<S>, preset: &Preset<S>) -> String {
    let mut text = format!("format = {FORMAT}\nplugin = \"{}\"\n", table.id());
    if !preset.description.is_empty() {
        text += &format!("description = {}\n", preset.description.to_toml_value());
    }
    let mut group = "";
    for (index, value) in preset.values(table) {
        let param = &table.params()[index];
        if param.group != group {
            group = &param.group;
            text += &format!("\n# {group}\n");
        }
        text += &format!("{} = {}\n", param.id, param.exact_text(value).to_toml_value());
    }
    if let Some(param) = table.text() {
        text += &format!("\n{} = {}\n", param.id, preset.text.to_toml_value());
    }
    text
}

pub(super) fn read<S: Copy + Default>(table: &Table<S>, name: &str, text: &str) -> Result<Preset<S>, Fault> {
    let text = if DeTable::parse(text).is_ok() { text } else { &without_typography(text) };
    let document = DeTable::parse(text).map_err(|error| syntax_fault(text, &error))?.into_inner();
    let mut lines: Vec<Line> = document
        .iter()
        .map(|(key, value)| Line {
            before: &text[..key.span().start],
            key: key.get_ref(),
            value: value.get_ref(),
        })
        .collect();
    lines.sort_by_key(|line| line.before.len());
    check_heading(table.id(), &lines)?;

    let mut preset = Preset::new(name, S::default());
    for (earlier, line) in lines.iter().enumerate() {
        if lines[..earlier].iter().any(|other| other.is(line.key)) {
            return Err(line.fault(Cause::RepeatedKey(shown(line.key))));
        } else if line.is("description") {
            preset.description = line.text()?;
        } else if table.text().is_some_and(|param| line.is(param.id)) {
            preset.text = line.text()?;
            TextParam::check(&preset.text).map_err(|error| line.fault(Cause::TextTooLong(error)))?;
        } else if !line.is("format") && !line.is("plugin") {
            set_parameter(table, &mut preset.settings, line)?;
        }
    }
    Ok(preset)
}

/// The format comes first, because a later one may mean something else by every other line.
fn check_heading(wanted: &'static str, lines: &[Line]) -> Result<(), Fault> {
    let find = |key: &str, example: String| {
        lines.iter().find(|line| line.is(key)).ok_or_else(|| Cause::Missing(format!("{key} = {example}")))
    };
    let format = find("format", FORMAT.to_owned())?;
    let number = format.text()?;
    if number.trim().parse::<f64>() != FORMAT.parse() {
        return Err(format.fault(Cause::UnknownFormat(shown(&number))));
    }
    let plugin = find("plugin", wanted.to_toml_value())?;
    let found = plugin.text()?;
    if !is_same(&found, wanted) {
        return Err(plugin.fault(Cause::OtherPlugin { found: shown(&found), wanted }));
    }
    Ok(())
}

fn set_parameter<S: Copy>(table: &Table<S>, settings: &mut S, line: &Line) -> Result<(), Fault> {
    let found = table.params().iter().enumerate().find(|(_, param)| holds(param) && line.is(&param.id));
    let (index, param) = found.ok_or_else(|| line.fault(Cause::UnknownKey(shown(line.key))))?;
    let text = line.text()?;
    let refused = |error| line.fault(Cause::Value { key: param.id.clone(), text: shown(&text), error });
    table.set(settings, index, param.parse(&text).map_err(refused)?);
    Ok(())
}

/// One `key = value`.
struct Line<'a> {
    /// All the text before it.
    before: &'a str,
    key: &'a str,
    value: &'a DeValue<'a>,
}

impl Line<'_> {
    fn is(&self, key: &str) -> bool {
        is_same(self.key, key)
    }

    /// The value as it would be typed into the plugin.
    fn text(&self) -> Result<String, Fault> {
        match self.value {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(number) => Ok(number.to_string()),
            DeValue::Float(number) => Ok(number
                .as_str()
                .parse()
                .map_or_else(|_| number.to_string(), |plain: f64| plain.to_string())),
            DeValue::Boolean(on) => Ok(on.to_string()),
            _ => Err(self.fault(Cause::Syntax(format!("{} takes one value, in quotes", shown(self.key))))),
        }
    }

    fn fault(&self, cause: Cause) -> Fault {
        Fault::after(self.before.as_bytes(), cause)
    }
}

/// Undoes what a word processor or a web page does to quotes and spaces.
fn without_typography(text: &str) -> String {
    text.replace(['“', '”', '„'], "\"").replace(['‘', '’'], "'").replace(['\u{a0}', '\u{202f}'], " ")
}

fn syntax_fault(text: &str, error: &toml::de::Error) -> Fault {
    let cause = Cause::Syntax(format!("{}; a line should read like output = \"-3 dB\"", error.message()));
    match error.span().and_then(|span| text.as_bytes().get(..span.start)) {
        Some(before) => Fault::after(before, cause),
        None => cause.into(),
    }
}

/// Whether two words are the same but for letter case, spaces, hyphens and underscores.
pub(super) fn is_same(one: &str, other: &str) -> bool {
    squeezed(&folded(one)) == squeezed(&folded(other))
}

/// Text from a file, made fit for a message of one line.
fn shown(text: &str) -> String {
    let mut letters = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let start: String = letters.by_ref().take(SHOWN_LETTERS).collect();
    if letters.next().is_some() { start + "…" } else { start }
}
