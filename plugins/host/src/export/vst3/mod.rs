//! The VST3 factory.

#![expect(non_snake_case, reason = "the methods have the names of the VST3 interfaces")]

mod automation;
mod guard;
mod passed_on;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod worker;

use std::ffi::c_void;
use std::ptr::null_mut;

use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::Steinberg::{
    FIDString, FUnknown, IPluginFactory, IPluginFactory2, IPluginFactory2Trait, IPluginFactory3,
    IPluginFactory3Trait, IPluginFactoryTrait, PClassInfo, PClassInfo2, PClassInfoW, PFactoryInfo,
    kInvalidArgument, kResultOk, tresult,
};
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper};

use self::guard::Guard;
use super::Export;
use crate::Product;

pub(super) fn new_factory(exports: &'static [Export]) -> *mut c_void {
    let factory = ComWrapper::new(Factory { exports }).to_com_ptr::<IPluginFactory>();
    factory.map_or(null_mut(), |factory| factory.into_raw().cast())
}

pub(super) fn new_instance<P: Product>() -> Option<ComPtr<FUnknown>> {
    ComWrapper::new(Guard::<P>::new()).to_com_ptr()
}

struct Factory {
    exports: &'static [Export],
}

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl Factory {
    /// `info` must be null or have room for a `T`.
    unsafe fn describe<T>(&self, index: i32, info: *mut T, describe: fn(&PluginInfo) -> T) -> tresult {
        match usize::try_from(index).ok().and_then(|index| self.exports.get(index)) {
            Some(export) if !info.is_null() => {
                // SAFETY: by the caller's promise.
                unsafe { info.write(describe(&(export.vst3_info)())) };
                kResultOk
            }
            _ => kInvalidArgument,
        }
    }
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host passes room for the info.
        unsafe { self.describe(0, info, PluginInfo::create_factory_info) }
    }

    unsafe fn countClasses(&self) -> i32 {
        self.exports.len() as i32
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host passes room for the info.
        unsafe { self.describe(index, info, PluginInfo::create_class_info) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        made: *mut *mut c_void,
    ) -> tresult {
        if class.is_null() || interface.is_null() || made.is_null() {
            return kInvalidArgument;
        }
        // SAFETY: the host passes two IDs of 16 bytes, and room for a pointer.
        unsafe {
            let export =
                self.exports.iter().find(|export| *(export.vst3_info)().cid == *class.cast::<[u8; 16]>());
            let Some(instance) = export.and_then(|export| (export.new_vst3)()) else {
                return kInvalidArgument;
            };
            ((*(*instance.as_ptr()).vtbl).queryInterface)(instance.as_ptr(), interface.cast(), made)
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host passes room for the info.
        unsafe { self.describe(index, info, PluginInfo::create_class_info_2) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host passes room for the info.
        unsafe { self.describe(index, info, PluginInfo::create_class_info_unicode) }
    }

    unsafe fn setHostContext(&self, _context: *mut FUnknown) -> tresult {
        kResultOk
    }
}
