//! The framework's VST3 wrapper.

#![expect(unsafe_code, reason = "VST3 is a C interface")]

use descant_dsp::{Event, Note};
use descant_tests::host::{Format, Message, Vst3};
use nice_plug::prelude::{NoteEvent, Vst3Plugin};
use nice_plug::wrapper::vst3::Wrapper;
use vst3::ComWrapper;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

use crate::assert_crashes;
use crate::probe::{EVENTS, LEVELS, Probe, SETUP, TAIL, play};

fn open<P: Vst3Plugin>() -> Vst3 {
    Vst3::from_component(ComWrapper::new(Wrapper::<P>::new()).to_com_ptr().unwrap(), String::new())
}

fn active() -> Vst3 {
    let mut plugin = open::<Probe<false>>();
    plugin.activate(&SETUP);
    plugin
}

#[test]
fn audio_buffers() {
    assert_crashes(|| play(&mut active(), &[], false));
}

#[test]
fn automation_ramps() {
    let mut plugin = active();
    let level = plugin.params()[0].id;
    play(&mut plugin, &[(3, Message::Point(level, 1.0))], true);
    assert_eq!(LEVELS.take(), [0.0, 0.0, 0.0, 1.0]);
}

#[test]
fn bus_arrangements() {
    let (mut inputs, mut output) = ([SpeakerArr::kStereo, SpeakerArr::kMono], SpeakerArr::kStereo);
    let (plugin, mut side_chain) = (open::<Probe<true>>(), 0);
    // SAFETY: the pointers lead to as many arrangements as the counts say.
    let results = unsafe {
        let result = plugin.processor.setBusArrangements(inputs.as_mut_ptr(), 2, &mut output, 1);
        [result, plugin.processor.getBusArrangement(BusDirections_::kInput as _, 1, &mut side_chain)]
    };
    assert_eq!(
        (results, side_chain),
        ([kResultOk; 2], SpeakerArr::kStereo),
        "it accepts mono, and stays stereo"
    );
}

#[test]
fn bus_info() {
    assert!(active().describes_a_missing_bus());
}

#[test]
fn component_handler() {
    assert_eq!(active().terminate(), 1);
}

#[test]
fn controller_values() {
    let mut plugin = active();
    let level = plugin.params()[0].id;
    plugin.set_in_controller(level, 1.0);
    assert_eq!(plugin.position(level), 0.0);
}

#[test]
fn latency_and_tail() {
    let mut plugin = active();
    assert_eq!(plugin.tail(), Some(0));
    play(&mut plugin, &[], true);
    assert_eq!(plugin.tail(), Some(TAIL as usize));
}

#[test]
fn midi_parameters() {
    let mut plugin = active();
    let volume = plugin.hidden_params().swap_remove(7);
    assert_eq!(
        (volume.name.as_str(), volume.default, plugin.position(volume.id)),
        ("MIDI Ch. 1 CC 7", 0.0, 0.5)
    );
}

#[test]
fn note_events() {
    let (mut plugin, note) = (active(), |id: i32| Note { id: Some(id), ..Note::on_key(60) });
    plugin.flush(&[(0, Message::TunedNote(note(1), 0.0))]);
    let tuned = (100..133).map(|id| Message::TunedNote(note(id), 50.0));
    let expressions = [100, 101].map(|id| Message::Play(Event::NoteVolume(note(id).into(), 2.0)));
    play(&mut plugin, &tuned.chain(expressions).map(|message| (0, message)).collect::<Vec<_>>(), true);
    let events = EVENTS.take();
    let count = |is_kind: fn(&NoteEvent<()>) -> bool| events.iter().filter(|event| is_kind(event)).count();
    assert_eq!(
        count(|event| matches!(event, NoteEvent::NoteOn { .. })),
        33,
        "the note in the flush has arrived"
    );
    assert_eq!(count(|event| matches!(event, NoteEvent::PolyTuning { .. })), 0);
    assert_eq!(count(|event| matches!(event, NoteEvent::PolyVolume { .. })), 1);
}

#[test]
fn note_expression_info() {
    let plugin = active();
    assert!(plugin.controller.cast::<INoteExpressionPhysicalUIMapping>().is_none());
    // SAFETY: the info is a plain C struct, and outlives the call.
    let volume = unsafe {
        let mut volume: NoteExpressionTypeInfo = std::mem::zeroed();
        plugin.controller.cast::<INoteExpressionController>().unwrap().getNoteExpressionInfo(
            0,
            0,
            0,
            &mut volume,
        );
        volume
    };
    assert_eq!((volume.typeId, volume.valueDesc.defaultValue), (0, 0.5));
}

#[test]
fn parameter_info() {
    assert_eq!(active().hidden_params().len(), 16 * 130 + 1);
}

#[test]
fn state_loading() {
    assert!(active().load(br#"{"params":{"foreign":{"f32":1}},"fields":{}}"#));
}
