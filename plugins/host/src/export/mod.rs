//! A library's entry points, which put a guard between the host and each of the framework's wrappers.
//!
//! A guard passes calls on to the framework, except where one of the [`workarounds`](crate::workarounds)
//! applies. It plays blocks through the [`engine`](crate::engine) itself.

#![expect(unsafe_code, reason = "the plugin formats are C interfaces")]

mod clap;
mod vst3;

pub use self::clap::{ClapClass, ClapEntry, ClapFactory};
pub use self::vst3::{Vst3Class, new_vst3_factory};

#[cfg(all(feature = "audio-unit", target_os = "macos"))]
clap_wrapper::export_auv2!();

/// Exports one or more [`Product`]s from a library, as CLAP and as VST3.
#[macro_export]
macro_rules! export {
    ($($product:ty),+) => {
        const _: () = {
            use std::ffi::{c_char, c_void};

            use $crate::export::{ClapClass, ClapEntry, ClapFactory, Vst3Class, new_vst3_factory};

            static CLAP_FACTORY: ClapFactory = ClapFactory::new(&[$(ClapClass::of::<$product>()),+]);
            static VST3_CLASSES: &[Vst3Class] = &[$(Vst3Class::of::<$product>()),+];

            unsafe extern "C" fn clap_factory(id: *const c_char) -> *const c_void {
                // SAFETY: the host passes a C string or null.
                unsafe { CLAP_FACTORY.if_named(id) }
            }

            #[unsafe(export_name = "clap_entry")]
            static CLAP_ENTRY: ClapEntry = ClapEntry::new(clap_factory);

            #[unsafe(export_name = "GetPluginFactory")]
            extern "system" fn vst3_factory() -> *mut c_void {
                new_vst3_factory(VST3_CLASSES)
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
