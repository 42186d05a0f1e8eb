//! The values of stepped parameters.
//!
//! A host casts them to integers, which truncates. The framework passes them through an `f32` from 0 to 1,
//! so 11 comes back as 10.99999976: as a value, a default, a typed text and an editor's change.

use std::ptr::from_ref;

use clap_sys::events::{
    CLAP_EVENT_PARAM_VALUE, clap_event_header, clap_event_param_value, clap_output_events,
};
use clap_sys::id::clap_id;

use super::parameter_info::ParameterIds;

pub(crate) fn exact(ids: &ParameterIds, id: clap_id, value: f64) -> f64 {
    if ids.is_stepped(id) { value.round() } else { value }
}

/// Runs `send` with a list that makes the framework's values exact on their way to the host's list.
/// That list must be valid.
pub(crate) unsafe fn with_exact_output(
    ids: &ParameterIds,
    host: &clap_output_events,
    send: impl FnOnce(&clap_output_events),
) {
    type Context<'call> = (&'call ParameterIds, &'call clap_output_events);

    unsafe extern "C" fn try_push(list: *const clap_output_events, header: *const clap_event_header) -> bool {
        // SAFETY: the framework passes the list below, during `send`, and whole events of the core space.
        unsafe {
            let (ids, host) = *(*list).ctx.cast::<Context>();
            let Some(push) = host.try_push else { return false };
            if (*header).type_ != CLAP_EVENT_PARAM_VALUE {
                return push(host, header);
            }
            let mut event = *header.cast::<clap_event_param_value>();
            event.value = exact(ids, event.param_id, event.value);
            push(host, from_ref(&event).cast())
        }
    }

    let context: Context = (ids, host);
    send(&clap_output_events { ctx: from_ref(&context).cast_mut().cast(), try_push: Some(try_push) });
}
