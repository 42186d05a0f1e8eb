//! A size that the host refuses.
//!
//! A view asks for a size with `IPlugFrame::resizeView`, and takes it only in `onSize`.
//!
//! The framework resizes its window first and ignores a refusal, which leaves the editor cropped. So the
//! size of the host's window is tracked here, and the editor goes back to it after a refusal.

use std::cell::Cell;

use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;

/// The width and height that the host last read, set or accepted.
#[derive(Default)]
pub(crate) struct HostSize(Cell<Option<(i32, i32)>>);

impl HostSize {
    pub(crate) fn set(&self, size: ViewRect) {
        self.0.set(Some(extent(size)));
    }

    /// Calls `ask_host` if the size is new to the host, and resizes the framework's view if it refuses.
    pub(crate) fn request(
        &self,
        size: ViewRect,
        view: ComRef<IPlugView>,
        ask_host: impl FnOnce() -> tresult,
    ) -> tresult {
        let before = self.0.replace(Some(extent(size)));
        let result = if before == Some(extent(size)) { kResultOk } else { ask_host() };
        if let Some((right, bottom)) = before.filter(|_| result != kResultOk) {
            self.0.set(before);
            // SAFETY: the view is live, and the rectangle outlives the call.
            unsafe { view.onSize(&mut ViewRect { left: 0, top: 0, right, bottom }) };
        }
        result
    }
}

fn extent(size: ViewRect) -> (i32, i32) {
    (size.right - size.left, size.bottom - size.top)
}
