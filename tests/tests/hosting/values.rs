//! The values that a host sets and reads outside automation.

use descant_controls::Controlled;
use descant_dsp::Transport;
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::{Settings, Shifter};
use descant_testkit::measure::level_db;
use descant_testkit::signals::sine;
use descant_testkit::{RATE, assert_near};
use descant_tests::host::{Clap, Format, Message, Rig, Vst3};
use descant_tests::script::{Step, settings};

pub fn each_parameter_starts_at_its_default<P: Controlled, F: Format>() {
    let mut plugin = F::open(P::table().id());
    for info in plugin.params() {
        assert_eq!(plugin.position(info.id), info.default, "{}", info.name);
    }
}

pub fn sending_back_what_was_read_keeps_the_state<P: Controlled, F: Format>() {
    let mut rig = Rig::<P, F>::active(settings::<P>(0));
    for seed in 1..6 {
        let state = Rig::<P, F>::new(settings::<P>(seed)).plugin.save();
        assert!(rig.plugin.load(&state));
        for id in rig.ids.clone() {
            let position = rig.plugin.position(id);
            rig.plugin.set(id, position);
        }
        assert_eq!(String::from_utf8_lossy(&rig.plugin.save()), String::from_utf8_lossy(&state));
    }
}

#[test]
fn a_stepped_clap_value_is_a_whole_number() {
    let mut plugin = Clap::open(Harmonizer::table().id());
    for info in plugin.params().into_iter().filter(|info| info.steps > 0) {
        let positions: Vec<f64> =
            (0..=info.steps).map(|step| f64::from(step) / f64::from(info.steps)).collect();
        assert!(positions.contains(&info.default), "{}", info.name);
        for position in positions {
            plugin.set(info.id, position);
            let text = plugin.text(info.id, position);
            assert_eq!((plugin.position(info.id), plugin.parse(info.id, &text)), (position, Some(position)));
        }
    }
}

fn output() -> usize {
    Shifter::table().find("output").unwrap()
}

fn position_of_output(db: f32) -> f64 {
    Shifter::table().params()[output()].position_of(db).into()
}

/// The gain on a tone, once any change has settled.
fn gain_db<F: Format>(rig: &mut Rig<Shifter, F>, steps: &[(usize, Step)]) -> f32 {
    let tone = sine(1000.0, 0.2, RATE);
    level_db(&rig.render(&tone, steps)[0][4800..]) - level_db(&tone)
}

fn dry() -> Settings {
    descant_tests::script::typed::<Shifter>(Settings::default(), &[("mix", "0")]).unwrap()
}

#[test]
fn clap_modulation_is_heard_but_neither_read_nor_saved() {
    let mut rig = Rig::<Shifter, Clap>::active(dry());
    let (state, offset) = (rig.plugin.save(), position_of_output(-12.0) - position_of_output(0.0));
    rig.plugin.flush(&[(0, Message::Modulate(rig.ids[output()], offset))]);
    assert_near!(gain_db(&mut rig, &[]), -12.0, 0.05);
    assert_eq!((rig.settings(), rig.plugin.save()), (dry(), state));
    rig.plugin.flush(&[(0, Message::Modulate(rig.ids[output()], 0.0))]);
    assert_near!(gain_db(&mut rig, &[]), 0.0, 0.05);
}

#[test]
fn a_vst3_value_that_is_set_while_no_blocks_run_is_read_saved_and_heard() {
    let mut rig = Rig::<Shifter, Vst3>::active(dry());
    gain_db(&mut rig, &[(0, Step::Set(output(), -3.0))]);
    rig.plugin.set_in_controller(rig.ids[output()], position_of_output(-12.0));
    let mut reopened = Rig::<Shifter, Vst3>::active(Settings::default());
    assert!(reopened.plugin.load(&rig.plugin.save()));
    for rig in [&mut rig, &mut reopened] {
        assert_eq!(Shifter::table().get(&rig.settings(), output()), -12.0);
        assert_near!(gain_db(rig, &[]), -12.0, 0.05);
    }
}

#[test]
fn a_vst3_hosts_late_display_of_its_automation_is_not_heard() {
    let mut rig = Rig::<Shifter, Vst3>::active(dry());
    let playing = Step::Locate(Transport::new(Some(120.0), Some(0.0)));
    gain_db(&mut rig, &[(0, playing), (10, Step::Set(output(), -20.0)), (5000, Step::Set(output(), -6.0))]);
    rig.plugin.set_in_controller(rig.ids[output()], position_of_output(-20.0));
    assert_near!(gain_db(&mut rig, &[]), -6.0, 0.05);
    // A value that stays is no display of automation.
    rig.render(&vec![0.0; RATE as usize], &[]);
    assert_near!(gain_db(&mut rig, &[]), -20.0, 0.05);
}
