//! A CLAP instance's extensions, in front of the framework's.
//!
//! | The framework | The guard |
//! |---|---|
//! | reports no tail until a block has been processed | reports it from activation on |
//! | panics on the index after the last parameter | refuses it |
//! | does not mark lists as enumerations | marks them |
//! | reports success for a state that was not loaded | reports failure |

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_IS_ENUM, clap_param_info, clap_plugin_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::clap_istream;
use descant_controls::Kind;

use super::c_string;
use super::guard::Guard;

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

/// The extensions that are partly the framework's.
pub(super) struct Extensions {
    params: clap_plugin_params,
    state: clap_plugin_state,
    inner_params: clap_plugin_params,
    inner_state: clap_plugin_state,
}

impl Extensions {
    /// `inner` must be a live plugin of the framework's.
    pub(super) unsafe fn over(inner: &clap_plugin) -> Self {
        // SAFETY: the framework's plugins all have these two extensions, from their construction on.
        let (inner_params, inner_state): (clap_plugin_params, clap_plugin_state) =
            unsafe { (*extension(inner, CLAP_EXT_PARAMS).cast(), *extension(inner, CLAP_EXT_STATE).cast()) };
        let params = clap_plugin_params { get_info: Some(param_info), flush: Some(flush), ..inner_params };
        Self {
            params,
            state: clap_plugin_state { load: Some(load), ..inner_state },
            inner_params,
            inner_state,
        }
    }
}

unsafe fn extension(inner: &clap_plugin, id: &CStr) -> *const c_void {
    // SAFETY: the callers pass a live plugin.
    inner.get_extension.map_or(null(), |get| unsafe { get(inner, id.as_ptr()) })
}

pub(super) unsafe extern "C" fn get(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host passes its instance and a C string.
    unsafe {
        let guard = Guard::of(plugin);
        match c_string(id) {
            id if id == CLAP_EXT_LATENCY => from_ref(&LATENCY).cast(),
            id if id == CLAP_EXT_TAIL => from_ref(&TAIL).cast(),
            id if id == CLAP_EXT_PARAMS => from_ref(&guard.extensions.params).cast(),
            id if id == CLAP_EXT_STATE => from_ref(&guard.extensions.state).cast(),
            id => extension(&guard.inner, id),
        }
    }
}

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes its instance.
    unsafe { Guard::of(plugin) }.latency.load(Relaxed)
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes its instance.
    unsafe { Guard::of(plugin) }.report.tail()
}

unsafe extern "C" fn param_info(plugin: *const clap_plugin, index: u32, info: *mut clap_param_info) -> bool {
    // SAFETY: the host passes its instance, and room for the info, which the framework fills if it succeeds.
    unsafe {
        let guard = Guard::of(plugin);
        let Some(row) = guard.report.params.rows().get(index as usize) else { return false };
        let found = guard.extensions.inner_params.get_info.is_some_and(|get| get(plugin, index, info));
        if found && matches!(row.kind, Kind::List(_)) {
            (*info).flags |= CLAP_PARAM_IS_ENUM;
        }
        found
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    from: *const clap_input_events,
    to: *const clap_output_events,
) {
    // SAFETY: the host passes its instance, and the rest goes on as it came.
    unsafe {
        let guard = Guard::of(plugin);
        if let Some(flush) = guard.extensions.inner_params.flush {
            flush(plugin, from, to)
        }
        guard.restart_if_latency_is_stale();
    }
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host passes its instance, and the stream goes on as it came.
    unsafe {
        let guard = Guard::of(plugin);
        let was_read = guard.extensions.inner_state.load.is_some_and(|load| load(plugin, stream));
        guard.restart_if_latency_is_stale();
        guard.report.params.take_loaded() && was_read
    }
}
