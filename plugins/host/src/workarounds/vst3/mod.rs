//! Workarounds for VST3.

pub(crate) mod audio_buffers;
pub(crate) mod automation_ramps;
pub(crate) mod bus_arrangements;
pub(crate) mod bus_info;
pub(crate) mod component_handler;
pub(crate) mod content_scale;
pub(crate) mod controller_values;
#[cfg(feature = "editor")]
pub(crate) mod edits_off_main_thread;
pub(crate) mod latency_and_tail;
pub(crate) mod midi_parameters;
pub(crate) mod note_events;
pub(crate) mod note_expression_info;
pub(crate) mod parameter_info;
pub(crate) mod refused_resize;
pub(crate) mod run_loop_leak;
pub(crate) mod second_view;
pub(crate) mod state_loading;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::String128;

fn string128(text: &str) -> String128 {
    let mut units = [0; 128];
    units[..127].iter_mut().zip(text.encode_utf16()).for_each(|(to, unit)| *to = unit);
    units
}
