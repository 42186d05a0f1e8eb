//! The thread that an editor's edits reach the host on.
//!
//! `IComponentHandler`'s `beginEdit`, `performEdit` and `endEdit` must be called on the UI thread.
//!
//! The framework calls them on whichever thread edits a parameter, and on Linux the editor has a thread
//! of its own. So there the edits are queued, and delivered from the host's run loop. CLAP's gestures need
//! no queue, since they are output events. A new text is announced on the main thread in both formats.

use std::cell::RefCell;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};

use descant_controls::TextTooLong;
use descant_ui::Host;
use nice_plug::context::PluginApi;
use nice_plug::editor::{HostMainThreadCaller, HostMethods};

use crate::params;
use crate::window::parameters::Parameters;

#[derive(Clone, Copy, PartialEq)]
enum Edit {
    Begin(usize),
    Perform(usize, f32),
    End(usize),
    Text,
}

impl Edit {
    fn apply(self, parameters: &Parameters) {
        match self {
            Self::Begin(index) => parameters.begin_edit(index),
            Self::Perform(index, value) => parameters.perform_edit(index, value),
            Self::End(index) => parameters.end_edit(index),
            Self::Text => parameters.params.announce(params::Edit::Text),
        }
    }
}

/// The main thread's end. Dropping it ends the gestures that are still open.
pub(crate) struct EditQueue {
    edits: Receiver<Edit>,
    parameters: Parameters,
    open_gestures: RefCell<Vec<usize>>,
}

impl EditQueue {
    /// Puts a queue before the parameters where one is needed. Returns it, and what the editor should call.
    pub(crate) fn before(
        parameters: Parameters,
        host: Option<&mut HostMethods>,
    ) -> (Option<Self>, Box<dyn Host>) {
        let Some(host) = host.filter(|_| cfg!(target_os = "linux")) else {
            return (None, Box::new(parameters));
        };
        let waker = Waker::default();
        let caller = std::mem::replace(&mut host.main_thread_caller, Box::new(waker.clone()));
        *waker.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(caller);
        let (sender, edits) = channel();
        let is_vst3 = parameters.context.plugin_api() == PluginApi::Vst3;
        let queued = QueuedParameters { parameters: parameters.clone(), is_vst3, sender, waker };
        (Some(Self { edits, parameters, open_gestures: RefCell::default() }), Box::new(queued))
    }

    pub(crate) fn deliver(&self) {
        for edit in self.edits.try_iter() {
            match edit {
                Edit::Begin(index) => self.open_gestures.borrow_mut().push(index),
                Edit::End(index) => self.open_gestures.borrow_mut().retain(|open| *open != index),
                Edit::Perform(..) | Edit::Text => {}
            }
            edit.apply(&self.parameters);
        }
    }
}

impl Drop for EditQueue {
    /// The framework panics if a value is set while it closes a window, so the view's guard has the queue
    /// delivered just before.
    fn drop(&mut self) {
        self.open_gestures.take().into_iter().for_each(|index| self.parameters.end_edit(index));
        if self.edits.try_iter().any(|edit| edit == Edit::Text) {
            Edit::Text.apply(&self.parameters);
        }
    }
}

/// Asks the host's run loop for a callback. The window and the queue share the framework's one caller.
#[derive(Clone, Default)]
struct Waker(Arc<Mutex<Option<Box<dyn HostMainThreadCaller>>>>);

impl HostMainThreadCaller for Waker {
    fn call_main_thread(&mut self) {
        if let Some(caller) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            caller.call_main_thread();
        }
    }
}

/// The editor's end.
struct QueuedParameters {
    parameters: Parameters,
    is_vst3: bool,
    sender: Sender<Edit>,
    waker: Waker,
}

impl QueuedParameters {
    fn send(&self, edit: Edit) {
        if !self.is_vst3 && edit != Edit::Text {
            edit.apply(&self.parameters);
        } else if self.sender.send(edit).is_ok() {
            self.waker.clone().call_main_thread();
        }
    }
}

impl Host for QueuedParameters {
    fn value(&self, index: usize) -> f32 {
        self.parameters.value(index)
    }

    fn begin_edit(&self, index: usize) {
        self.send(Edit::Begin(index));
    }

    fn perform_edit(&self, index: usize, value: f32) {
        self.send(Edit::Perform(index, value));
    }

    fn end_edit(&self, index: usize) {
        self.send(Edit::End(index));
    }

    fn text(&self) -> String {
        self.parameters.text()
    }

    fn set_text(&self, text: &str) -> Result<(), TextTooLong> {
        self.parameters.params.text.set(text).map(|()| self.send(Edit::Text))
    }
}
