//! The host's scale, on Windows.
//!
//! A CLAP host calls `set_scale` before `set_parent`, and a VST3 host may set the scale at any time. The framework
//! makes its window only when it has a parent, and then forgets the scale. It also sizes that window for the
//! monitor while its scale is still 1, so the host's scale then enlarges it a second time.

use std::cell::Cell;

use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::{Error, Window};

#[derive(Default)]
pub(crate) struct HostScale(Cell<Option<f64>>);

impl HostScale {
    /// Scales a window. If it is open, it keeps its size in `points`.
    pub(crate) fn set(
        &self,
        scale: f64,
        window: &Window,
        points: Option<LogicalSize<f32>>,
    ) -> Result<(), Error> {
        window.suggest_fallback_scale_factor(scale)?;
        if !cfg!(target_os = "windows") {
            return Ok(());
        }
        self.0.set(Some(scale));
        points.map_or(Ok(()), |points| window.resize(points))
    }

    /// Call this once the window has a parent.
    pub(crate) fn restore(&self, window: &Window, points: LogicalSize<f32>) -> Result<(), Error> {
        self.0.get().map_or(Ok(()), |scale| self.set(scale, window, Some(points)))
    }
}
