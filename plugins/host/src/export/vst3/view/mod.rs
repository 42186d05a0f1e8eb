//! A VST3 editor view, in front of the framework's. The host calls it on its UI thread only.

mod frame;

use std::cell::Cell;
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::Arc;

use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};

use self::frame::Frame;
use crate::workarounds::vst3::content_scale::ContentScale;
use crate::workarounds::vst3::second_view::{OnlyView, SharedView};

/// A new view for the host, or null. `create_inner` must return null or a view that the caller owns.
pub(super) unsafe fn create(
    only: &OnlyView,
    create_inner: impl FnOnce() -> *mut IPlugView,
) -> *mut IPlugView {
    // SAFETY: by the caller's promise.
    let Some(shared) = only.get_or_create(|| unsafe { ComPtr::from_raw(create_inner()) }) else {
        return null_mut();
    };
    let (frame, scale) = (ComWrapper::new(Frame::new()), ContentScale::default());
    let view = ComWrapper::new(View { shared, frame, scale, is_attached: Cell::new(false) });
    let pointer = view.to_com_ptr::<IPlugView>().map_or(null_mut(), ComPtr::into_raw);
    view.frame.view.set(pointer);
    pointer
}

struct View {
    shared: Arc<SharedView>,
    frame: ComWrapper<Frame>,
    scale: ContentScale,
    is_attached: Cell<bool>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    fn size(&self) -> Option<ViewRect> {
        let mut size = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        // SAFETY: the rectangle outlives the call.
        let is_known = unsafe { self.shared.inner.getSize(&mut size) } == kResultOk;
        is_known.then(|| if self.is_attached.get() { size } else { self.scale.scaled(size) })
    }

    /// Applies the scale, and asks the host for the size that results.
    fn rescale(&self) {
        self.if_attached(|inner| {
            self.scale.apply(inner);
            kResultOk
        });
        // SAFETY: the framework's view is live, and the rectangle outlives the call.
        self.size().map(|mut size| unsafe { self.frame.resizeView(self.shared.inner.as_ptr(), &mut size) });
    }

    fn if_attached(&self, call: impl FnOnce(&ComPtr<IPlugView>) -> tresult) -> tresult {
        if self.is_attached.get() { call(&self.shared.inner) } else { kResultFalse }
    }

    fn give_back_inner(&self) {
        // SAFETY: null is how a view is told to let go of its frame.
        unsafe { self.shared.inner.setFrame(null_mut()) };
        self.frame.run_loop.release_leaked_handler();
        self.shared.give_back();
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.frame.set_host(None);
        // SAFETY: it takes no arguments, and does nothing unless the view is attached.
        unsafe { self.removed() };
    }
}

#[expect(clippy::undocumented_unsafe_blocks, reason = "each passes on the host's arguments, or reads one")]
impl IPlugViewTrait for View {
    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // A Linux host must provide a run loop, and no edit could reach it without one.
        if cfg!(target_os = "linux") && !self.frame.run_loop.has_host() || !self.shared.borrow() {
            return kResultFalse;
        }
        let frame = self.frame.as_com_ref::<IPlugFrame>().map_or(null_mut(), |frame| frame.as_ptr());
        let result = unsafe {
            self.shared.inner.setFrame(frame);
            self.shared.inner.attached(parent, kind)
        };
        self.is_attached.set(result == kResultOk);
        if result == kResultOk {
            self.rescale()
        } else {
            self.give_back_inner()
        }
        result
    }

    unsafe fn removed(&self) -> tresult {
        self.if_attached(|inner| {
            self.frame.run_loop.run_tasks();
            self.is_attached.set(false);
            let result = unsafe { inner.removed() };
            self.give_back_inner();
            result
        })
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        self.frame.set_host(unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr()));
        kResultOk
    }

    unsafe fn getSize(&self, place: *mut ViewRect) -> tresult {
        let (Some(place), Some(size)) = (unsafe { place.as_mut() }, self.size()) else { return kResultFalse };
        *place = size;
        // A host makes its window at the size that it reads before `attached`.
        if !self.is_attached.get() {
            self.frame.size.set(size);
        }
        kResultOk
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        let Some(&new_size) = (unsafe { size.as_ref() }) else { return kInvalidArgument };
        self.frame.size.set(new_size);
        if self.is_attached.get() { unsafe { self.shared.inner.onSize(size) } } else { kResultOk }
    }

    unsafe fn checkSizeConstraint(&self, size: *mut ViewRect) -> tresult {
        self.if_attached(|inner| unsafe { inner.checkSizeConstraint(size) })
    }

    unsafe fn onKeyDown(&self, character: char16, code: i16, modifiers: i16) -> tresult {
        self.if_attached(|inner| unsafe { inner.onKeyDown(character, code, modifiers) })
    }

    unsafe fn onKeyUp(&self, character: char16, code: i16, modifiers: i16) -> tresult {
        self.if_attached(|inner| unsafe { inner.onKeyUp(character, code, modifiers) })
    }

    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        unsafe { self.shared.inner.isPlatformTypeSupported(kind) }
    }

    unsafe fn canResize(&self) -> tresult {
        unsafe { self.shared.inner.canResize() }
    }

    unsafe fn onWheel(&self, distance: f32) -> tresult {
        unsafe { self.shared.inner.onWheel(distance) }
    }

    unsafe fn onFocus(&self, has_focus: TBool) -> tresult {
        unsafe { self.shared.inner.onFocus(has_focus) }
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        if !self.scale.set(scale) {
            return kResultFalse;
        }
        self.rescale();
        kResultOk
    }
}
