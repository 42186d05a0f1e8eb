//! The editor in a host's window.
//!
//! The framework's egui editor keeps one app for good, never tells it that its window has closed, and
//! takes no size from a loaded state. So a new one is made for each window, which alone owns it: closing
//! the window drops the [`Editor`], and that ends its gestures and stops the feed.

mod keys;
mod parameters;

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use descant_controls::Controlled;
use descant_controls::preset::Store;
use descant_ui::egui::{Context, Ui, Vec2};
use descant_ui::{Appearance, Editor, Feed, Plugin, theme};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::AtomicF32;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
};

use self::keys::Keys;
use self::parameters::Parameters;
use crate::params::HostParams;
use crate::{Ports, Product};

type Readout<P> = <<P as Product>::Processor as descant_dsp::Processor>::Readout;

/// What a host opens a product's editor with.
pub struct Window<P: Product> {
    params: Arc<HostParams>,
    feed: Arc<Feed<Readout<P>>>,
    repaint: RepaintNotifier,
    appearance: Appearance,
    /// Pixels to a point, which only an open window can tell.
    scale: Arc<AtomicF32>,
}

impl<P: Product> Window<P> {
    pub(crate) fn new(params: &Arc<HostParams>, feed: &Arc<Feed<Readout<P>>>) -> Option<Self> {
        let (params, feed, scale) = (Arc::clone(params), Arc::clone(feed), Arc::new(AtomicF32::new(1.0)));
        let repaint = RepaintNotifier::new();
        let notifier = repaint.clone();
        feed.set_repaint(move || notifier.request_repaint());
        Some(Self { params, feed, repaint, appearance: P::view()?.appearance(), scale })
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        logical(self.params.editor_state.size(&self.appearance))
    }
}

impl<P: Product> nice_plug::editor::Editor for Window<P> {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        host: GuiContext,
        host_methods: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let (params, feed, scale) =
            (Arc::clone(&self.params), Arc::clone(&self.feed), Arc::clone(&self.scale));
        let app = App::<P> { params, feed, scale, open: None };
        let state = EguiEditorState::from_size(self.logical_size(), 1.0);
        let settings = EguiNiceSettings::new().with_tile(P::NAME).with_resize_hint(self.resize_hint());
        let editor = nice_plug_egui::create_egui_editor(state, self.repaint.clone(), settings, app);
        editor.ok_or("egui made no editor")?.spawn(
            parent,
            wait_for_parent,
            fallback_scale,
            host,
            host_methods,
        )
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.logical_size().into(), self.scale.load(Relaxed).into())
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::RESIZABLE.with_min_max_logical_size(
            Some(logical(self.appearance.min_size)),
            Some(logical(Appearance::MAX_SIZE)),
        )
    }
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

struct App<P: Product> {
    params: Arc<HostParams>,
    feed: Arc<Feed<Readout<P>>>,
    scale: Arc<AtomicF32>,
    open: Option<(Editor<P::Processor>, Keys)>,
}

impl<P: Product> NiceEguiApp for App<P> {
    fn build(&mut self, context: Context, host: GuiContext, frame: &mut Frame) -> Result<(), HandlerError> {
        self.scale.store(frame.baseview_window().scale_factor() as f32, Relaxed);
        let Some(view) = P::view() else { return Ok(()) };
        theme::install(&context, view.appearance().accent);
        let editor = Editor::open(Plugin {
            name: P::NAME,
            is_instrument: P::PORTS == Ports::Instrument,
            view,
            host: Box::new(Parameters { params: Arc::clone(&self.params), context: host }),
            feed: Arc::clone(&self.feed),
            editor_state: Arc::clone(&self.params.editor_state),
            presets: Store::new(P::Processor::table()),
        });
        self.open = Some((editor, Keys::new(frame)));
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        if let Some((editor, keys)) = &mut self.open {
            keys.pass_on();
            editor.show(ui);
            keys.key_use(ui, frame);
        }
    }

    /// A host may ask for the size straight after it has set it, before the next frame.
    fn resized(&mut self, size: WindowSize) {
        self.scale.store(size.scale_factor as f32, Relaxed);
        if let Some((editor, _)) = &mut self.open {
            editor.set_size(Vec2::new(size.logical.width as f32, size.logical.height as f32));
        }
    }
}
