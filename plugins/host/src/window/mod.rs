//! The editor in a host's window.
//!
//! The framework's egui editor keeps one app for good, never tells it that its window has closed, and
//! takes no size from a loaded state. So a new one is made for each window, which alone owns it: closing
//! the window drops the [`descant_ui::Editor`], and that ends its gestures and stops the feed.

mod app;
mod handle;
mod keys;
pub(crate) mod parameters;

use std::error::Error;
use std::sync::{Arc, Mutex, PoisonError};

use descant_ui::egui::Vec2;
use descant_ui::{Appearance, EditorState, Feed, KeyRouter};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::WindowSize;
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, RepaintNotifier};

use self::app::App;
use self::handle::Handle;
use self::parameters::Parameters;
use crate::Product;
use crate::params::HostParams;
use crate::workarounds::unjoined_thread;
use crate::workarounds::vst3::edits_off_main_thread::EditQueue;
use crate::workarounds::window_panic::GuardedWindow;
use crate::workarounds::window_scale::HostScale;

type Readout<P> = <<P as Product>::Processor as descant_dsp::Processor>::Readout;

/// What a host opens a product's editor with.
pub struct Window<P: Product> {
    params: Arc<HostParams>,
    feed: Arc<Feed<Readout<P>>>,
    repaint: RepaintNotifier,
    stored_size: StoredSize,
    open_size: OpenSize,
}

/// The size in points that is saved with the project.
#[derive(Clone)]
struct StoredSize {
    editor_state: Arc<EditorState>,
    appearance: Appearance,
}

impl StoredSize {
    fn get(&self) -> LogicalSize<f32> {
        logical(self.editor_state.size(&self.appearance))
    }
}

/// The size and scale of the window, while one is open. The window's thread sets it.
#[derive(Clone, Default)]
struct OpenSize(Arc<Mutex<Option<WindowSize>>>);

impl OpenSize {
    fn get(&self) -> Option<WindowSize> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn set(&self, size: Option<WindowSize>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = size;
    }
}

impl<P: Product> Window<P> {
    pub(crate) fn new(params: &Arc<HostParams>, feed: &Arc<Feed<Readout<P>>>) -> Option<Self> {
        let (params, feed, repaint) = (Arc::clone(params), Arc::clone(feed), RepaintNotifier::new());
        let notifier = repaint.clone();
        feed.set_repaint(move || notifier.request_repaint());
        let stored_size = StoredSize {
            editor_state: Arc::clone(&params.editor_state),
            appearance: P::view()?.appearance(),
        };
        Some(Self { params, feed, repaint, stored_size, open_size: OpenSize::default() })
    }
}

impl<P: Product> Editor for Window<P> {
    type Handle = Handle;

    /// The framework's fallback scale is left over from the previous window. On X11 it would scale the
    /// picture and not the window, so each window starts without one and waits for the host's.
    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        _fallback_scale: Option<f64>,
        context: GuiContext,
        mut host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let parameters = Parameters { params: Arc::clone(&self.params), context: context.clone() };
        let (edits, parameters) = EditQueue::before(parameters, host.as_mut());
        #[cfg(target_os = "windows")]
        let host = host.map(|host| {
            let open_size = self.open_size.clone();
            crate::workarounds::failed_window::close_only_if(host, move || open_size.get().is_some())
        });
        let router = KeyRouter::default();
        let (running, join) = unjoined_thread::pair();
        let app = App::<P>::new(self, parameters, router.clone(), running);
        let state = EguiEditorState::from_size(self.stored_size.get(), 1.0);
        let settings = EguiNiceSettings::new().with_tile(P::NAME).with_resize_hint(self.resize_hint());
        let editor = nice_plug_egui::create_egui_editor(state, self.repaint.clone(), settings, app);
        // An X11 host may adopt a child window as soon as it appears, and die of the X error if it then
        // vanishes. So there the window gets its parent only once it has OpenGL.
        let (parent, later) = if cfg!(target_os = "linux") { (None, parent) } else { (parent, None) };
        let wait_for_parent = wait_for_parent || later.is_some();
        let SpawnedEditor { handle: inner, window } =
            editor.ok_or("egui made no editor")?.spawn(parent, wait_for_parent, None, context, host)?;
        let window = GuardedWindow::new(window, join);
        if let Some(parent) = later {
            inner.set_parent(parent, &window)?;
        }
        let (resize_hint, open_size) = (self.resize_hint(), self.open_size.clone());
        let (stored_size, host_scale) = (self.stored_size.clone(), HostScale::default());
        let handle = Handle { inner, edits, router, resize_hint, open_size, stored_size, host_scale };
        Ok(SpawnedEditor { handle, window })
    }

    /// With no window open the scale is unknown, and counts as 1.
    fn size(&self) -> NativeSize<u32> {
        let size = self.open_size.get();
        size.map_or_else(|| NativeSize::from_size(self.stored_size.get().into(), 1.0), native)
    }

    fn resize_hint(&self) -> ResizeHint {
        let [min, max] = [self.stored_size.appearance.min_size, Appearance::MAX_SIZE].map(logical);
        ResizeHint::RESIZABLE.with_min_max_logical_size(Some(min), Some(max))
    }
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

fn native(size: WindowSize) -> NativeSize<u32> {
    NativeSize::from_logical_or_physical(size.logical, size.physical)
}

#[cfg(target_os = "linux")]
fn x11_id(window: &impl raw_window_handle::HasWindowHandle) -> Option<u32> {
    use raw_window_handle::RawWindowHandle::{Xcb, Xlib};
    match window.window_handle().ok()?.as_raw() {
        Xcb(handle) => Some(handle.window.get()),
        Xlib(handle) => Some(handle.window as u32),
        _ => None,
    }
}
