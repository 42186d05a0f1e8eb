//! Descant Harmonizer as a program of its own.

#[path = "lib.rs"]
mod plugin;

fn main() -> std::process::ExitCode {
    descant_host::standalone::<plugin::DescantHarmonizer>(std::env::args())
}
