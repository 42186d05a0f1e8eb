//! The host's parameters, made from a table.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use descant_controls::{Curve, Kind, Param, ParseError, Range, Role, Table};
use nice_plug::params::Param as _;
use nice_plug::prelude::{BoolParam, FloatParam, FloatRange, IntParam, IntRange, ParamPtr, Params};

use crate::state;

/// The framework's parameters, in the order of the table's rows.
pub(crate) struct HostParams {
    table_id: &'static str,
    rows: &'static [Param],
    pub params: Box<[HostParam]>,
    changed: Arc<AtomicBool>,
    loaded: AtomicBool,
    #[cfg(feature = "editor")]
    pub editor_state: Arc<descant_ui::EditorState>,
}

pub(crate) enum HostParam {
    Continuous(FloatParam),
    Stepped(IntParam),
    Switch(BoolParam),
}

impl HostParams {
    pub(crate) fn new<S: Copy>(table: &'static Table<S>) -> Self {
        let changed = Arc::new(AtomicBool::new(true));
        let params = table.params().iter().map(|row| HostParam::new(row, Arc::clone(&changed))).collect();
        Self {
            table_id: table.id(),
            rows: table.params(),
            params,
            changed,
            loaded: AtomicBool::new(false),
            #[cfg(feature = "editor")]
            editor_state: Default::default(),
        }
    }

    pub(crate) fn rows(&self) -> &'static [Param] {
        self.rows
    }

    /// A row's value, with the host's modulation.
    pub(crate) fn value(&self, index: usize) -> f32 {
        match &self.params[index] {
            HostParam::Continuous(param) => param.value(),
            HostParam::Stepped(param) => param.value() as f32,
            HostParam::Switch(param) => f32::from(param.value()),
        }
    }

    /// Moves a row to a position from 0 to 1, as the framework would for the host.
    pub(crate) fn set_position(&self, index: usize, position: f32) {
        #[expect(unsafe_code, reason = "the framework sets parameters only by pointer")]
        // SAFETY: the pointer leads into `self`.
        unsafe {
            self.params[index].pointer()._internal_set_normalized_value(position.clamp(0.0, 1.0));
        }
    }

    /// Whether any value has changed since the last call.
    pub(crate) fn take_changed(&self) -> bool {
        self.changed.swap(false, Ordering::Acquire)
    }

    /// Whether a state has been accepted since the last call.
    pub(crate) fn take_loaded(&self) -> bool {
        self.loaded.swap(false, Ordering::Relaxed)
    }

    /// The list index of the parameter that sets the latency, or 0 if there is none.
    pub(crate) fn latency_choice(&self) -> u32 {
        self.rows
            .iter()
            .position(|row| row.role == Role::SetsLatency)
            .map_or(0, |index| self.value(index) as u32)
    }
}

impl HostParam {
    fn new(row: &'static Param, changed: Arc<AtomicBool>) -> Self {
        let mark = move || changed.store(true, Ordering::Release);
        match &row.kind {
            Kind::Continuous(range) => Self::Continuous(
                FloatParam::new(&row.name, row.default, host_range(range))
                    .with_value_to_string(Arc::new(|value| row.text(value)))
                    .with_string_to_value(Arc::new(|text| typed(row, text)))
                    .with_callback(Arc::new(move |_| mark())),
            ),
            Kind::Count(..) | Kind::List(_) => {
                let (min, max) = row.bounds();
                let range = IntRange::Linear { min: min as i32, max: max as i32 };
                let param = IntParam::new(&row.name, row.default as i32, range)
                    .with_value_to_string(Arc::new(|value| row.text(value as f32)))
                    .with_string_to_value(Arc::new(|text| typed(row, text).map(|value| value as i32)))
                    .with_callback(Arc::new(move |_| mark()));
                Self::Stepped(if row.role == Role::SetsLatency { param.non_automatable() } else { param })
            }
            Kind::Switch => {
                let param = BoolParam::new(&row.name, row.default > 0.5)
                    .with_value_to_string(Arc::new(|on| row.text(f32::from(on))))
                    .with_string_to_value(Arc::new(|text| typed(row, text).map(|value| value > 0.5)))
                    .with_callback(Arc::new(move |_| mark()));
                Self::Switch(if row.role == Role::Bypass { param.make_bypass() } else { param })
            }
        }
    }

    fn pointer(&self) -> ParamPtr {
        match self {
            Self::Continuous(param) => param.as_ptr(),
            Self::Stepped(param) => param.as_ptr(),
            Self::Switch(param) => param.as_ptr(),
        }
    }
}

/// A host has no place for an error message, so a number beyond the range gives the range's end.
fn typed(row: &Param, text: &str) -> Option<f32> {
    match row.parse(text) {
        Ok(value) | Err(ParseError::OutOfRange { nearest: value, .. }) => Some(value),
        Err(_) => None,
    }
}

fn host_range(range: &Range) -> FloatRange {
    let Range { min, max, curve, .. } = *range;
    match curve {
        Curve::Power(exponent) => FloatRange::Skewed { min, max, factor: exponent.recip() },
        Curve::CentredPower(exponent) => {
            FloatRange::SymmetricalSkewed { min, max, factor: exponent.recip(), center: min.midpoint(max) }
        }
        _ => FloatRange::Linear { min, max },
    }
}

#[expect(unsafe_code, reason = "the framework holds parameters by pointer")]
// SAFETY: the pointers lead into a boxed slice that is never replaced, so they live as long as `self`.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |(row, param): (&Param, &HostParam)| (row.id.clone(), param.pointer(), row.group.clone());
        self.rows.iter().zip(&self.params).map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let fields = state::signature(self.table_id).into_iter();
        #[cfg(feature = "editor")]
        let fields = fields.chain(self.editor_state.fields());
        fields.collect()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        // Cleaning leaves a state that it refuses with no fields, and signs any other.
        self.loaded.store(!fields.is_empty(), Ordering::Relaxed);
        #[cfg(feature = "editor")]
        self.editor_state.load(fields);
    }
}
