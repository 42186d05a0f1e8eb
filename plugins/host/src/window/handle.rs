//! The part of an open editor that lives on the host's main thread.

use descant_ui::KeyRouter;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, Modifiers, ParentWindowHandle, ResizeHint, VirtualKeyCode};
use nice_plug_egui::EguiEditorHandle;
use nice_plug_egui::baseview::Error;

use super::{OpenSize, StoredSize, keys, native};
use crate::workarounds::vst3::edits_off_main_thread::EditQueue;
use crate::workarounds::window_panic::GuardedWindow;
use crate::workarounds::window_scale::HostScale;

/// The framework's egui handle, with queued edits, keys from the host, and size limits at the true scale.
pub struct Handle {
    pub(super) inner: EguiEditorHandle,
    pub(super) edits: Option<EditQueue>,
    pub(super) router: KeyRouter,
    pub(super) resize_hint: ResizeHint,
    pub(super) open_size: OpenSize,
    pub(super) stored_size: StoredSize,
    pub(super) host_scale: HostScale,
}

impl EditorHandle for Handle {
    type Window = GuardedWindow;
    type Error = Error;

    fn host_main_thread_callback(&self, window: &GuardedWindow) {
        self.inner.host_main_thread_callback(window);
        self.edits.iter().for_each(EditQueue::deliver);
    }

    /// On X11 the framework's own answer ignores a scale that the host has set.
    fn adjust_size(&self, wanted: NativeSize<u32>, window: &GuardedWindow) -> Option<NativeSize<u32>> {
        let size = self.open_size.get().unwrap_or_else(|| window.size());
        Some(self.resize_hint.adjust_size(wanted, native(size), size.scale_factor))
    }

    fn on_virtual_key_from_host(&self, code: VirtualKeyCode, is_press: bool, modifiers: Modifiers) -> bool {
        // This only requests a repaint.
        self.inner.state_changed();
        keys::offer(&self.router, code, is_press, modifiers)
    }

    fn run_until_closed(window: GuardedWindow) -> Result<(), Error> {
        window.run(EguiEditorHandle::run_until_closed)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &GuardedWindow) -> Result<(), Error> {
        self.inner.set_parent(parent, window)?;
        self.host_scale.restore(window, self.stored_size.get())
    }

    fn show(&self, window: &GuardedWindow) -> Result<(), Error> {
        self.inner.show(window)
    }

    fn hide(&self, window: &GuardedWindow) -> Result<(), Error> {
        self.inner.hide(window)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &GuardedWindow) -> Result<(), Error> {
        self.inner.set_size(size, window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &GuardedWindow) -> Result<(), Error> {
        self.host_scale.set(scale, window, self.open_size.get().map(|_| self.stored_size.get()))
    }

    fn state_changed(&self) {
        self.inner.state_changed();
    }

    fn param_value_changed(&self, id: &str, position: f32) {
        self.inner.param_value_changed(id, position);
    }

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
