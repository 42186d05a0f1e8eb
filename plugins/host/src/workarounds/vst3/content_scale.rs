//! The editor's scale.
//!
//! `setContentScaleFactor` may come at any time. Before `attached`, `getSize` must then give the
//! scaled size. A view whose size changes must call `IPlugFrame::resizeView`.
//!
//! The framework refuses a scale before `attached`. It also scales its window, for the host's factor or
//! the system's, without telling the host, which crops it. So the scale is kept here until there is a
//! window, and the view's guard announces each size that results.

use std::cell::Cell;

use nice_plug::wrapper::vst3::vst3::ComPtr;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;

/// Wider than any screen needs, and narrow enough for a window's size to fit X11's 16 bits.
const SCALES: std::ops::RangeInclusive<f32> = 0.25..=8.0;

#[derive(Default)]
pub(crate) struct ContentScale(Cell<Option<f32>>);

impl ContentScale {
    /// Returns whether the scale is accepted. On macOS sizes are in points, and the system does the scaling.
    pub(crate) fn set(&self, scale: f32) -> bool {
        let is_accepted = !cfg!(target_os = "macos") && SCALES.contains(&scale);
        self.0.set(is_accepted.then_some(scale).or(self.0.get()));
        is_accepted
    }

    /// Scales the size that the framework reports while it has no window.
    pub(crate) fn scaled(&self, size: ViewRect) -> ViewRect {
        let scale = |length: i32| (length as f32 * self.0.get().unwrap_or(1.0)).round() as i32;
        ViewRect { right: scale(size.right), bottom: scale(size.bottom), ..size }
    }

    /// Gives the scale to the framework's view, which must be attached.
    pub(crate) fn apply(&self, view: &ComPtr<IPlugView>) {
        if let (Some(scale), Some(view)) = (self.0.get(), view.cast::<IPlugViewContentScaleSupport>()) {
            // SAFETY: the reference is counted, and the argument is a plain number.
            unsafe { view.setContentScaleFactor(scale) };
        }
    }
}
