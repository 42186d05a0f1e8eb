//! The list of parameters.
//!
//! `get_info` fails for an index that does not exist, and a list of named values is marked as an
//! enumeration. The framework panics on the index after the last, and marks none.

use clap_sys::ext::params::{CLAP_PARAM_IS_ENUM, CLAP_PARAM_IS_STEPPED, clap_param_info, clap_plugin_params};
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use descant_controls::{Kind, Param};

/// `framework` must be the extension of `plugin`, whose parameters are `rows`.
pub(crate) unsafe fn describe(
    framework: &clap_plugin_params,
    plugin: *const clap_plugin,
    rows: &[Param],
    index: usize,
) -> Option<clap_param_info> {
    let row = rows.get(index)?;
    // SAFETY: by the caller's promise. The info is a plain C struct.
    let mut info = unsafe {
        let mut info: clap_param_info = std::mem::zeroed();
        framework.get_info?(plugin, index as u32, &mut info).then_some(info)?
    };
    if matches!(row.kind, Kind::List(_)) {
        info.flags |= CLAP_PARAM_IS_ENUM;
    }
    Some(info)
}

/// How the host knows each row of the table.
pub(crate) struct ParameterIds(Box<[clap_param_info]>);

impl ParameterIds {
    pub(crate) fn new(infos: impl Iterator<Item = clap_param_info>) -> Self {
        Self(infos.collect())
    }

    /// The row with this ID, and a finite value as a fraction of its range.
    pub(super) fn row_and_position(&self, id: clap_id, value: f64) -> Option<(usize, f64)> {
        let row = self.0.iter().position(|info| info.id == id)?;
        value.is_finite().then(|| (row, value / self.0[row].max_value))
    }

    pub(super) fn is_stepped(&self, id: clap_id) -> bool {
        self.0.iter().any(|info| info.id == id && info.flags & CLAP_PARAM_IS_STEPPED != 0)
    }
}
