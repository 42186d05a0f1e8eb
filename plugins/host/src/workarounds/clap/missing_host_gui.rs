//! A host with no GUI extension.
//!
//! Every extension is optional for the host, `clap_host_gui` included, and `gui.create` may fail.
//!
//! The framework panics in `gui.create` if the host has no `clap_host_gui`. It looks the extension up
//! itself, so no stand-in can be given to it, and `create` fails instead.

use std::ffi::{c_char, c_void};

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui, clap_plugin_gui};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;

use super::host_extension;

/// Supports no window system, and refuses every call.
static WITHOUT_EDITOR: clap_plugin_gui = clap_plugin_gui {
    is_api_supported: Some(refuse_2),
    get_preferred_api: Some(refuse_2),
    create: Some(refuse_2),
    destroy: Some(destroy),
    set_scale: Some(refuse_1),
    get_size: Some(refuse_2),
    can_resize: Some(refuse),
    get_resize_hints: Some(refuse_1),
    adjust_size: Some(refuse_2),
    set_size: Some(refuse_2),
    set_parent: Some(refuse_1),
    set_transient: Some(refuse_1),
    suggest_title: Some(suggest_title),
    show: Some(refuse),
    hide: Some(refuse),
};

/// The GUI extension to offer a host in place of the framework's, which may be null. `host` must be live,
/// and the plugin initialised.
pub(crate) unsafe fn gui_for(host: *const clap_host, inner: *const c_void) -> *const c_void {
    // SAFETY: by the caller's promise. The type is the struct that the ID names.
    let has_gui = unsafe { host_extension::<clap_host_gui>(host, CLAP_EXT_GUI) }.is_some();
    if has_gui || inner.is_null() { inner } else { std::ptr::from_ref(&WITHOUT_EDITOR).cast() }
}

extern "C" fn refuse(_: *const clap_plugin) -> bool {
    false
}

extern "C" fn refuse_1<A>(_: *const clap_plugin, _: A) -> bool {
    false
}

extern "C" fn refuse_2<A, B>(_: *const clap_plugin, _: A, _: B) -> bool {
    false
}

extern "C" fn destroy(_: *const clap_plugin) {}

extern "C" fn suggest_title(_: *const clap_plugin, _: *const c_char) {}
