//! What a host saves with a project, and what is done to it before it is trusted.
//!
//! The framework writes JSON: each parameter's value in its own unit under its ID, and named text fields.
//! Two fields say whose state it is, and in which format.

use std::collections::BTreeMap;

use descant_controls::{Kind, Param, Table};
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::PluginState;

const PLUGIN_FIELD: &str = "descant-plugin";
const FORMAT_FIELD: &str = "descant-format";

/// Rises only when a saved value changes its meaning, and [`clean`] then migrates the older formats.
/// A new parameter needs no new format, because a missing value takes its default.
const FORMAT: u32 = 1;

/// The fields that mark a state as ours.
pub(crate) fn signature(table_id: &str) -> BTreeMap<String, String> {
    BTreeMap::from([(PLUGIN_FIELD.into(), table_id.into()), (FORMAT_FIELD.into(), FORMAT.to_string())])
}

/// Whether a state is this plugin's, in a format that this release knows. One that has lost its signature
/// passes if all that it sets is ours.
fn is_loadable<S: Copy>(table: &Table<S>, state: &PluginState) -> bool {
    let known_format =
        |format: &String| format.parse().is_ok_and(|format: u32| (1..=FORMAT).contains(&format));
    let is_ours = match state.fields.get(PLUGIN_FIELD) {
        Some(plugin) => plugin == table.id(),
        None => !state.params.is_empty() && state.params.keys().all(|id| table.find(id).is_some()),
    };
    is_ours && state.fields.get(FORMAT_FIELD).is_none_or(known_format)
}

/// Leaves a valid value for every parameter, or, if the state is not loadable, nothing that could change
/// the sound. The framework would neither clamp a value nor reset one that is missing.
pub(crate) fn clean<S: Copy>(table: &Table<S>, state: &mut PluginState) {
    if is_loadable(table, state) {
        let cleaned = |row: &Param| (row.id.clone(), valid_value(row, state.params.get(&row.id)));
        state.params = table.params().iter().map(cleaned).collect();
        state.fields.extend(signature(table.id()));
    } else {
        state.params.clear();
        state.fields.clear();
    }
}

fn valid_value(row: &Param, saved: Option<&ParamValue>) -> ParamValue {
    let value = row.nearest(match saved {
        Some(ParamValue::F32(number)) => *number,
        Some(ParamValue::I32(number)) => *number as f32,
        Some(ParamValue::Bool(on)) => f32::from(*on),
        Some(ParamValue::String(text)) => row.parse(text).unwrap_or(row.default),
        None => row.default,
    });
    match (&row.kind, saved) {
        // A valid number keeps its last digits, so that the host reads back the position that it saved.
        (Kind::Continuous(range), Some(&ParamValue::F32(exact)))
            if (range.min..=range.max).contains(&exact) =>
        {
            ParamValue::F32(exact)
        }
        (Kind::Continuous(_), _) => ParamValue::F32(value),
        (Kind::Count(..) | Kind::List(_), _) => ParamValue::I32(value as i32),
        (Kind::Switch, _) => ParamValue::Bool(value > 0.5),
    }
}
