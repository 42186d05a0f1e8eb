//! Any state is emptied, or is left with a valid value of the right type for every parameter.

#![no_main]

#[path = "../../plugins/host/src/state.rs"]
mod state;

use descant_controls::{Controlled, Kind};
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::PluginState;

fn check<P: Controlled>(mut saved: PluginState) {
    state::clean(P::table(), &mut saved);
    if saved.fields.is_empty() {
        return assert!(saved.params.is_empty());
    }
    assert_eq!(saved.params.len(), P::table().params().len());
    for param in P::table().params() {
        let value = match (&param.kind, &saved.params[&param.id]) {
            (Kind::Continuous(_), ParamValue::F32(number)) => *number,
            (Kind::Count(..) | Kind::List(_), ParamValue::I32(number)) => *number as f32,
            (Kind::Switch, ParamValue::Bool(on)) => f32::from(*on),
            (_, value) => panic!("{} is {value:?}", param.id),
        };
        assert!((param.bounds().0..=param.bounds().1).contains(&value), "{} is {value}", param.id);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(saved) = serde_json::from_slice::<PluginState>(bytes) {
        check::<Shifter>(saved.clone());
        check::<Choir>(saved.clone());
        check::<ChoirFx>(saved.clone());
        check::<Harmonizer>(saved);
    }
});
