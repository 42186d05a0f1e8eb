//! The toolkit's [`Host`] trait, over the framework's parameters.

use std::sync::Arc;

use descant_controls::TextTooLong;
use descant_ui::Host;
use nice_plug::context::gui::GuiContext;

use crate::params::{Edit, HostParam, HostParams};

#[derive(Clone)]
pub(crate) struct Parameters {
    pub params: Arc<HostParams>,
    pub context: GuiContext,
}

impl Host for Parameters {
    fn value(&self, index: usize) -> f32 {
        self.params.value(index)
    }

    fn begin_edit(&self, index: usize) {
        let setter = self.context.param_setter();
        match &self.params.params[index] {
            HostParam::Continuous(param) => setter.begin_set_parameter(param),
            HostParam::Stepped(param) => setter.begin_set_parameter(param),
            HostParam::Switch(param) => setter.begin_set_parameter(param),
        }
    }

    fn perform_edit(&self, index: usize, value: f32) {
        let setter = self.context.param_setter();
        match &self.params.params[index] {
            HostParam::Continuous(param) => setter.set_parameter(param, value),
            HostParam::Stepped(param) => setter.set_parameter(param, value as i32),
            HostParam::Switch(param) => setter.set_parameter(param, value > 0.5),
        }
        self.params.announce(Edit::Value);
    }

    fn end_edit(&self, index: usize) {
        let setter = self.context.param_setter();
        match &self.params.params[index] {
            HostParam::Continuous(param) => setter.end_set_parameter(param),
            HostParam::Stepped(param) => setter.end_set_parameter(param),
            HostParam::Switch(param) => setter.end_set_parameter(param),
        }
    }

    fn text(&self) -> String {
        self.params.text.get()
    }

    fn set_text(&self, text: &str) -> Result<(), TextTooLong> {
        self.params.text.set(text).map(|()| self.params.announce(Edit::Text))
    }
}
