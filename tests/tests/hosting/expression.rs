//! Tunings and expressions of single notes.

use descant_controls::Controlled;
use descant_dsp::choir::Choir;
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::{Event, Note};
use descant_testkit::assert_below;
use descant_tests::host::{Clap, Format, Message, Rig, Vst3};
use descant_tests::script::Step;
use descant_tests::session::{Session, distance};

const A3: Note = Note { id: Some(500), ..Note::on_key(57) };

/// Compares what the plugin makes of some messages with what the processor makes of some events.
fn assert_sounds_as<F: Format>(messages: &[(u32, Message)], events: &[(usize, Event)]) {
    let steps: Vec<_> = events.iter().map(|&(frame, event)| (frame, Step::Play(event))).collect();
    let wanted = Session::<Choir>::new(Default::default()).render(&[0.0; 24_000], &steps);
    let mut heard = [vec![0.0; 24_000], vec![0.0; 24_000]];
    Rig::<Choir, F>::active(Default::default()).block(heard.each_mut().map(Vec::as_mut_slice), messages);
    assert_below!(distance(&wanted, &heard), 1e-4, "in {}", F::NAME);
}

#[test]
fn a_vst3_note_on_is_tuned_and_an_expression_adds_to_that() {
    let tune = |note: Note, semitones: f32| Event::NoteTuning(note.into(), semitones);
    let unnamed = Note::on_key(64);
    assert_sounds_as::<Vst3>(
        &[
            (0, Message::TunedNote(A3, 50.0)),
            (9, Message::TunedNote(unnamed, -25.0)),
            (9000, Message::Play(tune(A3, 2.0))),
        ],
        &[
            (0, Event::NoteOn(A3, 0.8)),
            (0, tune(A3, 0.5)),
            (9, Event::NoteOn(unnamed, 0.8)),
            (9, tune(unnamed, -0.25)),
            (9000, tune(A3, 2.5)),
        ],
    );
}

#[test]
fn a_held_note_takes_expressions_however_many_notes_have_followed() {
    let short = (0..300).map(|id| Note { id: Some(id), ..Note::on_key(72) });
    let others = short.flat_map(|note| [Event::NoteOn(note, 0.1), Event::NoteOff(note.into())]);
    let expressions = [Event::NoteTuning(A3.into(), 3.0), Event::NoteVolume(A3.into(), 2.0)];
    let events: Vec<_> =
        [Event::NoteOn(A3, 0.8)].into_iter().chain(others).chain(expressions).enumerate().collect();
    let messages: Vec<_> =
        events.iter().map(|&(frame, event)| (frame as u32, Message::Play(event))).collect();
    assert_sounds_as::<Vst3>(&messages, &events);
    assert_sounds_as::<Clap>(&messages, &events);
}

#[test]
#[expect(unsafe_code, reason = "VST3 is a C interface")]
fn hosts_are_told_of_mpe() {
    use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::{kExpressionTypeID, kInvalidTypeID, kTuningTypeID};
    use vst3::Steinberg::Vst::*;

    for id in [Choir::table().id(), Harmonizer::table().id()] {
        assert!(Clap::open(id).takes_mpe());
        let plugin = Vst3::open(id);
        let mapping = plugin.controller.cast::<INoteExpressionPhysicalUIMapping>().unwrap();
        let expressions = plugin.controller.cast::<INoteExpressionController>().unwrap();
        let mut maps =
            [0, 1, 2].map(|movement| PhysicalUIMap { physicalUITypeID: movement, noteExpressionTypeID: 0 });
        // SAFETY: the structs are plain C, and outlive the calls.
        let volume = unsafe {
            let mut volume: NoteExpressionTypeInfo = std::mem::zeroed();
            mapping.getPhysicalUIMapping(0, 0, &mut PhysicalUIMapList { count: 3, map: maps.as_mut_ptr() });
            expressions.getNoteExpressionInfo(0, 0, 0, &mut volume);
            volume
        };
        assert_eq!(
            maps.map(|map| map.noteExpressionTypeID),
            [kTuningTypeID, kInvalidTypeID, kExpressionTypeID].map(|id| i64::from(id) as u32)
        );
        assert_eq!((volume.typeId, volume.valueDesc.defaultValue), (0, 0.25));
    }
}
