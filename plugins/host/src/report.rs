//! What an instance and the guard in front of it tell each other, without a lock.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use atomic_refcell::AtomicRefCell;
use descant_dsp::Processor;

use crate::params::HostParams;
use crate::schedule::Schedule;

thread_local! {
    /// The framework constructs a plugin itself and keeps it private, so its report is left here.
    static NEWEST: RefCell<Option<Arc<Report>>> = const { RefCell::new(None) };
}

/// A function for the framework's worker thread to call, and its argument.
pub(crate) type Errand = (fn(u64), u64);

pub(crate) struct Report {
    pub params: Arc<HostParams>,
    /// The framework offers this only to a plugin that has an editor.
    #[cfg(feature = "editor")]
    pub to_worker: std::sync::OnceLock<Box<dyn Fn(Errand) + Send + Sync>>,
    /// Borrowed on the audio thread only. It stays empty in CLAP, where the framework splits the blocks.
    pub schedule: AtomicRefCell<Schedule>,
    latency: AtomicU32,
    tail: AtomicU32,
    /// The output channels while the instance is active, and otherwise 0.
    outputs: AtomicU32,
    events_only: AtomicBool,
}

impl Report {
    /// The report of an instance that is being constructed.
    pub(crate) fn new(params: Arc<HostParams>) -> Arc<Self> {
        let [latency, tail, outputs] = Default::default();
        let report = Arc::new(Self {
            params,
            #[cfg(feature = "editor")]
            to_worker: Default::default(),
            schedule: AtomicRefCell::new(Schedule::new()),
            latency,
            tail,
            outputs,
            events_only: AtomicBool::new(false),
        });
        NEWEST.set(Some(Arc::clone(&report)));
        report
    }

    /// Runs a constructor that makes one instance, and returns its result with that instance's report.
    pub(crate) fn capture<T>(construct: impl FnOnce() -> T) -> (T, Arc<Self>) {
        let constructed = construct();
        (constructed, NEWEST.take().expect("constructing an adapter leaves its report"))
    }

    pub(crate) fn publish(&self, processor: &impl Processor) {
        self.latency.store(processor.latency() as u32, Relaxed);
        // Both formats take the largest number as no end. CLAP does so from `i32::MAX` up.
        self.tail
            .store(processor.tail().map_or(u32::MAX, |tail| tail.min(i32::MAX as usize) as u32), Relaxed);
    }

    pub(crate) fn latency(&self) -> u32 {
        self.latency.load(Relaxed)
    }

    pub(crate) fn tail(&self) -> u32 {
        self.tail.load(Relaxed)
    }

    pub(crate) fn set_outputs(&self, channels: u32) {
        self.outputs.store(channels, Relaxed);
    }

    pub(crate) fn is_active(&self) -> bool {
        self.outputs.load(Relaxed) > 0
    }

    /// The framework drops the notes of an empty block, and a lost note-off would hang. So a guard turns
    /// such a block into one frame on the spare channels that `process` is given here, and the adapter
    /// takes its events and leaves the audio alone.
    pub(crate) fn deliver_events_only<T>(&self, process: impl FnOnce(&mut [*mut f32]) -> T) -> T {
        let mut frame = [0.0; 2];
        let mut channels = frame.each_mut().map(std::ptr::from_mut);
        self.events_only.store(true, Relaxed);
        let result = process(&mut channels[..self.outputs.load(Relaxed) as usize]);
        self.events_only.store(false, Relaxed);
        result
    }

    pub(crate) fn is_events_only(&self) -> bool {
        self.events_only.load(Relaxed)
    }
}
