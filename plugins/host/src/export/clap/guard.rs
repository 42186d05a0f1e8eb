//! A CLAP instance's life, in front of the framework's.
//!
//! | The framework | The guard |
//! |---|---|
//! | announces the latency after activation, by asking for a second one | announces it during activation |
//! | asks for no restart when a state or a flush changes the latency | asks |
//! | never says that the tail has changed | says so |
//! | drops the notes of an empty block | delivers them |

use std::ffi::CStr;
use std::ptr::{from_ref, null};
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use nice_plug::wrapper::clap::Wrapper;

use super::events::TidyEvents;
use super::extensions::{self, Extensions};
use crate::report::Report;
use crate::{Adapter, Product};

/// It starts with the C struct that the host holds, so each points to the other. That struct keeps the
/// framework's `plugin_data`, so the framework's own functions work on it too.
#[repr(C)]
pub(super) struct Guard {
    raw: clap_plugin,
    /// The framework's functions.
    pub inner: clap_plugin,
    pub extensions: Extensions,
    pub report: Arc<Report>,
    host: *const clap_host,
    host_latency: Option<clap_host_latency>,
    host_tail: Option<clap_host_tail>,
    /// What the latest activation fixed.
    pub latency: AtomicU32,
    latency_choice: AtomicU32,
    sample_rate: AtomicU32,
    announced_tail: AtomicU32,
}

/// `host` must be valid until the instance is destroyed.
pub(in crate::export) unsafe fn new_instance<P: Product>(host: *const clap_host) -> *const clap_plugin {
    // SAFETY: by the caller's promise.
    let (wrapper, report) = Report::capture(|| unsafe { Wrapper::<Adapter<P>>::new(host) });
    let inner = *wrapper.clap_plugin.borrow();
    // The framework's `destroy` takes this reference back, from `plugin_data`.
    std::mem::forget(wrapper);
    let raw = clap_plugin {
        init: Some(init),
        destroy: Some(destroy),
        activate: Some(activate),
        process: Some(process),
        get_extension: Some(extensions::get),
        ..inner
    };
    // SAFETY: `inner` is a live plugin.
    let extensions = unsafe { Extensions::over(&inner) };
    let [latency, latency_choice, sample_rate, announced_tail] = Default::default();
    let (host_latency, host_tail) = (None, None);
    Box::into_raw(Box::new(Guard {
        raw,
        inner,
        extensions,
        report,
        host,
        host_latency,
        host_tail,
        latency,
        latency_choice,
        sample_rate,
        announced_tail,
    }))
    .cast()
}

impl Guard {
    /// `plugin` must come from [`new_instance`], and not have been destroyed.
    pub(super) unsafe fn of<'instance>(plugin: *const clap_plugin) -> &'instance Self {
        // SAFETY: by the caller's promise.
        unsafe { &*plugin.cast() }
    }

    /// For changes that arrive outside `process`, where the adapter does not see them.
    pub(super) fn restart_if_latency_is_stale(&self) {
        if self.report.is_active() && self.report.params.latency_choice() != self.latency_choice.load(Relaxed)
        {
            // SAFETY: the host outlives the instance, and takes this call on any thread.
            unsafe { (*self.host).request_restart.map(|request| request(self.host)) };
        }
    }
}

/// `T` must be the struct of the extension `id`, which must not be asked for before `init`.
unsafe fn host_extension<T: Copy>(host: *const clap_host, id: &CStr) -> Option<T> {
    // SAFETY: by the caller's promise.
    unsafe { (*host).get_extension?(host, id.as_ptr()).cast::<T>().as_ref().copied() }
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes its instance, and makes no other call on it until this one returns.
    unsafe {
        let guard = &mut *plugin.cast::<Guard>().cast_mut();
        guard.host_latency = host_extension(guard.host, CLAP_EXT_LATENCY);
        guard.host_tail = host_extension(guard.host, CLAP_EXT_TAIL);
        guard.inner.init.is_some_and(|init| init(plugin))
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host passes its instance, for the last time.
    unsafe {
        let guard = Box::from_raw(plugin.cast::<Guard>().cast_mut());
        if let Some(destroy) = guard.inner.destroy {
            destroy(&guard.inner)
        }
    }
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate: f64,
    min_frames: u32,
    max_frames: u32,
) -> bool {
    // SAFETY: the host passes its instance, on the main thread, where it may hear of a new latency.
    unsafe {
        let guard = Guard::of(plugin);
        if !guard.inner.activate.is_some_and(|activate| activate(plugin, rate, min_frames, max_frames)) {
            return false;
        }
        guard.sample_rate.store((rate as f32).to_bits(), Relaxed);
        guard.latency_choice.store(guard.report.params.latency_choice(), Relaxed);
        let latency = guard.report.latency();
        if guard.latency.swap(latency, Relaxed) != latency
            && let Some(changed) = guard.host_latency.and_then(|host| host.changed)
        {
            changed(guard.host)
        }
        true
    }
}

unsafe extern "C" fn process(plugin: *const clap_plugin, block: *const clap_process) -> clap_process_status {
    // SAFETY: the host passes its instance and a valid block, on the audio thread, where it may hear of
    // a new tail. What is put into the copy of the block outlives the framework's call.
    unsafe {
        let guard = Guard::of(plugin);
        let (Some(inner), Some(&block), true) =
            (guard.inner.process, block.as_ref(), guard.report.is_active())
        else {
            return CLAP_PROCESS_ERROR;
        };
        let events = TidyEvents::new(&block, f32::from_bits(guard.sample_rate.load(Relaxed)));
        let list = events.list();
        let block = clap_process { in_events: from_ref(&list), ..block };
        let status = if block.frames_count > 0 {
            inner(plugin, &block)
        } else {
            guard.report.deliver_events_only(|channels| {
                let (data32, channel_count) = (channels.as_mut_ptr(), channels.len() as u32);
                let mut spare = clap_audio_buffer { data32, channel_count, ..std::mem::zeroed() };
                let block =
                    clap_process { audio_inputs: null(), audio_inputs_count: 0, frames_count: 1, ..block };
                inner(plugin, &clap_process { audio_outputs: &mut spare, audio_outputs_count: 1, ..block })
            })
        };
        let tail = guard.report.tail();
        if guard.announced_tail.swap(tail, Relaxed) != tail
            && let Some(changed) = guard.host_tail.and_then(|host| host.changed)
        {
            changed(guard.host)
        }
        status
    }
}
