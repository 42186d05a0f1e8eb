//! The text of a preset: one TOML table of a format, a plugin, a description and parameters.

use toml::de::{DeTable, DeValue};
use toml_writer::ToTomlValue;

use super::error::LineError;
use super::{Cause, Preset, is_in_presets};
use crate::value_text::{normalized, without_separators};
use crate::{Table, TextParam};

/// Incremented only when a saved value changes its meaning. A new parameter needs no new format, because a
/// missing value takes its default.
const FORMAT: &str = "1";
/// As much of a key or a value as a one-line message can show.
const EXCERPT_CHARS: usize = 40;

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

pub(super) fn read<S: Copy + Default>(
    table: &Table<S>,
    name: &str,
    text: &str,
) -> Result<Preset<S>, LineError> {
    let text = if DeTable::parse(text).is_ok() { text } else { &with_plain_punctuation(text) };
    let document = DeTable::parse(text).map_err(|error| syntax_error(text, &error))?.into_inner();
    let mut lines: Vec<KeyValue> = document
        .iter()
        .map(|(key, value)| KeyValue {
            before: &text[..key.span().start],
            key: key.get_ref(),
            value: value.get_ref(),
        })
        .collect();
    lines.sort_by_key(|line| line.before.len());
    check_header(table.id(), &lines)?;

    let mut preset = Preset::new(name, S::default());
    for (earlier, line) in lines.iter().enumerate() {
        if lines[..earlier].iter().any(|other| other.is(line.key)) {
            return Err(line.error(Cause::RepeatedKey(excerpt(line.key))));
        } else if line.is("description") {
            preset.description = line.text()?;
        } else if table.text().is_some_and(|param| line.is(param.id)) {
            preset.text = line.text()?;
            TextParam::check(&preset.text).map_err(|error| line.error(Cause::TextTooLong(error)))?;
        } else if !line.is("format") && !line.is("plugin") {
            preset.named.push(set_parameter(table, &mut preset.settings, line)?);
        }
    }
    Ok(preset)
}

/// The format comes first, because a later one may mean something else by every other line.
fn check_header(wanted: &'static str, lines: &[KeyValue]) -> Result<(), LineError> {
    let find = |key: &str, example: String| {
        lines.iter().find(|line| line.is(key)).ok_or_else(|| Cause::Missing(format!("{key} = {example}")))
    };
    let format = find("format", FORMAT.to_owned())?;
    let number = format.text()?;
    if number.trim().parse::<f64>() != FORMAT.parse() {
        return Err(format.error(Cause::UnknownFormat(excerpt(&number))));
    }
    let plugin = find("plugin", wanted.to_toml_value())?;
    let found = plugin.text()?;
    if !is_same(&found, wanted) {
        return Err(plugin.error(Cause::OtherPlugin { found: excerpt(&found), wanted }));
    }
    Ok(())
}

/// Gives the parameter's index.
fn set_parameter<S: Copy>(table: &Table<S>, settings: &mut S, line: &KeyValue) -> Result<usize, LineError> {
    let found =
        table.params().iter().enumerate().find(|(_, param)| is_in_presets(param) && line.is(&param.id));
    let (index, param) = found.ok_or_else(|| line.error(Cause::UnknownKey(excerpt(line.key))))?;
    let text = line.text()?;
    let refused = |error| line.error(Cause::Value { key: param.id.clone(), text: excerpt(&text), error });
    table.set(settings, index, param.parse(&text).map_err(refused)?);
    Ok(index)
}

/// One `key = value`.
struct KeyValue<'a> {
    /// All the text before it.
    before: &'a str,
    key: &'a str,
    value: &'a DeValue<'a>,
}

impl KeyValue<'_> {
    fn is(&self, key: &str) -> bool {
        is_same(self.key, key)
    }

    /// The value as it would be typed into the plugin.
    fn text(&self) -> Result<String, LineError> {
        match self.value {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(number) => Ok(number.to_string()),
            DeValue::Float(number) => Ok(number
                .as_str()
                .parse()
                .map_or_else(|_| number.to_string(), |plain: f64| plain.to_string())),
            DeValue::Boolean(on) => Ok(on.to_string()),
            _ => Err(self.error(Cause::Syntax(format!("{} takes one value, in quotes", excerpt(self.key))))),
        }
    }

    fn error(&self, cause: Cause) -> LineError {
        LineError::after(self.before.as_bytes(), cause)
    }
}

/// Replaces the curly quotes and no-break spaces of word processors and web pages.
fn with_plain_punctuation(text: &str) -> String {
    text.replace(['“', '”', '„'], "\"").replace(['‘', '’'], "'").replace(['\u{a0}', '\u{202f}'], " ")
}

fn syntax_error(text: &str, error: &toml::de::Error) -> LineError {
    let cause = Cause::Syntax(format!("{}; a line should read like output = \"-3 dB\"", error.message()));
    match error.span().and_then(|span| text.as_bytes().get(..span.start)) {
        Some(before) => LineError::after(before, cause),
        None => cause.into(),
    }
}

/// Whether two words are the same but for letter case, spaces, hyphens and underscores.
pub(super) fn is_same(one: &str, other: &str) -> bool {
    without_separators(&normalized(one)) == without_separators(&normalized(other))
}

/// The start of a text, without control characters, for a message of one line.
fn excerpt(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(EXCERPT_CHARS).collect();
    if chars.next().is_some() { start + "…" } else { start }
}
