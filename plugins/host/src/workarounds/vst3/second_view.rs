//! More than one view of an instance.
//!
//! A host may call `createView` at any time, and some make a view only to see if there is one.
//!
//! The framework sends all its main-thread tasks through the newest view, even if another is the one
//! on screen. They then run on a worker thread, which panics. So an instance asks the framework for one
//! view only, and lends it to whichever of the host's views is attached.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use nice_plug::wrapper::vst3::vst3::ComPtr;
use nice_plug::wrapper::vst3::vst3::Steinberg::IPlugView;

/// An instance's one view of the framework's, once it has been made.
#[derive(Default)]
pub(crate) struct OnlyView(OnceLock<Option<Arc<SharedView>>>);

pub(crate) struct SharedView {
    pub inner: ComPtr<IPlugView>,
    is_lent: AtomicBool,
}

impl OnlyView {
    pub(crate) fn get_or_create(
        &self,
        create: impl FnOnce() -> Option<ComPtr<IPlugView>>,
    ) -> Option<Arc<SharedView>> {
        let share = |inner| Arc::new(SharedView { inner, is_lent: AtomicBool::new(false) });
        self.0.get_or_init(|| create().map(share)).clone()
    }
}

impl SharedView {
    /// Returns false if another of the host's views has it.
    pub(crate) fn borrow(&self) -> bool {
        !self.is_lent.swap(true, Relaxed)
    }

    pub(crate) fn give_back(&self) {
        self.is_lent.store(false, Relaxed);
    }
}
