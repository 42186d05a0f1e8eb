//! The `descant` command.

fn main() -> std::process::ExitCode {
    descant::run(std::env::args_os())
}
