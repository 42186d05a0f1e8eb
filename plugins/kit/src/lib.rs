//! What the Descant plugins share: the one adapter to the plugin framework.
//!
//! A plugin crate names itself by implementing [`Product`], and exports an [`Adapter`] of that.

mod adapter;
mod events;
mod params;
mod product;
mod stage;
mod state;

pub use adapter::Adapter;
pub use product::{Ports, Product};
