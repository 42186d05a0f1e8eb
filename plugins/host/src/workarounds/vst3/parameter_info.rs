//! The list of parameters.
//!
//! `getParameterInfo` fails for an index that does not exist, and a list of named values is marked as one.
//! The framework panics on the index after the last, or makes up a parameter for it, and marks none.

use descant_controls::{Kind, Param};
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::kIsList;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{IEditControllerTrait, ParameterInfo};
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;

/// The framework's first parameters are `rows`.
pub(crate) fn describe(
    framework: &impl IEditControllerTrait,
    rows: &[Param],
    index: i32,
) -> Option<ParameterInfo> {
    // SAFETY: the info is a plain C struct, and outlives the call.
    let mut info = unsafe {
        let mut info: ParameterInfo = std::mem::zeroed();
        let exists = (0..framework.getParameterCount()).contains(&index);
        (exists && framework.getParameterInfo(index, &mut info) == kResultOk).then_some(info)?
    };
    if rows.get(index as usize).is_some_and(|row| matches!(row.kind, Kind::List(_))) {
        info.flags |= kIsList;
    }
    Some(info)
}
