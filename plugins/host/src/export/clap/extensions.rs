//! A CLAP instance's extensions, in front of the framework's.
//!
//! In every function here the host passes its instance, on the thread that CLAP names, and valid pointers.

#![expect(clippy::undocumented_unsafe_blocks, reason = "the one reason is given above")]

use std::ffi::{CStr, c_char, c_void};
use std::ptr::from_ref;

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::note_ports::*;
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_param_info, clap_plugin_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::clap_istream;

use super::guard::Guard;
use crate::engine::Audio;
use crate::workarounds::clap::{
    missing_host_gui, mpe_dialect, parameter_info, side_chain_port, state_loading, stepped_values,
};
use crate::{Ports, Product};

type Plugin = *const clap_plugin;

/// A function that calls the one of the same name in an extension of the framework's.
macro_rules! framework {
    ($extension:ident . $function:ident($($argument:ident: $kind:ty),*) -> $result:ty) => {{
        unsafe extern "C" fn call<P: Product>(plugin: Plugin, $($argument: $kind),*) -> $result {
            unsafe {
                let function = Guard::<P>::of(plugin).framework.$extension.$function;
                function.map(|function| function(plugin, $($argument),*)).unwrap_or_default()
            }
        }
        call::<P>
    }};
}

pub(super) unsafe extern "C" fn get<P: Product>(plugin: Plugin, id: *const c_char) -> *const c_void {
    fn address<T>(extension: &'static T) -> *const c_void {
        from_ref(extension).cast()
    }
    let has_side_chain = P::SIDE_CHAIN.is_some();
    match if id.is_null() { c"" } else { unsafe { CStr::from_ptr(id) } } {
        id if id == CLAP_EXT_LATENCY => address(&const { clap_plugin_latency { get: Some(latency::<P>) } }),
        id if id == CLAP_EXT_TAIL => address(&const { clap_plugin_tail { get: Some(tail::<P>) } }),
        id if id == CLAP_EXT_PARAMS => address(&const { params::<P>() }),
        id if id == CLAP_EXT_STATE => address(&const { state::<P>() }),
        id if id == CLAP_EXT_NOTE_PORTS && P::PORTS != Ports::Effect => address(&const { note_ports::<P>() }),
        id if id == CLAP_EXT_AUDIO_PORTS && has_side_chain => address(&const { audio_ports::<P>() }),
        id if id == CLAP_EXT_AUDIO_PORTS_CONFIG && has_side_chain => address(&const { layouts::<P>() }),
        id if id == CLAP_EXT_GUI => unsafe {
            let guard = Guard::<P>::of(plugin);
            missing_host_gui::gui_for(guard.host, guard.framework.extension(id))
        },
        id => unsafe { Guard::<P>::of(plugin).framework.extension(id) },
    }
}

unsafe extern "C" fn latency<P: Product>(plugin: Plugin) -> u32 {
    unsafe { Guard::<P>::of(plugin) }.announced.latency()
}

unsafe extern "C" fn tail<P: Product>(plugin: Plugin) -> u32 {
    unsafe { Guard::<P>::of(plugin) }.instance.tail()
}

const fn params<P: Product>() -> clap_plugin_params {
    unsafe extern "C" fn get_info<P: Product>(
        plugin: Plugin,
        index: u32,
        info: *mut clap_param_info,
    ) -> bool {
        unsafe {
            let Guard { framework, instance, ids, .. } = Guard::<P>::of(plugin);
            let found =
                parameter_info::describe(&framework.params, plugin, instance.params.rows(), index as usize);
            let exact = |found: clap_param_info| clap_param_info {
                default_value: stepped_values::exact(ids, found.id, found.default_value),
                ..found
            };
            found.map(|found| info.write(exact(found))).is_some()
        }
    }

    unsafe extern "C" fn get_value<P: Product>(plugin: Plugin, id: clap_id, value: *mut f64) -> bool {
        let read = framework!(params.get_value(id: clap_id, value: *mut f64) -> bool);
        unsafe { read(plugin, id, value) && make_exact::<P>(plugin, id, value) }
    }

    unsafe extern "C" fn parse<P: Product>(
        plugin: Plugin,
        id: clap_id,
        text: *const c_char,
        value: *mut f64,
    ) -> bool {
        let read =
            framework!(params.text_to_value(id: clap_id, text: *const c_char, value: *mut f64) -> bool);
        unsafe { read(plugin, id, text, value) && make_exact::<P>(plugin, id, value) }
    }

    unsafe fn make_exact<P: Product>(plugin: Plugin, id: clap_id, value: *mut f64) -> bool {
        unsafe { *value = stepped_values::exact(&Guard::<P>::of(plugin).ids, id, *value) };
        true
    }

    unsafe extern "C" fn flush<P: Product>(
        plugin: Plugin,
        from: *const clap_input_events,
        to: *const clap_output_events,
    ) {
        unsafe { Guard::<P>::of(plugin).play(&Audio::default(), Default::default(), from, to) };
    }

    clap_plugin_params {
        count: Some(framework!(params.count() -> u32)),
        get_info: Some(get_info::<P>),
        get_value: Some(get_value::<P>),
        value_to_text: Some(
            framework!(params.value_to_text(id: clap_id, value: f64, text: *mut c_char, size: u32) -> bool),
        ),
        text_to_value: Some(parse::<P>),
        flush: Some(flush::<P>),
    }
}

const fn state<P: Product>() -> clap_plugin_state {
    unsafe extern "C" fn load<P: Product>(plugin: Plugin, stream: *const clap_istream) -> bool {
        unsafe {
            let Guard { instance, host, announced, .. } = Guard::<P>::of(plugin);
            let is_loaded =
                stream.as_ref().is_some_and(|stream| state_loading::load(instance, *host, stream));
            announced.check_latency(*host, instance);
            is_loaded
        }
    }

    let save = framework!(state.save(stream: *const clap_sys::stream::clap_ostream) -> bool);
    clap_plugin_state { save: Some(save), load: Some(load::<P>) }
}

const fn note_ports<P: Product>() -> clap_plugin_note_ports {
    unsafe extern "C" fn get<P: Product>(
        plugin: Plugin,
        index: u32,
        is_input: bool,
        info: *mut clap_note_port_info,
    ) -> bool {
        let read =
            framework!(note_ports.get(index: u32, is_input: bool, info: *mut clap_note_port_info) -> bool);
        unsafe { read(plugin, index, is_input, info).then(|| mpe_dialect::add(&mut *info)).is_some() }
    }

    clap_plugin_note_ports {
        count: Some(framework!(note_ports.count(is_input: bool) -> u32)),
        get: Some(get::<P>),
    }
}

/// For a product that has a side chain.
const fn audio_ports<P: Product>() -> clap_plugin_audio_ports {
    unsafe extern "C" fn count<P: Product>(plugin: Plugin, is_input: bool) -> u32 {
        let main = framework!(audio_ports.count(is_input: bool) -> u32);
        u32::from(is_input) + unsafe { main(plugin, is_input) }
    }

    unsafe extern "C" fn get<P: Product>(
        plugin: Plugin,
        index: u32,
        is_input: bool,
        info: *mut clap_audio_port_info,
    ) -> bool {
        let main =
            framework!(audio_ports.get(index: u32, is_input: bool, info: *mut clap_audio_port_info) -> bool);
        let side_chain = P::SIDE_CHAIN.filter(|_| is_input && index == side_chain_port::INDEX);
        unsafe {
            side_chain.map(|name| info.write(side_chain_port::describe(name))).is_some()
                || main(plugin, index, is_input, info)
        }
    }

    clap_plugin_audio_ports { count: Some(count::<P>), get: Some(get::<P>) }
}

/// For a product that has a side chain.
const fn layouts<P: Product>() -> clap_plugin_audio_ports_config {
    unsafe extern "C" fn get<P: Product>(
        plugin: Plugin,
        index: u32,
        layout: *mut clap_audio_ports_config,
    ) -> bool {
        let main = framework!(layouts.get(index: u32, layout: *mut clap_audio_ports_config) -> bool);
        unsafe { main(plugin, index, layout).then(|| (*layout).input_port_count += 1).is_some() }
    }

    clap_plugin_audio_ports_config {
        count: Some(framework!(layouts.count() -> u32)),
        get: Some(get::<P>),
        select: Some(framework!(layouts.select(id: clap_id) -> bool)),
    }
}
