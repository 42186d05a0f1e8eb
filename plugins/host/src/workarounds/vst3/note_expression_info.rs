//! What the host is told of note expressions.
//!
//! An expression's default is the value that changes nothing, which for volume is 0.25. The framework
//! declares 0.5 for all, which is 6 dB up. It also lacks the interface that tells a host which expression
//! each movement of an MPE controller should become.

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::PhysicalUITypeIDs_::{kPUIPressure, kPUIXMovement};
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    NoteExpressionTypeID, NoteExpressionTypeInfo, PhysicalUIMap,
};

pub(super) const VOLUME: NoteExpressionTypeID = kVolumeTypeID as _;
pub(super) const TUNING: NoteExpressionTypeID = kTuningTypeID as _;
/// VST3 predefines no expression for pressure, so its general one stands for that.
pub(super) const PRESSURE: NoteExpressionTypeID = kExpressionTypeID as _;

pub(crate) fn correct_default(info: &mut NoteExpressionTypeInfo) {
    match info.typeId {
        VOLUME => info.valueDesc.defaultValue = 0.25,
        PRESSURE => info.valueDesc.defaultValue = 0.0,
        _ => {}
    }
}

pub(crate) fn map_movement(map: &mut PhysicalUIMap) {
    let is = |movement: i64| i64::from(map.physicalUITypeID) == movement;
    map.noteExpressionTypeID = match () {
        () if is(kPUIXMovement.into()) => TUNING,
        () if is(kPUIPressure.into()) => PRESSURE,
        () => kInvalidTypeID as _,
    };
}
