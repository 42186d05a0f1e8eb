//! The buses, and the side chain among them.
//!
//! A host may give a side chain one channel, two or none, may leave it out of an arrangement, and need not
//! point to inputs that an instrument lacks. The framework compares a side chain's channels with the main
//! input's, asks for it to be active from the start, and refuses a null pointer. So it is not told of the
//! side chain, and that bus is added here.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::BusDirections_::kInput;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    BusDirection, BusInfo, BusTypes_, IAudioProcessorTrait, MediaType, MediaTypes_, SpeakerArr,
    SpeakerArrangement,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::{kResultFalse, kResultOk, tresult};

use super::string128;

pub(crate) const AUDIO: MediaType = MediaTypes_::kAudio as _;
const INPUT: BusDirection = kInput as _;
const INDEX: i32 = 1;

pub(crate) struct SideChain {
    name: &'static str,
    speakers: AtomicU64,
    /// Some hosts feed a bus without ever activating it, so it counts until it is deactivated.
    pub is_in_use: AtomicBool,
}

impl SideChain {
    pub(crate) fn new(name: &'static str) -> Self {
        Self { name, speakers: SpeakerArr::kStereo.into(), is_in_use: true.into() }
    }

    pub(crate) fn is_among(media: MediaType, direction: BusDirection) -> bool {
        (media, direction) == (AUDIO, INPUT)
    }

    pub(crate) fn is_at(media: MediaType, direction: BusDirection, index: i32) -> bool {
        Self::is_among(media, direction) && index == INDEX
    }

    pub(crate) fn speakers(&self) -> SpeakerArrangement {
        self.speakers.load(Relaxed)
    }

    /// It does not ask to be active, so that a project from before it existed keeps its routing.
    pub(crate) fn describe(&self) -> BusInfo {
        BusInfo {
            mediaType: AUDIO,
            direction: INPUT,
            channelCount: self.speakers().count_ones() as i32,
            name: string128(self.name),
            busType: BusTypes_::kAux as _,
            flags: 0,
        }
    }
}

pub(crate) fn arrange(
    framework: &impl IAudioProcessorTrait,
    side_chain: Option<&SideChain>,
    inputs: &[SpeakerArrangement],
    outputs: &[SpeakerArrangement],
) -> tresult {
    let (main_inputs, side_speakers) = match (side_chain, inputs) {
        (Some(side_chain), [_, speakers]) => (&inputs[..1], Some((side_chain, *speakers))),
        _ => (inputs, None),
    };
    let pointer = |buses: &[SpeakerArrangement]| buses.as_ptr().cast_mut();
    // SAFETY: the framework only reads the arrangements, and no more of them than the counts say.
    let result = unsafe {
        framework.setBusArrangements(
            pointer(main_inputs),
            main_inputs.len() as i32,
            pointer(outputs),
            outputs.len() as i32,
        )
    };
    match side_speakers {
        Some((side_chain, speakers)) if result == kResultOk => {
            // When it is refused, the host reads back the nearest that there is.
            let fits = speakers.count_ones() <= 2;
            side_chain.speakers.store(if fits { speakers } else { SpeakerArr::kStereo }, Relaxed);
            if fits { kResultOk } else { kResultFalse }
        }
        _ => result,
    }
}
