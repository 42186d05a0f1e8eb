//! Descant Shifter as a program of its own.

#[path = "lib.rs"]
mod plugin;

fn main() -> std::process::ExitCode {
    descant_host::standalone::<plugin::DescantShifter>(std::env::args())
}
