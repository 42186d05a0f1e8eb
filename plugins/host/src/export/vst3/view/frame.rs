//! The frame and run loop that the framework's view sees, in front of the host's.

use std::cell::{Cell, RefCell};
use std::ptr::null_mut;

use nice_plug::wrapper::vst3::vst3::Steinberg::Linux::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef};

use crate::workarounds::vst3::refused_resize::HostSize;
use crate::workarounds::vst3::run_loop_leak::RunLoop;

pub(super) struct Frame {
    /// The guard, which is the only view that the host knows. It takes the host's frame away as it is dropped.
    pub view: Cell<*mut IPlugView>,
    pub size: HostSize,
    pub run_loop: RunLoop,
    host: RefCell<Option<ComPtr<IPlugFrame>>>,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl Frame {
    pub(super) fn new() -> Self {
        let (size, run_loop, host) = Default::default();
        Self { view: Cell::new(null_mut()), size, run_loop, host }
    }

    pub(super) fn set_host(&self, host: Option<ComPtr<IPlugFrame>>) {
        self.run_loop.set_host(host.as_ref().and_then(ComPtr::cast));
        self.host.replace(host);
    }
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, inner: *mut IPlugView, size: *mut ViewRect) -> tresult {
        let Some(host) = self.host.borrow().clone() else { return kResultFalse };
        // SAFETY: the callers pass the framework's view and a size. The guard is live while there is a host.
        unsafe {
            let inner = ComRef::from_raw_unchecked(inner);
            self.size.request(*size, inner, || host.resizeView(self.view.get(), size))
        }
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, socket: FileDescriptor) -> tresult {
        // SAFETY: the framework passes its live handler.
        unsafe { self.run_loop.register(handler, socket) };
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        self.run_loop.unregister();
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}
