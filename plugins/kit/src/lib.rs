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
mod schedule;
mod stage;
mod state;

pub use adapter::Adapter;
pub use product::{Ports, Product};

/// Runs a product as a program of its own, on JACK or the system's audio, with a command line's options.
#[cfg(feature = "standalone")]
pub fn standalone<P: Product>(arguments: impl IntoIterator<Item = String>) -> std::process::ExitCode {
    let has_run =
        nice_plug::wrapper::standalone::nice_export_standalone_with_args::<Adapter<P>, _>(arguments);
    u8::from(!has_run).into()
}
