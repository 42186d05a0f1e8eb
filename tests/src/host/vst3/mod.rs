//! A VST3 host, on the `vst3` crate's bare interfaces.
//!
//! Every `unsafe` block here calls the plugin as the VST3 specification allows, with pointers to values
//! that outlive the call, and zeroes only plain C structs.

#![expect(non_snake_case, reason = "the methods have the names of the VST3 interfaces")]
#![expect(clippy::undocumented_unsafe_blocks, reason = "the one reason is given above")]

mod objects;

use std::ffi::CStr;
use std::io::Cursor;
use std::mem::zeroed;
use std::ptr::null_mut;

use descant_dsp::{Event as Played, NoteFilter, Transport};
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass, kIsHidden, kIsList};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::{kPlaying, kProjectTimeMusicValid, kTempoValid};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

use self::objects::{Change, Changes, Events, Handler, Stream};
use super::{Block, Format, Message, Notices, ParamInfo, Setup, bundles, heap};

const PITCH_BEND: i16 = 129;

pub struct Vst3 {
    component: ComPtr<IComponent>,
    controller: ComPtr<IEditController>,
    processor: ComPtr<IAudioProcessor>,
    handler: ComWrapper<Handler>,
    is_active: bool,
    pub id: String,
}

fn pointer<I: Interface, C: Class>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref().unwrap().as_ptr()
}

fn narrow(text: &[u16]) -> String {
    String::from_utf16_lossy(text.split(|&unit| unit == 0).next().unwrap())
}

impl Vst3 {
    fn deactivate(&mut self) {
        if std::mem::take(&mut self.is_active) {
            assert_eq!(unsafe { self.processor.setProcessing(0) | self.component.setActive(0) }, kResultOk);
        }
    }

    /// VST3 carries controllers as parameters.
    fn controller_id(&self, channel: u8, number: i16) -> Option<ParamID> {
        let (mapping, mut id) = (self.controller.cast::<IMidiMapping>()?, 0);
        (unsafe { mapping.getMidiControllerAssignment(0, channel.into(), number, &mut id) } == kResultOk)
            .then_some(id)
    }

    fn change(&self, &(frame, message): &(u32, Message)) -> Option<ComWrapper<Change>> {
        let (id, position) = match message {
            Message::Param(id, position) => (id, position),
            Message::Play(Played::Controller { channel, number, value }) => {
                (self.controller_id(channel, number.into())?, value.into())
            }
            Message::Play(Played::PitchBend { channel, bend }) => {
                (self.controller_id(channel, PITCH_BEND)?, 8192.0 * (f64::from(bend) + 1.0) / 16_383.0)
            }
            _ => return None,
        };
        Some(ComWrapper::new(Change { id, frame: frame as i32, position }))
    }
}

fn note_event(&(frame, message): &(u32, Message)) -> Option<Event> {
    let mut event = Event { sampleOffset: frame as i32, ..unsafe { zeroed() } };
    match message {
        Message::Play(Played::NoteOn(note, velocity)) => {
            let (channel, pitch, noteId) = (note.channel.into(), note.key.into(), note.id.unwrap_or(-1));
            event.r#type = Event_::EventTypes_::kNoteOnEvent as u16;
            event.__field0.noteOn = NoteOnEvent { channel, pitch, velocity, noteId, tuning: 0.0, length: 0 };
        }
        Message::Play(Played::NoteOff(notes)) => {
            let (channel, pitch, noteId) = (notes.channel?.into(), notes.key?.into(), notes.id.unwrap_or(-1));
            event.r#type = Event_::EventTypes_::kNoteOffEvent as u16;
            event.__field0.noteOff = NoteOffEvent { channel, pitch, noteId, velocity: 0.0, tuning: 0.0 };
        }
        _ => return None,
    }
    Some(event)
}

fn context(transport: Transport) -> ProcessContext {
    let playing = transport.position_beats.map_or(0, |_| kPlaying | kProjectTimeMusicValid);
    ProcessContext {
        state: (playing | transport.tempo_bpm.map_or(0, |_| kTempoValid)) as _,
        tempo: transport.tempo_bpm.unwrap_or(0.0),
        projectTimeMusic: transport.position_beats.unwrap_or(0.0),
        ..unsafe { zeroed() }
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        self.deactivate();
        unsafe { self.component.terminate() };
    }
}

impl Format for Vst3 {
    const NAME: &'static str = "VST3";

    fn open(table_id: &str) -> Self {
        let (bundle, name) = bundles::names(table_id);
        unsafe {
            // Other tests' instances may outlive this one, so the library stays loaded.
            let library =
                std::mem::ManuallyDrop::new(libloading::Library::new(bundles::vst3(bundle)).unwrap());
            let get_factory = library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
            let factory = ComPtr::from_raw(get_factory.unwrap()()).unwrap();
            let (mut class, mut component): (PClassInfo, _) = (zeroed(), null_mut());
            let is_wanted = |index: i32| {
                factory.getClassInfo(index, &mut class) == kResultOk
                    && CStr::from_ptr(class.name.as_ptr()).to_str() == Ok(name)
            };
            assert!((0..factory.countClasses()).any(is_wanted), "{bundle} lacks {name}");
            factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut component);

            let component = ComPtr::<IComponent>::from_raw(component.cast()).unwrap();
            let (controller, handler) =
                (component.cast::<IEditController>().unwrap(), ComWrapper::new(Handler::default()));
            assert_eq!(
                component.initialize(null_mut()) | controller.setComponentHandler(pointer(&handler)),
                kResultOk
            );
            let id = class.cid.iter().map(|&byte| char::from(byte as u8)).collect();
            Self {
                processor: component.cast().unwrap(),
                component,
                controller,
                handler,
                is_active: false,
                id,
            }
        }
    }

    fn carries(event: &Played) -> bool {
        matches!(
            event,
            Played::NoteOn(..)
                | Played::NoteOff(NoteFilter { channel: Some(_), key: Some(_), .. })
                | Played::Controller { .. }
                | Played::PitchBend { .. }
        )
    }

    fn params(&mut self) -> Vec<ParamInfo> {
        let describe = |index: i32| unsafe {
            let mut info: ParameterInfo = zeroed();
            (self.controller.getParameterInfo(index, &mut info) == kResultOk).then_some(info)
        };
        let shown = (0..).map_while(describe).filter(|info| info.flags & kIsHidden == 0);
        let summary = |info: ParameterInfo| ParamInfo {
            id: info.id,
            name: narrow(&info.title),
            steps: info.stepCount as u32,
            is_automatable: info.flags & kCanAutomate != 0,
            is_list: info.flags & kIsList != 0,
            is_bypass: info.flags & kIsBypass != 0,
        };
        shown.map(summary).collect()
    }

    fn position(&mut self, id: u32) -> f64 {
        unsafe { self.controller.getParamNormalized(id) }
    }

    fn text(&mut self, id: u32, position: f64) -> String {
        let mut text = [0; 128];
        assert_eq!(unsafe { self.controller.getParamStringByValue(id, position, &mut text) }, kResultOk);
        narrow(&text)
    }

    fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        let (mut text, mut position): (Vec<u16>, f64) = (text.encode_utf16().chain([0]).collect(), 0.0);
        let result = unsafe { self.controller.getParamValueByString(id, text.as_mut_ptr(), &mut position) };
        (result == kResultOk).then_some(position)
    }

    fn set(&mut self, id: u32, position: f64) {
        assert_eq!(unsafe { self.controller.setParamNormalized(id, position) }, kResultOk);
        if self.is_active {
            let (messages, transport) = (&[(0, Message::Param(id, position))], Transport::default());
            unsafe {
                self.process(Block { inputs: &mut [], outputs: &mut [], frames: 0, messages, transport })
            };
        }
    }

    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream(Cursor::default().into()));
        assert_eq!(unsafe { self.component.getState(pointer(&stream)) }, kResultOk);
        stream.0.take().into_inner()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream(Cursor::new(state.to_vec()).into()));
        unsafe { self.component.setState(pointer(&stream)) == kResultOk }
    }

    fn activate(&mut self, setup: &Setup) {
        self.deactivate();
        let speakers = [SpeakerArr::kEmpty, SpeakerArr::kMono, SpeakerArr::kStereo];
        let (mut input, mut output) = (speakers[setup.inputs], speakers[setup.outputs]);
        let (inputs, input_count) = if setup.inputs > 0 { (&raw mut input, 1) } else { (null_mut(), 0) };
        let mut process_setup = ProcessSetup {
            processMode: if setup.offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime } as _,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            maxSamplesPerBlock: setup.max_frames as i32,
            sampleRate: setup.rate.into(),
        };
        unsafe {
            assert_eq!(self.processor.setBusArrangements(inputs, input_count, &mut output, 1), kResultOk);
            assert_eq!(self.processor.setupProcessing(&mut process_setup), kResultOk);
            assert_eq!(self.component.setActive(1) | self.processor.setProcessing(1), kResultOk);
        }
        self.is_active = true;
    }

    fn reset(&mut self) {
        assert_eq!(unsafe { self.processor.setProcessing(0) | self.processor.setProcessing(1) }, kResultOk);
    }

    unsafe fn process(&mut self, block: Block) -> u64 {
        let bus = |channels: &mut [*mut f32]| AudioBusBuffers {
            numChannels: channels.len() as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() },
        };
        let changes =
            ComWrapper::new(Changes(block.messages.iter().filter_map(|m| self.change(m)).collect()));
        let events = ComWrapper::new(Events(block.messages.iter().filter_map(note_event).collect()));
        let (mut input, mut output, mut context) =
            (bus(block.inputs), bus(block.outputs), context(block.transport));
        let mut data = ProcessData {
            numSamples: block.frames as i32,
            numInputs: input.numChannels.min(1),
            numOutputs: output.numChannels.min(1),
            inputs: &mut input,
            outputs: &mut output,
            inputParameterChanges: pointer(&changes),
            inputEvents: pointer(&events),
            processContext: &mut context,
            ..unsafe { zeroed() }
        };
        let (result, usage) = heap::measure(|| unsafe { self.processor.process(&mut data) });
        assert_eq!(result, kResultOk);
        usage.calls
    }

    fn latency(&mut self) -> usize {
        unsafe { self.processor.getLatencySamples() as usize }
    }

    fn tail(&mut self) -> Option<usize> {
        Some(unsafe { self.processor.getTailSamples() })
            .filter(|&tail| tail != kInfiniteTail)
            .map(|tail| tail as usize)
    }

    fn take_notices(&mut self) -> Notices {
        std::mem::take(&mut self.handler.0.lock().unwrap())
    }

    fn frame(json: &[u8]) -> Vec<u8> {
        json.to_vec()
    }

    fn unframe(state: &[u8]) -> &[u8] {
        state
    }
}
