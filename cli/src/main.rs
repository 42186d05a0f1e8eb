//! `descant`: the suite on files.
//!
//! [`command`] turns the arguments into a recipe and jobs, [`batch`] spreads the jobs over the cores, and
//! [`render`] streams each from an [`input`] through a processor to an [`output`].

#![forbid(unsafe_code)]

mod batch;
mod command;
mod console;
mod input;
mod interrupt;
mod midi;
mod output;
mod plot;
mod render;

use std::process::ExitCode;

fn main() -> ExitCode {
    let outcome = command::run(std::env::args_os());
    interrupt::obey();
    outcome.unwrap_or_else(|error| {
        console::error(&error);
        ExitCode::FAILURE
    })
}
