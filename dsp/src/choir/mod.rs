//! A formant choir.

mod effect;
mod instrument;
mod settings;

pub use effect::ChoirFx;
pub use instrument::Choir;
pub use settings::{
    ChainSettings, Formant, FxSettings, Oversampling, Readout, Rectifier, Section, Settings, Singer, Tuning,
};
