//! The song position, as the Shifter's synced LFO follows it.

use descant_dsp::Transport;
use descant_dsp::shifter::{Settings, Shifter};
use descant_testkit::measure::{Spectrum, click};
use descant_testkit::signals::sine;
use descant_testkit::{RATE, assert_below, assert_near};
use descant_tests::host::{Buses, Clap, Format, Message, Rig, Vst3};
use descant_tests::script::{Step, typed};
use descant_tests::session::{Session, distance};

/// Shifts by +200 Hz for two beats, and by −200 Hz for the next two.
fn square_lfo() -> Settings {
    let values =
        [("shift", "0"), ("mix", "100"), ("lfo-depth", "200"), ("lfo-sync", "1/1"), ("lfo-shape", "Square")];
    typed::<Shifter>(Settings::default(), &values).unwrap()
}

fn playing(beats: f64) -> Transport {
    Transport::new(Some(120.0), Some(beats))
}

fn follows_jumps_loops_and_stops<F: Format>() {
    const PART: usize = 19_200;
    let (stopped, no_tempo) = (Transport::new(Some(120.0), None), Transport::default());
    let parts = [playing(0.1), playing(42.1), playing(0.1), playing(-1.9), stopped, no_tempo];
    let steps: Vec<_> = parts.iter().enumerate().map(|(n, &part)| (n * PART, Step::Locate(part))).collect();
    let [heard, _] = Rig::<Shifter, F>::active(square_lfo()).render(&sine(700.0, 2.4, RATE), &steps);
    for (part, hz) in heard.chunks(PART).zip([900.0, 500.0, 900.0, 500.0]) {
        assert_near!(Spectrum::of(&part[PART / 2..], RATE).strongest_hz(), hz, 1.0, "in {}", F::NAME);
    }
    assert_below!(click(&heard[4800..]), 0.002, "in {}", F::NAME);
}

#[test]
fn a_synced_lfo_follows_jumps_loops_and_stops_without_a_click() {
    follows_jumps_loops_and_stops::<Clap>();
    follows_jumps_loops_and_stops::<Vst3>();
}

#[test]
fn a_jump_inside_a_clap_block_lands_on_its_sample() {
    let input = sine(700.0, 1.5, RATE);
    let steps = [(0, Step::Locate(playing(0.0))), (9000, Step::Locate(playing(1.5)))];
    let wanted = Session::<Shifter>::new(square_lfo()).render(&input, &steps);
    let mut heard = [input.clone(), input];
    let messages = [(0, Message::Locate(playing(0.0))), (9000, Message::Locate(playing(1.5)))];
    Rig::<Shifter, Clap>::active(square_lfo()).block(heard.each_mut().map(Vec::as_mut_slice), &messages);
    assert_below!(distance(&wanted, &heard), 1e-4);
}

#[test]
fn a_change_that_is_timed_past_the_block_stays_inside_it() {
    let mut rig = Rig::<Shifter, Clap>::active(Settings::default());
    rig.buses = Buses::InPlace;
    let mut audio = [[0.25; 200]; 2];
    rig.block(audio.each_mut().map(|channel| &mut channel[..100]), &[(150, Message::Param(rig.ids[0], 1.0))]);
    assert_eq!((&audio[0][100..], rig.settings().shift_hz), (&[0.25; 100][..], 10_000.0));
}
