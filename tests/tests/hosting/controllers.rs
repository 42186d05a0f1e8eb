//! The hidden VST3 parameters that carry MIDI controllers.

use descant_controls::Controlled;
use descant_dsp::Event;
use descant_dsp::choir::Choir;
use descant_dsp::harmonizer::Harmonizer;
use descant_testkit::measure::level_db;
use descant_testkit::{assert_above, assert_below};
use descant_tests::host::{Format, Message, Rig, Vst3};
use descant_tests::script::{Step, chord, phrase, typed};
use descant_tests::session::{Session, distance};

fn control(number: u8, byte: u8) -> Event {
    Event::Controller { channel: 0, number, value: f32::from(byte) / 127.0 }
}

#[test]
fn each_has_its_released_id_and_a_name_that_tools_skip_and_starts_at_its_default() {
    let mut plugin = Vst3::open(Choir::table().id());
    let hidden = plugin.hidden_params();
    assert_eq!(hidden.len(), 16 * 130);
    for (index, info) in hidden.iter().enumerate() {
        assert_eq!(info.id, 2_147_481_568 + index as u32);
        assert_eq!(plugin.controller_id((index / 130) as u8, (index % 130) as i16), Some(info.id));
        assert!(info.name.starts_with("MIDI CC "), "{}", info.name);
        assert_eq!(plugin.position(info.id), info.default, "{}", info.name);
    }
    let bytes = [1, 7, 10, 11, 64, 101, 128, 129].map(|number| (127.0 * hidden[number].default).round());
    assert_eq!(bytes, [0.0, 127.0, 64.0, 127.0, 0.0, 127.0, 0.0, 64.0]);
}

/// Plays some events and a chord. In the middle of it, the host sends back all that it reads.
fn an_echo_changes_nothing<P: Controlled>(settings: P::Settings, events: &[Event]) {
    let played = events.iter().enumerate().map(|(n, &event)| (n, Step::Play(event)));
    let (steps, input): (Vec<_>, _) = (played.chain(chord(100, usize::MAX)).collect(), phrase(0.3));
    let (mut session, mut rig) = (Session::<P>::new(settings), Rig::<P, Vst3>::active(settings));
    assert_below!(distance(&session.render(&input, &steps), &rig.render(&input, &steps)), 1e-5);

    // Ardour keeps positions as `f32`.
    let mut echo = |id: u32| (0, Message::Point(id, f64::from(rig.plugin.position(id) as f32)));
    let hidden = Vst3::open(P::table().id()).hidden_params();
    let echoes: Vec<_> = hidden.iter().map(|info| echo(info.id)).collect();
    assert_eq!(rig.plugin.flush(&echoes), 0);
    let wanted = session.render(&input, &[]);
    assert_above!(level_db(&wanted[0]), -60.0);
    assert_below!(distance(&wanted, &rig.render(&input, &[])), 1e-5, "after {events:?}");
}

#[test]
fn sending_back_all_that_was_read_changes_nothing() {
    let bend = Event::PitchBend { channel: 0, bend: 0.25 };
    let from_keys = typed::<Harmonizer>(Default::default(), &[("harmony", "MIDI"), ("mix", "100")]).unwrap();
    for events in [
        &[][..],
        &[control(1, 0)],
        &[control(1, 90), control(7, 100), control(11, 80), control(64, 127), bend],
        &[control(101, 0), control(100, 0), control(6, 12), bend, control(123, 0), control(120, 0)],
        &[control(7, 100), control(11, 50), control(1, 90), bend, control(121, 0)],
    ] {
        an_echo_changes_nothing::<Choir>(Default::default(), events);
        an_echo_changes_nothing::<Harmonizer>(from_keys, events);
    }
}

#[test]
fn a_registered_parameter_on_one_frame_arrives_in_order() {
    let set_range =
        [(101, 0), (100, 0), (6, 12), (101, 127), (100, 127)].map(|(number, byte)| control(number, byte));
    let events = [&set_range[..], &[Event::PitchBend { channel: 0, bend: 0.5 }]].concat();
    let steps: Vec<_> =
        events.into_iter().map(|event| (0, Step::Play(event))).chain(chord(10, usize::MAX)).collect();
    let wanted = Session::<Choir>::new(Default::default()).render(&[0.0; 9600], &steps);
    assert_below!(
        distance(&wanted, &Rig::<Choir, Vst3>::active(Default::default()).render(&[0.0; 9600], &steps)),
        1e-5
    );
}
