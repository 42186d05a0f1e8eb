//! What the Descant plugins share: the one adapter to the plugin framework.
//!
//! A plugin crate names itself by implementing [`Product`], and gives that to [`export!`].

mod adapter;
#[cfg(feature = "editor")]
pub mod editor;
mod events;
#[doc(hidden)]
pub mod export;
mod params;
mod product;
mod report;
mod stage;
mod state;

pub use adapter::Adapter;
pub use product::{Ports, Product};
