//! The parameters' values as the editor sees them, and its changes as gestures for the host.
//!
//! A gesture ends by itself in the first frame that does not renew it, or when the window closes, so no
//! widget can leave a host waiting for the end of one.

use std::sync::Arc;

use descant_controls::Param;
use egui::Context;
use nice_plug::context::gui::GuiContext;
use nice_plug::params::Param as _;

use crate::params::{HostParam, HostParams};

/// Wheel notches or key presses that come closer than this are one gesture, and so one step to undo.
const BURST_SECONDS: f64 = 0.5;
/// A change comes back from the host with its next block. The editor shows what it asked for this long.
const ECHO_SECONDS: f64 = 0.4;

pub(super) struct Edits {
    params: Arc<HostParams>,
    host: GuiContext,
    values: Vec<f32>,
    /// The host's values when they were last followed.
    heard: Vec<f32>,
    /// For each row, until when its value stands without the host's word.
    awaited_until: Vec<f64>,
    /// For each row that has a gesture open, when that ends.
    open_until: Vec<Option<f64>>,
    now: f64,
}

impl Edits {
    pub(super) fn new(params: Arc<HostParams>, host: GuiContext) -> Self {
        let count = params.rows().len();
        let (values, awaited_until, open_until) = (vec![0.0; count], vec![0.0; count], vec![None; count]);
        let mut edits =
            Self { params, host, heard: values.clone(), values, awaited_until, open_until, now: 0.0 };
        edits.begin_frame(0.0, false);
        edits
    }

    pub(super) fn rows(&self) -> &'static [Param] {
        self.params.rows()
    }

    pub(super) fn values(&self) -> &[f32] {
        &self.values
    }

    /// Follows automation and loaded states. A host that has stalled, as some do for a bypassed plugin, hands
    /// nothing back until it runs again, so then only its own changes count.
    pub(super) fn begin_frame(&mut self, now: f64, has_stalled: bool) {
        self.now = now;
        for (index, row) in self.rows().iter().enumerate() {
            if now >= self.awaited_until[index] {
                let value = row.nearest(unmodulated(&self.params.params[index]));
                if value != std::mem::replace(&mut self.heard[index], value) || !has_stalled {
                    self.values[index] = value;
                }
            }
        }
    }

    /// Ends the gestures whose time is up, and asks for a frame when the next thing falls due.
    pub(super) fn end_frame(&mut self, context: &Context) {
        for index in 0..self.values.len() {
            if self.open_until[index].is_some_and(|until| until < self.now) {
                self.end(index);
            }
        }
        let deadlines = self.open_until.iter().flatten().chain(&self.awaited_until);
        if let Some(next) = deadlines.copied().filter(|&due| due > self.now).reduce(f64::min) {
            context.request_repaint_after_secs((next - self.now) as f32);
        }
    }

    /// A whole gesture, unless the value is already there.
    pub(super) fn set(&mut self, index: usize, value: f32) {
        if self.rows()[index].nearest(value) != self.values[index] {
            self.hold(index, value);
            self.end(index);
        }
    }

    /// Part of a gesture that lasts for as long as every frame calls this.
    pub(super) fn hold(&mut self, index: usize, value: f32) {
        self.change(index, value, self.now);
    }

    /// Part of a gesture that ends at the next pause.
    pub(super) fn nudge(&mut self, index: usize, value: f32) {
        self.change(index, value, self.now + BURST_SECONDS);
    }

    fn change(&mut self, index: usize, value: f32, until: f64) {
        let (setter, param) = (self.host.param_setter(), &self.params.params[index]);
        if self.open_until[index].replace(until).is_none() {
            match param {
                HostParam::Continuous(param) => setter.begin_set_parameter(param),
                HostParam::Stepped(param) => setter.begin_set_parameter(param),
                HostParam::Switch(param) => setter.begin_set_parameter(param),
            }
        }
        let value = self.rows()[index].nearest(value);
        if value != std::mem::replace(&mut self.values[index], value) {
            self.awaited_until[index] = self.now + ECHO_SECONDS;
            match param {
                HostParam::Continuous(param) => setter.set_parameter(param, value),
                HostParam::Stepped(param) => setter.set_parameter(param, value as i32),
                HostParam::Switch(param) => setter.set_parameter(param, value > 0.5),
            }
        }
    }

    fn end(&mut self, index: usize) {
        let setter = self.host.param_setter();
        if self.open_until[index].take().is_some() {
            match &self.params.params[index] {
                HostParam::Continuous(param) => setter.end_set_parameter(param),
                HostParam::Stepped(param) => setter.end_set_parameter(param),
                HostParam::Switch(param) => setter.end_set_parameter(param),
            }
        }
    }
}

impl Drop for Edits {
    fn drop(&mut self) {
        (0..self.values.len()).for_each(|index| self.end(index));
    }
}

/// A knob shows, and a preset keeps, what was set and not what a CLAP host's modulators add to it.
fn unmodulated(param: &HostParam) -> f32 {
    match param {
        HostParam::Continuous(param) => param.unmodulated_plain_value(),
        HostParam::Stepped(param) => param.unmodulated_plain_value() as f32,
        HostParam::Switch(param) => f32::from(param.unmodulated_plain_value()),
    }
}
