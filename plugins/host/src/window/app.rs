//! The part of an open editor that lives on the window's thread.

use std::sync::Arc;

use descant_controls::Controlled;
use descant_controls::preset::Store;
use descant_ui::egui::{Context, Ui, vec2};
use descant_ui::{Editor, Host, KeyRouter, KeyUse, Plugin, theme};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, NiceEguiApp};

use super::keys::{self, KeyForwarder};
use super::{OpenSize, Window};
use crate::workarounds::unannounced_size;
use crate::workarounds::unjoined_thread::Running;
use crate::{Ports, Product};

pub(super) struct App<P: Product> {
    editor: Option<Editor<P::Processor>>,
    router: KeyRouter,
    forwarder: Option<KeyForwarder>,
    open_size: OpenSize,
    running: Running,
}

impl<P: Product> App<P> {
    pub(super) fn new(window: &Window<P>, host: Box<dyn Host>, router: KeyRouter, running: Running) -> Self {
        let editor = P::view().map(|view| {
            Editor::open(Plugin {
                name: P::NAME,
                is_instrument: P::PORTS == Ports::Instrument,
                view,
                host,
                feed: Arc::clone(&window.feed),
                editor_state: Arc::clone(&window.params.editor_state),
                presets: Store::new(P::Processor::table()),
            })
        });
        Self { editor, router, forwarder: None, open_size: window.open_size.clone(), running }
    }
}

impl<P: Product> NiceEguiApp for App<P> {
    fn build(&mut self, context: Context, _: GuiContext, frame: &mut Frame) -> Result<(), HandlerError> {
        if let Some(editor) = &self.editor {
            theme::install(&context, editor.appearance().accent);
        }
        #[cfg(target_os = "linux")]
        if let Some(window) = super::x11_id(frame.baseview_window()) {
            // Without it the window still draws, if the host shows it promptly.
            let _ = crate::workarounds::early_redraw::listen_for_frames(window);
        }
        self.running.until_thread_exits();
        context.add_plugin(self.router.clone());
        self.forwarder = Some(KeyForwarder::new(self.router.clone(), frame));
        self.open_size.set(Some(frame.baseview_window().size()));
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        if let Some(size) = unannounced_size::of(frame.baseview_window(), self.open_size.get()) {
            self.resized(size);
        }
        if let (Some(editor), Some(forwarder)) = (&mut self.editor, &mut self.forwarder) {
            forwarder.forward();
            editor.show(ui);
            frame.set_key_capture(keys::capture(KeyUse::of(ui)));
        }
    }

    fn resized(&mut self, size: WindowSize) {
        self.open_size.set(Some(size));
        if let Some(editor) = &mut self.editor {
            editor.set_size(vec2(size.logical.width as f32, size.logical.height as f32));
        }
    }
}

impl<P: Product> Drop for App<P> {
    fn drop(&mut self) {
        self.open_size.set(None);
    }
}
