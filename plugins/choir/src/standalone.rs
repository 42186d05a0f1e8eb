//! Descant Choir as a program of its own. With `--fx` it is Descant Choir FX.

#[path = "lib.rs"]
mod plugin;

fn main() -> std::process::ExitCode {
    let arguments = std::env::args().filter(|argument| argument != "--fx");
    if std::env::args().any(|argument| argument == "--fx") {
        descant_host::standalone::<plugin::DescantChoirFx>(arguments)
    } else {
        descant_host::standalone::<plugin::DescantChoir>(arguments)
    }
}
