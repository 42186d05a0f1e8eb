//! A library's entry points, which put a guard between the host and each of the framework's wrappers.
//!
//! A guard passes every call on, and steps in only where the framework departs from the CLAP or VST3
//! specification in a way that a plugin cannot mend from inside. Each guard's file lists those places.

#![expect(unsafe_code, reason = "the plugin formats are C interfaces")]

mod clap;
mod vst3;

use std::ffi::c_void;

use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use nice_plug::wrapper::clap::PluginDescriptor;
use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::ComPtr;
use nice_plug::wrapper::vst3::vst3::Steinberg::FUnknown;

pub use self::clap::{ClapEntry, ClapFactory};
use crate::{Adapter, Product};

/// How to describe and make one product in each format. [`export!`](crate::export!) makes these.
pub struct Export {
    clap_descriptor: fn() -> PluginDescriptor,
    new_clap: unsafe fn(*const clap_host) -> *const clap_plugin,
    vst3_info: fn() -> PluginInfo,
    new_vst3: fn() -> Option<ComPtr<FUnknown>>,
}

impl Export {
    /// The export of a product.
    pub const fn of<P: Product>() -> Self {
        Self {
            clap_descriptor: PluginDescriptor::for_plugin::<Adapter<P>>,
            new_clap: clap::new_instance::<P>,
            vst3_info: PluginInfo::for_plugin::<Adapter<P>>,
            new_vst3: vst3::new_instance::<P>,
        }
    }

    /// A new VST3 factory for some exports, which the caller owns.
    pub fn vst3_factory(exports: &'static [Self]) -> *mut c_void {
        vst3::new_factory(exports)
    }
}

/// Exports one or more [`Product`]s from a library, as CLAP and as VST3.
#[macro_export]
macro_rules! export {
    ($($product:ty),+) => {
        const _: () = {
            use std::ffi::{c_char, c_void};

            use $crate::export::{ClapEntry, ClapFactory, Export};

            static EXPORTS: &[Export] = &[$(Export::of::<$product>()),+];
            static CLAP_FACTORY: ClapFactory = ClapFactory::new(EXPORTS);

            unsafe extern "C" fn clap_factory(id: *const c_char) -> *const c_void {
                // SAFETY: the host passes a C string or null.
                unsafe { CLAP_FACTORY.if_named(id) }
            }

            #[unsafe(export_name = "clap_entry")]
            static CLAP_ENTRY: ClapEntry = ClapEntry::new(clap_factory);

            #[unsafe(export_name = "GetPluginFactory")]
            extern "system" fn vst3_factory() -> *mut c_void {
                Export::vst3_factory(EXPORTS)
            }

            // Each system has its own names for these two. Only Windows passes no handle, and in a
            // 64-bit calling convention an argument that is not read need not be declared.
            #[cfg_attr(target_os = "linux", unsafe(export_name = "ModuleEntry"))]
            #[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
            #[cfg_attr(target_os = "windows", unsafe(export_name = "InitDll"))]
            extern "system" fn vst3_enter() -> bool {
                true
            }

            #[cfg_attr(target_os = "linux", unsafe(export_name = "ModuleExit"))]
            #[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
            #[cfg_attr(target_os = "windows", unsafe(export_name = "ExitDll"))]
            extern "system" fn vst3_exit() -> bool {
                true
            }
        };
    };
}
