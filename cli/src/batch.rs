//! Runs jobs on every core. One that fails does not stop the rest.

use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;

use anyhow::{Result, anyhow};

use crate::job::Job;
use crate::{console, interrupt};

/// A job that is already an error is reported in its turn.
pub fn run(jobs: Vec<Result<Job>>, work: impl Fn(&Job) -> Result<()> + Sync) -> Result<ExitCode> {
    interrupt::watch()?;
    // A decoder may panic on a damaged file. That is reported as the file's error, in one line.
    panic::set_hook(Box::new(|_| {}));
    let (count, cores) = (jobs.len(), thread::available_parallelism().map_or(1, NonZero::get));
    let (queue, has_failed) = (Mutex::new(jobs.into_iter()), AtomicBool::new(false));
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let worker = || {
        while let Some(job) = next() {
            if let Err(error) = job.and_then(|job| catch_panic(&job, &work)) {
                has_failed.store(true, Ordering::Relaxed);
                if interrupt::is_pending() {
                    return;
                }
                console::error(&error);
            }
        }
    };
    console::with_progress(count, || {
        thread::scope(|scope| (0..cores.min(count)).for_each(|_| drop(scope.spawn(worker))))
    });
    Ok(if has_failed.into_inner() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn catch_panic(job: &Job, work: impl Fn(&Job) -> Result<()>) -> Result<()> {
    panic::catch_unwind(AssertUnwindSafe(|| work(job))).unwrap_or_else(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(anyhow!("{}: it could not be processed: {}", job.subject().display(), cause.unwrap_or("a fault")))
    })
}
