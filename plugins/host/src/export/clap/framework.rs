//! The framework's own CLAP instance, which a guard stands in front of.

use std::ffi::{CStr, c_void};
use std::ptr::null;

use clap_sys::ext::audio_ports::{CLAP_EXT_AUDIO_PORTS, clap_plugin_audio_ports};
use clap_sys::ext::audio_ports_config::{CLAP_EXT_AUDIO_PORTS_CONFIG, clap_plugin_audio_ports_config};
use clap_sys::ext::note_ports::{CLAP_EXT_NOTE_PORTS, clap_plugin_note_ports};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::plugin::clap_plugin;

/// Its functions. An extension that it lacks has none.
pub(super) struct Framework {
    pub plugin: clap_plugin,
    pub params: clap_plugin_params,
    pub state: clap_plugin_state,
    pub note_ports: clap_plugin_note_ports,
    pub audio_ports: clap_plugin_audio_ports,
    pub layouts: clap_plugin_audio_ports_config,
}

impl Framework {
    /// The plugin must be live. The framework's have their extensions from construction on.
    pub(super) unsafe fn new(plugin: clap_plugin) -> Self {
        // SAFETY: by the caller's promise. Each field is the struct that its ID names.
        unsafe {
            Self {
                plugin,
                params: functions(&plugin, CLAP_EXT_PARAMS),
                state: functions(&plugin, CLAP_EXT_STATE),
                note_ports: functions(&plugin, CLAP_EXT_NOTE_PORTS),
                audio_ports: functions(&plugin, CLAP_EXT_AUDIO_PORTS),
                layouts: functions(&plugin, CLAP_EXT_AUDIO_PORTS_CONFIG),
            }
        }
    }

    /// The plugin must be live.
    pub(super) unsafe fn extension(&self, id: &CStr) -> *const c_void {
        // SAFETY: by the caller's promise.
        unsafe { extension(&self.plugin, id) }
    }
}

unsafe fn extension(plugin: &clap_plugin, id: &CStr) -> *const c_void {
    // SAFETY: the callers pass a live plugin.
    plugin.get_extension.map_or(null(), |get| unsafe { get(plugin, id.as_ptr()) })
}

/// `T` must be the struct of optional functions that `id` names.
unsafe fn functions<T: Copy>(plugin: &clap_plugin, id: &CStr) -> T {
    // SAFETY: by the caller's promise. Zero is `None` for each function.
    unsafe { extension(plugin, id).cast::<T>().as_ref().copied().unwrap_or(std::mem::zeroed()) }
}
