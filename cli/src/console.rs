//! What the command says. Each message is one line on standard error; only a terminal sees progress.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

use indicatif::{ProgressBar, ProgressStyle};

const STEPS_PER_JOB: u64 = 1000;

static BAR: OnceLock<ProgressBar> = OnceLock::new();

pub fn error(error: &anyhow::Error) {
    say(&format!("error: {error:#}"));
}

pub fn warning(message: impl Display) {
    say(&format!("warning: {message}"));
}

pub fn note(message: impl Display) {
    say(&format!("note: {message}"));
}

/// News that a script has no use for.
pub fn chat(message: impl Display) {
    if io::stderr().is_terminal() {
        say(&message.to_string());
    }
}

fn say(message: &str) {
    // A file's name may hold a line break, and a closed pipe is no reason to stop work.
    let write = || drop(writeln!(io::stderr().lock(), "{}", message.replace(char::is_control, "?")));
    BAR.get().map_or_else(write, |bar| bar.suspend(write));
}

/// Shows one bar for all the jobs while they run.
pub fn with_progress<T>(jobs: usize, work: impl FnOnce() -> T) -> T {
    let bar = BAR.get_or_init(|| ProgressBar::new(jobs as u64 * STEPS_PER_JOB));
    // Files differ in length, so the time that is left can be told only for one.
    let template = if jobs == 1 { "{bar:40} {percent:>3} %  {eta} left" } else { "{bar:40} {percent:>3} %" };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style);
    }
    let result = work();
    bar.finish_and_clear();
    result
}

/// One job's share of the bar, which is filled when the job ends, however it ends.
#[derive(Default)]
pub struct Progress {
    steps: u64,
}

impl Progress {
    pub fn reach(&mut self, fraction: f64) {
        let steps = ((fraction * STEPS_PER_JOB as f64) as u64).clamp(self.steps, STEPS_PER_JOB);
        if let Some(bar) = BAR.get().filter(|_| steps > self.steps) {
            bar.inc(steps - self.steps);
        }
        self.steps = steps;
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.reach(1.0);
    }
}
