//! Describing a bus.
//!
//! Asked for a bus that does not exist, a plugin must leave the host's struct alone, as a test in Steinberg's
//! SDK checks. The framework writes to it before it refuses.

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{BusDirection, BusInfo, IComponentTrait, MediaType};
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;

pub(crate) fn describe(
    framework: &impl IComponentTrait,
    media: MediaType,
    direction: BusDirection,
    index: i32,
) -> Option<BusInfo> {
    // SAFETY: the struct is plain data, and outlives the call that fills it.
    unsafe {
        let mut info = std::mem::zeroed();
        (framework.getBusInfo(media, direction, index, &mut info) == kResultOk).then_some(info)
    }
}
