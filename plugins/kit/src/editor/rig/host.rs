//! A host that notes what an editor tells it, and hands changes back a block later, as real ones do.

#![expect(unsafe_code, reason = "the framework names parameters by pointer")]

use std::sync::{Arc, Mutex};

use nice_plug::context::PluginApi;
use nice_plug::context::gui::GuiContextInner;
use nice_plug::prelude::{ParamPtr, Params, PluginState};

use crate::params::HostParams;

pub(super) struct Host {
    pub params: Arc<HostParams>,
    pointers: Vec<ParamPtr>,
    log: Mutex<Log>,
}

#[derive(Default)]
struct Log {
    open: Vec<usize>,
    ended: Vec<usize>,
    /// Rows, and their knobs' positions.
    changes: Vec<(usize, f32)>,
}

impl Host {
    pub(super) fn new(params: HostParams) -> Arc<Self> {
        let params = Arc::new(params);
        let pointers = params.param_map().into_iter().map(|(_, pointer, _)| pointer).collect();
        Arc::new(Self { params, pointers, log: Mutex::default() })
    }

    pub(super) fn automate(&self, index: usize, position: f32) {
        self.params.set_position(index, position);
    }

    pub(super) fn hand_back_changes(&self) {
        let changes = std::mem::take(&mut self.log.lock().unwrap().changes);
        changes.into_iter().for_each(|(index, position)| self.automate(index, position));
    }

    /// The row of each gesture since the last call. All must have ended.
    pub(super) fn take_gestures(&self) -> Vec<usize> {
        let open = self.log.lock().unwrap().open.clone();
        assert!(open.is_empty(), "the gestures on rows {open:?} never ended");
        std::mem::take(&mut self.log.lock().unwrap().ended)
    }

    /// A parameter's row, which must or must not be inside a gesture.
    fn row(&self, param: ParamPtr, is_open: bool) -> usize {
        let index = self.pointers.iter().position(|&pointer| pointer == param).unwrap();
        let was_open = self.log.lock().unwrap().open.contains(&index);
        assert_eq!(was_open, is_open, "a gesture on {} is out of order", self.params.rows()[index].id);
        index
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        let index = self.row(param, false);
        self.log.lock().unwrap().open.push(index);
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, position: f32) {
        let index = self.row(param, true);
        self.log.lock().unwrap().changes.push((index, position));
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        let (index, mut log) = (self.row(param, true), self.log.lock().unwrap());
        log.open.retain(|&open| open != index);
        log.ended.push(index);
    }

    fn get_state(&self) -> PluginState {
        unreachable!("an editor works through gestures alone")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("an editor works through gestures alone")
    }

    fn request_restart(&self) {
        unreachable!("an editor works through gestures alone")
    }
}
