//! Parameters thrown, shaken, and mixed at random with everything else that a host does.

use descant_controls::{Controlled, Role};
use descant_testkit::measure::{click, peak};
use descant_testkit::signals::sine;
use descant_testkit::{RATE, assert_below};
use descant_tests::script::{Step, any_step, chord, phrase, settings, typed};
use descant_tests::session::{Session, distance};
use fastrand::Rng;

/// Settings that between them let every parameter be heard. Each suits the processors that have its IDs.
const SCENES: [&[(&str, &str)]; 6] = [
    &[("feedback", "60"), ("delay", "30"), ("lfo-depth", "40"), ("shift", "70")],
    &[("feedback", "40"), ("lfo-depth", "40"), ("hilbert", "Linear")],
    &[("singers", "3"), ("growl", "10"), ("sub", "30"), ("vowel-depth", "30")],
    &[("vowel-amount", "60"), ("growl", "10"), ("sub", "30"), ("vowel-depth", "30")],
    &[("harmony", "Scale"), ("voice-3-on", "On"), ("voice-4-on", "On")],
    &[("engine", "Live"), ("voice-3-on", "On"), ("voice-4-on", "On")],
];

fn scenes<P: Controlled>() -> impl Iterator<Item = P::Settings> {
    SCENES.into_iter().filter_map(|scene| typed::<P>(P::Settings::default(), scene))
}

pub fn only_unautomatable_parameters_change_the_latency<P: Controlled>() {
    let (table, mut processor) = (P::table(), P::new(RATE, &P::Settings::default()));
    let latency = processor.latency();
    for seed in 1..50 {
        let mut settings = settings::<P>(seed);
        for (index, param) in table.params().iter().enumerate().filter(|(_, p)| p.role == Role::SetsLatency) {
            table.set(&mut settings, index, param.default);
        }
        processor.set(&settings);
        assert_eq!(processor.latency(), latency, "at settings {seed}");
    }
}

pub fn no_parameter_clicks_when_thrown<P: Controlled>() {
    const AT: usize = 14_011;
    let (input, mut clicks) = (sine(197.0, 0.5, RATE), vec![]);
    for scene in scenes::<P>() {
        let mut session = Session::<P>::new(scene);
        for (index, param) in P::table().params().iter().enumerate() {
            if param.role == Role::SetsLatency || P::table().unmet_need(&scene, index).is_some() {
                continue;
            }
            let mut throw = |from: f32, to: f32| {
                session.settings = scene;
                let steps = [(0, Step::Set(index, from)), (0, Step::Reset), (AT, Step::Set(index, to))];
                let output = session.render(&input, &[&steps[..], &chord(0, usize::MAX)].concat());
                output.iter().map(|channel| click(&channel[AT - 2400..])).fold(0.0, f32::max)
            };
            let (low, high) = param.bounds();
            let (steady, thrown) =
                (throw(low, low).max(throw(high, high)), throw(low, high).max(throw(high, low)));
            if thrown > 2.0 * steady + 0.01 {
                clicks.push(format!("{}: {thrown} against {steady}", param.name));
            }
        }
    }
    assert!(clicks.is_empty(), "{clicks:#?}");
}

pub fn every_parameter_can_move_on_every_sample<P: Controlled>() {
    let (input, mut random) = (phrase(0.25), Rng::with_seed(7));
    for scene in scenes::<P>() {
        for (index, param) in
            P::table().params().iter().enumerate().filter(|(_, p)| p.role != Role::SetsLatency)
        {
            let shaken = (2000..10_000).map(|frame| (frame, Step::Set(index, param.value_at(random.f32()))));
            let steps: Vec<_> = shaken.chain(chord(0, usize::MAX)).collect();
            assert_below!(
                peak(&Session::<P>::new(scene).render(&input, &steps).concat()),
                4.0,
                "{}",
                param.name
            );
        }
    }
}

pub fn any_session_is_bounded_repeatable_and_free_of_allocation<P: Controlled>() {
    let input = phrase(1.0);
    for seed in 0..12 {
        let mut random = Rng::with_seed(seed);
        let steps: Vec<_> =
            (0..150).map(|_| (random.usize(..input.len()), any_step::<P>(&mut random))).collect();
        let blocks: Vec<usize> = (0..20).map(|_| random.usize(..1500)).collect();
        let [first, second] = [(); 2].map(|()| {
            let mut audio = [input.clone(), input.clone()];
            Session::<P>::new(settings::<P>(seed)).run(&mut audio, &steps, &blocks);
            audio
        });
        assert_below!(peak(&first.concat()), 30.0, "in session {seed}");
        assert_eq!(distance(&first, &second), 0.0, "in session {seed}");
    }
}
