//! What a host is told about time.

use descant_controls::{Controlled, Role};
use descant_dsp::Processor;
use descant_dsp::choir::ChoirFx;
use descant_dsp::harmonizer::{self, Harmonizer};
use descant_testkit::RATE;
use descant_tests::host::{Clap, Format, Rig, Vst3};
use descant_tests::script::{Step, settings};

pub fn latency_and_tail_are_right_before_the_first_block<P: Controlled, F: Format>() {
    for seed in 0..6 {
        let (mut rig, processor) =
            (Rig::<P, F>::active(settings::<P>(seed)), P::new(RATE, &settings::<P>(seed)));
        assert_eq!((rig.plugin.latency(), rig.plugin.tail()), (processor.latency(), processor.tail()));
        let notices = rig.plugin.take_notices();
        assert_eq!(notices.latencies_elsewhere, 0);
        assert!(F::NAME != Clap::NAME || notices.restarts == 0, "an activation asked for another");
    }
}

pub fn a_new_latency_is_announced_however_it_arrives<P: Controlled, F: Format>() {
    let (table, before) = (P::table(), P::Settings::default());
    let Some(index) = table.params().iter().position(|param| param.role == Role::SetsLatency) else {
        // This plugin's latency depends on the rate alone.
        return assert_eq!(P::new(RATE, &settings::<P>(1)).latency(), P::new(RATE, &before).latency());
    };
    let (last, mut after) = (table.params()[index].bounds().1, before);
    table.set(&mut after, index, last);
    let wanted = P::new(RATE, &after).latency();
    assert_ne!(wanted, P::new(RATE, &before).latency());

    for way in ["in a block", "on the audio thread", "between blocks", "in a state"] {
        let mut rig = Rig::<P, F>::active(before);
        rig.render(&[0.0; 600], &[]);
        rig.plugin.take_notices();
        match way {
            "in a block" => drop(rig.render(&[0.0; 600], &[(100, Step::Set(index, last))])),
            "on the audio thread" => {
                drop(rig.on_audio_thread(|rig| rig.render(&[0.0; 600], &[(100, Step::Set(index, last))])));
            }
            "between blocks" => rig.set(index, last),
            _ => assert!(rig.plugin.load(&Rig::<P, F>::new(after).plugin.save())),
        }
        let notices = rig.plugin.take_notices();
        assert!(notices.restarts > 0 && notices.latencies_elsewhere == 0, "{way}: {notices:?}");
        if F::NAME == Clap::NAME {
            assert_ne!(rig.plugin.latency(), wanted, "{way}: the latency changed outside an activation");
            rig.activate();
            let notices = rig.plugin.take_notices();
            assert_eq!((notices.latencies_in_activation, notices.restarts), (1, 0), "{way}");
        }
        assert_eq!(rig.plugin.latency(), wanted, "{way}");
    }
}

#[test]
fn a_clap_host_hears_when_the_tail_grows() {
    let mut rig = Rig::<ChoirFx, Clap>::active(settings::<ChoirFx>(0));
    rig.render(&[0.0; 600], &[]);
    let (before, _) = (rig.plugin.tail(), rig.plugin.take_notices());
    rig.render(&[0.0; 600], &[(0, Step::Set(ChoirFx::table().find("room-size").unwrap(), 100.0))]);
    assert!(rig.plugin.tail() > before && rig.plugin.take_notices().tails > 0);
}

#[test]
fn ardour_is_not_called_during_a_load_and_hears_of_the_latency_from_the_next_block() {
    let mut live = harmonizer::Settings::default();
    live.engine = harmonizer::Engine::Live;
    let mut rig = Rig::<Harmonizer, Vst3>::new(Default::default());
    rig.plugin.move_to_host("Ardour");
    rig.activate();
    assert!(rig.plugin.load(&Rig::<Harmonizer, Vst3>::new(live).plugin.save()));
    assert_eq!(rig.plugin.take_notices(), Default::default());
    rig.on_audio_thread(|rig| rig.render(&[0.0; 2000], &[]));
    assert_eq!(rig.plugin.take_notices().restarts, 1);
    assert_eq!(rig.plugin.latency(), Harmonizer::new(RATE, &live).latency());
}
