//! Lets an instance go only once the framework's worker thread has no more tasks for it.
//!
//! On Linux, a product's instances share one worker, which gets a task when the latency changes. If it
//! meets a task of an instance that has gone, it quits, and the last instance then aborts the host as it
//! goes in turn. So a leaving instance sends a marker down the queue and waits for it. The marker belongs
//! to a keeper, an idle instance that stays for good, so that the worker is never left holding the leaver.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use nice_plug::wrapper::vst3::Wrapper;

use crate::report::Report;
use crate::{Adapter, Product};

/// The worker may be inside a call to the host, which may be waiting for this thread.
const PATIENCE: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_micros(200);

static KEEPERS: Mutex<BTreeMap<&str, Arc<Report>>> = Mutex::new(BTreeMap::new());
/// The numbers of the latest markers to be sent and to be reached. One instance waits at a time.
static SENT: AtomicU64 = AtomicU64::new(0);
static REACHED: AtomicU64 = AtomicU64::new(0);

thread_local! {
    /// glibc does not unload a library while a thread has one of its values to destroy.
    static PIN: Box<u8> = Box::new(0);
}

/// Call this while the leaving instance still exists.
pub(super) fn drain<P: Product>() {
    let mut keepers = KEEPERS.lock().unwrap_or_else(PoisonError::into_inner);
    let keeper = keepers.entry(P::CLAP_ID).or_insert_with(|| {
        let (keeper, report) = Report::capture(Wrapper::<Adapter<P>>::new);
        std::mem::forget(keeper);
        report
    });
    let Some(send) = keeper.to_worker.get() else { return };
    let (marker, start) = (SENT.fetch_add(1, Ordering::Relaxed) + 1, Instant::now());
    while REACHED.load(Ordering::Acquire) < marker && start.elapsed() < PATIENCE {
        // A full queue drops a marker and does not say so.
        send((reach, marker));
        std::thread::sleep(POLL);
    }
}

fn reach(marker: u64) {
    // The keeper keeps this thread alive, so its code must stay too.
    PIN.with(|_| ());
    REACHED.fetch_max(marker, Ordering::Release);
}
