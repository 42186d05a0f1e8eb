//! A size that the host refuses, on Windows.
//!
//! A plugin keeps its size if `clap_host_gui.request_resize` fails. The framework puts its window back, but gives
//! the editor the refused size a second time in place of the old one. So each frame looks at the window itself.

use nice_plug_egui::baseview::{WindowContext, WindowSize};

/// The window's size, if it is not the one that was last announced.
pub(crate) fn of(window: &WindowContext, announced: Option<WindowSize>) -> Option<WindowSize> {
    let announced = announced.filter(|_| cfg!(target_os = "windows"))?;
    Some(window.size()).filter(|size| size.physical != announced.physical)
}
