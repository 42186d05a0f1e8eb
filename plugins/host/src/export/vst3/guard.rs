//! A VST3 instance, in front of the framework's.
//!
//! | The framework | The guard |
//! |---|---|
//! | reports no tail until a block has been processed | reports it from set-up on |
//! | keeps the old latency after a state or a value arrives between blocks | works out the new, and says so |
//! | does not tell the host to read the values after a state | tells it |
//! | reports success for a state that was not loaded | reports failure |
//! | drops the notes of an empty block, and panics on a block before set-up | delivers them; refuses it |
//! | panics on the index after the last parameter | refuses it |
//! | wakes a thread for each automated change | keeps the changes from it, and schedules them |
//! | does not mark lists | marks them |
//! | on Linux, aborts after an instance has gone with tasks still queued | waits for them |

use std::ptr::null_mut;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use descant_controls::Kind;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::IInfoListener;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::kIsList;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::RestartFlags_::{kLatencyChanged, kParamValuesChanged};
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::automation::Sieve;
use super::passed_on::pass_on;
use crate::report::Report;
use crate::stage::Stage;
use crate::{Adapter, Product};

pub(super) struct Guard<P: Product> {
    pub inner: Wrapper<Adapter<P>>,
    report: Arc<Report>,
    sieve: ComWrapper<Sieve>,
    /// Locked on the main thread only.
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// The bits of an `f32`: 0 until the host has set one up.
    sample_rate: AtomicU32,
}

impl<P: Product> Class for Guard<P> {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IMidiMapping,
        INoteExpressionController,
        IProcessContextRequirements,
        IUnitInfo,
        IInfoListener,
    );
}

impl<P: Product> Guard<P> {
    pub(super) fn new() -> Self {
        let (inner, report) = Report::capture(Wrapper::new);
        // SAFETY: the info is plain numbers, and the table's rows are the framework's first parameters.
        let id_of = |row: usize| unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            IEditControllerTrait::getParameterInfo(&inner, row as i32, &mut info);
            info.id
        };
        let sieve = ComWrapper::new(Sieve::new((0..report.params.rows().len()).map(id_of).collect()));
        Self { inner, report, sieve, handler: Mutex::new(None), sample_rate: AtomicU32::new(0) }
    }

    /// Brings the latency and the tail up to date, and returns the restart flag if the latency moved.
    /// The instance's processor belongs to the audio thread, so a spare one is asked.
    fn refresh_report(&self) -> i32 {
        let (before, sample_rate) = (self.report.latency(), f32::from_bits(self.sample_rate.load(Relaxed)));
        if sample_rate > 0.0 {
            self.report.publish(&Stage::<P::Processor>::new(sample_rate, &self.report.params).processor);
        }
        if self.report.latency() == before { 0 } else { kLatencyChanged }
    }

    /// The block must be valid.
    unsafe fn process_sifted(&self, mut block: ProcessData) -> tresult {
        // SAFETY: by the caller's promise. What is put into the block's copy outlives the framework's call.
        unsafe {
            if block.numSamples > 0 || !self.report.is_active() {
                return self.inner.process(&mut block);
            }
            self.report.deliver_events_only(|channels| {
                let pointers = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
                let numChannels = channels.len() as i32;
                let mut spare = AudioBusBuffers { numChannels, silenceFlags: 0, __field0: pointers };
                let block = ProcessData { numSamples: 1, numInputs: 0, inputs: null_mut(), ..block };
                self.inner.process(&mut ProcessData { numOutputs: 1, outputs: &mut spare, ..block })
            })
        }
    }

    fn restart(&self, flags: i32) {
        // The host may call back into the instance, so the lock is let go first.
        let handler = self.handler.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if let Some(handler) = handler.filter(|_| flags != 0) {
            // SAFETY: this is a counted reference, and the callers are on the main thread.
            unsafe { handler.restartComponent(flags) };
        }
    }
}

#[cfg(all(target_os = "linux", feature = "editor"))]
impl<P: Product> Drop for Guard<P> {
    fn drop(&mut self) {
        super::worker::drain::<P>();
    }
}

impl<P: Product> IComponentTrait for Guard<P> {
    pass_on! { IComponentTrait:
        getControllerClassId(class: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, direction: BusDirection) -> i32;
        getBusInfo(media: MediaType, direction: BusDirection, index: i32, info: *mut BusInfo) -> tresult;
        getRoutingInfo(from: *mut RoutingInfo, to: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, direction: BusDirection, index: i32, on: TBool) -> tresult;
        setActive(on: TBool) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the stream goes on as it came.
        let result = unsafe { IComponentTrait::setState(&self.inner, stream) };
        if !self.report.params.take_loaded() {
            return kResultFalse;
        }
        self.restart(kParamValuesChanged | self.refresh_report());
        result
    }
}

impl<P: Product> IEditControllerTrait for Guard<P> {
    pass_on! { IEditControllerTrait:
        setComponentState(stream: *mut IBStream) -> tresult;
        setState(stream: *mut IBStream) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
        getParameterCount() -> i32;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        getParamNormalized(id: ParamID) -> ParamValue;
        createView(name: FIDString) -> *mut IPlugView;
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: the host passes room for the info, which the framework fills if it succeeds.
        unsafe {
            if index >= self.inner.getParameterCount() {
                return kInvalidArgument;
            }
            let result = self.inner.getParameterInfo(index, info);
            let row = self.report.params.rows().get(index as usize);
            if result == kResultOk && row.is_some_and(|row| matches!(row.kind, Kind::List(_))) {
                (*info).flags |= kIsList;
            }
            result
        }
    }

    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        let choice = self.report.params.latency_choice();
        // SAFETY: the arguments are plain numbers.
        let result = unsafe { self.inner.setParamNormalized(id, value) };
        if self.report.params.latency_choice() != choice {
            self.restart(self.refresh_report());
        }
        result
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host passes a live handler or null.
        unsafe {
            let counted = ComRef::from_raw(handler).map(|handler| handler.to_com_ptr());
            *self.handler.lock().unwrap_or_else(PoisonError::into_inner) = counted;
            self.inner.setComponentHandler(handler)
        }
    }
}

impl<P: Product> IAudioProcessorTrait for Guard<P> {
    pass_on! { IAudioProcessorTrait:
        getBusArrangement(direction: BusDirection, index: i32, speakers: *mut SpeakerArrangement) -> tresult;
        canProcessSampleSize(size: i32) -> tresult;
        setProcessing(on: TBool) -> tresult;
    }

    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        // An instrument has no inputs to point to, but the framework refuses a null pointer.
        let mut none = SpeakerArr::kEmpty;
        let inputs = if input_count == 0 { &raw mut none } else { inputs };
        // SAFETY: each pointer leads to as many arrangements as its count says.
        unsafe { self.inner.setBusArrangements(inputs, input_count, outputs, output_count) }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host passes a valid set-up, or null, which the framework refuses.
        unsafe {
            let result = self.inner.setupProcessing(setup);
            if result == kResultOk {
                self.sample_rate.store(((*setup).sampleRate as f32).to_bits(), Relaxed);
                self.refresh_report();
            }
            result
        }
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        if block.is_null() || self.sample_rate.load(Relaxed) == 0 {
            return kNotInitialized;
        }
        let Ok(mut schedule) = self.report.schedule.try_borrow_mut() else { return kResultFalse };
        // SAFETY: the host passes a valid block, and the sieve is read only within this call.
        let result = unsafe {
            self.sieve.sift(&*block, &mut schedule);
            drop(schedule);
            let inputParameterChanges = self.sieve.as_com_ref().map_or(null_mut(), |sieve| sieve.as_ptr());
            self.process_sifted(ProcessData { inputParameterChanges, ..*block })
        };
        // A block with no outputs, or one for an inactive instance, has not reached the adapter.
        if let Ok(mut schedule) = self.report.schedule.try_borrow_mut() {
            schedule.apply_until(usize::MAX, &self.report.params);
        }
        result
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        self.report.latency()
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.report.tail()
    }
}
