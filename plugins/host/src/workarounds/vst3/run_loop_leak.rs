//! The editor's place in a Linux host's run loop.
//!
//! A view that registers an event handler with the host's `IRunLoop` must unregister it.
//!
//! The framework's handler holds a reference to itself, so it is never dropped: each editor that opens
//! leaves two sockets open, and one of them in the host's run loop. So the framework registers with this
//! stand-in, which passes the handler to the host, takes it back, and releases the extra reference.

use std::cell::RefCell;

use nice_plug::wrapper::vst3::vst3::Steinberg::Linux::*;
use nice_plug::wrapper::vst3::vst3::{ComPtr, ComRef};

/// For the main thread only. No cell stays borrowed during a call to the host or to the framework.
#[derive(Default)]
pub(crate) struct RunLoop {
    host: RefCell<Option<ComPtr<IRunLoop>>>,
    handler: RefCell<Option<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

impl RunLoop {
    pub(crate) fn has_host(&self) -> bool {
        self.host.borrow().is_some()
    }

    /// Moves the handler, if there is one, to another run loop or to none.
    pub(crate) fn set_host(&self, host: Option<ComPtr<IRunLoop>>) {
        self.tell_host(false);
        self.host.replace(host);
        self.tell_host(true);
    }

    /// `handler` must be live.
    pub(crate) unsafe fn register(&self, handler: *mut IEventHandler, socket: FileDescriptor) {
        // SAFETY: by the caller's promise.
        self.handler
            .replace(unsafe { ComRef::from_raw(handler) }.map(|handler| (handler.to_com_ptr(), socket)));
        self.tell_host(true);
    }

    /// Returns the handler, if it was still registered.
    pub(crate) fn unregister(&self) -> Option<ComPtr<IEventHandler>> {
        self.tell_host(false);
        self.handler.take().map(|(handler, _)| handler)
    }

    /// Runs the framework's waiting tasks now.
    pub(crate) fn run_tasks(&self) {
        let registered = self.handler.borrow().clone();
        // SAFETY: the reference is counted, and the handler's socket does not block.
        registered.inspect(|(handler, socket)| unsafe { handler.onFDIsSet(*socket) });
    }

    /// Call this once the framework's view has given up its frame.
    pub(crate) fn release_leaked_handler(&self) {
        let Some(handler) = self.unregister() else { return };
        // SAFETY: the framework made a counted reference with `into_raw`, and has not unregistered the handler,
        // which it does only as the handler is dropped. Nothing else will release that reference.
        drop(unsafe { ComPtr::from_raw(handler.as_ptr()) });
    }

    fn tell_host(&self, is_registered: bool) {
        let (host, registered) = (self.host.borrow().clone(), self.handler.borrow().clone());
        if let (Some(host), Some((handler, socket))) = (host, registered) {
            // SAFETY: both references are counted.
            unsafe {
                match is_registered {
                    true => host.registerEventHandler(handler.as_ptr(), socket),
                    false => host.unregisterEventHandler(handler.as_ptr()),
                }
            };
        }
    }
}
