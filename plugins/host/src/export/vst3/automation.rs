//! Takes a block's automation from the host before the framework can see it.
//!
//! The framework tells the editor of each change by waking another thread. That takes a lock on the audio
//! thread, and on Linux the woken thread panics if the editor is just opening or closing.

use std::ptr::null_mut;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;
use nice_plug::wrapper::vst3::vst3::{Class, ComRef};

use crate::schedule::Schedule;

/// The host's queues with the table's parameters hidden. What is left are the MIDI controllers, which VST3
/// sends as parameters too.
pub(super) struct Sieve {
    /// In the order of the table's rows.
    ids: Box<[ParamID]>,
    /// The queues of the current block.
    queues: AtomicPtr<IParameterChanges>,
}

impl Class for Sieve {
    type Interfaces = (IParameterChanges,);
}

impl Sieve {
    pub(super) fn new(ids: Box<[ParamID]>) -> Self {
        Self { ids, queues: AtomicPtr::default() }
    }

    /// Moves the table's changes into `schedule`. The block must be valid for as long as the sieve is read.
    pub(super) unsafe fn sift(&self, block: &ProcessData, schedule: &mut Schedule) {
        self.queues.store(block.inputParameterChanges, Relaxed);
        let last_frame = (block.numSamples - 1).max(0);
        // SAFETY: by the caller's promise. Each index is below the count that the host gives.
        unsafe {
            for (queue, row) in (0..self.getParameterCount()).filter_map(|index| self.queue(index)) {
                let Some(row) = row else { continue };
                let points = (0..queue.getPointCount()).filter_map(|point| {
                    let (mut frame, mut position) = (0, 0.0);
                    let is_read = queue.getPoint(point, &mut frame, &mut position) == kResultOk;
                    is_read.then_some((frame.clamp(0, last_frame) as u32, position as f32))
                });
                schedule.add(row, points);
            }
        }
        schedule.sort();
    }

    /// One of the host's queues, with its row if it is the table's. The block must still be valid.
    unsafe fn queue(&self, index: i32) -> Option<(ComRef<'_, IParamValueQueue>, Option<usize>)> {
        // SAFETY: by the caller's promise.
        unsafe {
            let queue =
                ComRef::from_raw(ComRef::from_raw(self.queues.load(Relaxed))?.getParameterData(index))?;
            let id = queue.getParameterId();
            Some((queue, self.ids.iter().position(|known| *known == id)))
        }
    }
}

impl IParameterChangesTrait for Sieve {
    unsafe fn getParameterCount(&self) -> i32 {
        // SAFETY: the framework asks only during the block that was sifted.
        unsafe { ComRef::from_raw(self.queues.load(Relaxed)).map_or(0, |queues| queues.getParameterCount()) }
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        // SAFETY: as above.
        match unsafe { self.queue(index) } {
            Some((queue, None)) => queue.as_ptr(),
            _ => null_mut(),
        }
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        null_mut()
    }
}
