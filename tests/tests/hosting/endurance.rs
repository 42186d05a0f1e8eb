//! Many instances, and long takes. The long takes run with `cargo test -- --ignored`.

use descant_controls::{Controlled, Role};
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;
use descant_dsp::{Event, Note};
use descant_testkit::measure::{Spectrum, cents, level_db, peak};
use descant_testkit::signals::{AH, noise, sing};
use descant_testkit::{RATE, assert_above, assert_below, assert_near};
use descant_tests::host::{Clap, Format, Rig, heap};
use descant_tests::script::{Step, chord, phrase, settings, typed};
use descant_tests::session::distance;

pub fn twelve_instances_on_four_threads_sound_as_one_alone<P: Controlled, F: Format>() {
    let (input, notes) = (phrase(0.1), chord(0, usize::MAX));
    let take = |rig: &mut Rig<P, F>, part: usize| rig.render(&input, if part == 0 { &notes } else { &[] });
    let alone = |seed: u64| {
        let mut rig = Rig::<P, F>::active(settings::<P>(seed));
        [0, 1, 2].map(|part| take(&mut rig, part))
    };
    let wanted: Vec<_> = (0..12).map(alone).collect();
    std::thread::scope(|threads| {
        for (wanted, first_seed) in wanted.chunks(3).zip([0, 3, 6, 9]) {
            threads.spawn(move || {
                let mut rigs = [0, 1, 2].map(|n| Rig::<P, F>::active(settings::<P>(first_seed + n)));
                for part in 0..3 {
                    for (rig, wanted) in rigs.iter_mut().zip(wanted) {
                        assert_eq!(distance(&take(rig, part), &wanted[part]), 0.0);
                    }
                }
            });
        }
    });
}

pub fn a_thousand_instances_leak_nothing<P: Controlled, F: Format>() {
    // The first instances to come and to go set up what all share.
    drop(F::open(P::table().id()));
    let (first, usage) = heap::measure(|| Rig::<P, F>::active(Default::default()));
    assert_eq!(usage.bytes > 100_000, heap::IS_WATCHED, "the plugin's allocations are not seen");
    println!("An active {} takes {:.1} MB", P::table().id(), usage.bytes as f64 / 1e6);
    assert_below!(usage.bytes, 16e6);
    let ((), usage) = heap::measure(|| {
        for n in 0..1000 {
            let mut plugin = F::open(P::table().id());
            if n % 10 == 0 {
                plugin.activate(&first.setup);
            }
        }
    });
    // The smallest leak from each would come to 24 000 bytes.
    assert_below!(usage.bytes, 8000);
}

pub fn an_instance_can_go_in_the_middle_of_automation<P: Controlled, F: Format>() {
    // Each change of latency leaves the framework a task, which may outlive the instance.
    let sets_latency = P::table().params().iter().position(|param| param.role == Role::SetsLatency);
    let row = sets_latency.or(P::table().find("output")).unwrap();
    let (low, high) = P::table().params()[row].bounds();
    let automated: Vec<_> = (0..200).map(|frame| (frame, Step::Set(row, [high, low][frame % 2]))).collect();
    let mut staying = Rig::<P, F>::active(settings::<P>(0));
    for _ in 0..30 {
        Rig::<P, F>::active(settings::<P>(0)).on_audio_thread(|rig| {
            rig.plugin.reset();
            rig.run(&mut [vec![0.0; 200], vec![0.0; 200]], &automated, &[1]);
        });
    }
    assert_above!(level_db(&staying.render(&phrase(0.5), &chord(0, usize::MAX))[0]), -40.0);
}

/// Plays the same second over and over, and compares the last with an early one.
fn an_hour_changes_nothing<P: Controlled>(steady: &[(&str, &str)]) {
    let second = sing(&[220.0; 48_000], &AH, RATE);
    let mut rig = Rig::<P, Clap>::active(typed::<P>(Default::default(), steady).unwrap());
    rig.render(&second, &[(0, Step::Play(Event::NoteOn(Note::on_key(57), 0.8)))]);
    let [early, _] = rig.render(&second, &[]);
    // Each block also fails if the plugin allocates, so its memory cannot grow.
    (0..3600).for_each(|_| drop(rig.render(&second, &[])));
    let [late, _] = rig.render(&second, &[]);
    let hz = Spectrum::of(&early, RATE).strongest_hz();
    assert_above!(level_db(&early), -40.0);
    assert_near!(
        cents(Spectrum::of(&late, RATE).centre_between(hz - 20.0, hz + 20.0), hz),
        0.0,
        0.1,
        "{steady:?}"
    );
    assert_near!(level_db(&late), level_db(&early), 0.1, "{steady:?}");
}

#[test]
#[ignore = "renders five hours of audio"]
fn after_an_hour_pitch_and_level_are_those_of_the_start() {
    an_hour_changes_nothing::<Shifter>(&[("shift", "123.4"), ("mix", "100")]);
    an_hour_changes_nothing::<Choir>(&[
        ("singers", "1"),
        ("scatter", "0"),
        ("vibrato", "0"),
        ("breath", "0"),
        ("room", "0"),
    ]);
    an_hour_changes_nothing::<ChoirFx>(&[
        ("ensemble", "0"),
        ("sub", "50"),
        ("vowel-amount", "50"),
        ("room", "0"),
    ]);
    for engine in ["Studio", "Live"] {
        let steady = [("engine", engine), ("humanize", "0"), ("mix", "100"), ("voice-2-on", "Off")];
        an_hour_changes_nothing::<Harmonizer>(&steady);
    }
}

#[test]
#[ignore = "renders an hour of audio"]
fn ten_minutes_of_full_feedback_stay_bounded() {
    let second = noise(1, 1.0, RATE);
    for hilbert in ["Precise", "Classic", "Linear"] {
        for (shift, delay) in [("0", "0"), ("0.3", "40")] {
            let values = [
                ("feedback", "100"),
                ("hilbert", hilbert),
                ("shift", shift),
                ("delay", delay),
                ("mix", "100"),
            ];
            let mut rig =
                Rig::<Shifter, Clap>::active(typed::<Shifter>(Default::default(), &values).unwrap());
            (0..600).for_each(|_| assert_below!(peak(&rig.render(&second, &[])[0]), 4.0, "{values:?}"));
        }
    }
}
