//! Block sizes, resets, the timing of changes, and tails.

use descant_controls::{Controlled, Role};
use descant_dsp::{Event, Note};
use descant_testkit::measure::{level_db, peak};
use descant_testkit::signals::frames;
use descant_testkit::{RATE, assert_below};
use descant_tests::script::{Step, chord, phrase, settings};
use descant_tests::session::{Session, distance};

/// Moves every automatable parameter once, at random frames from `start` on.
fn changes<P: Controlled>(seed: u64, start: usize) -> Vec<(usize, Step)> {
    let mut random = fastrand::Rng::with_seed(seed);
    let automatable =
        P::table().params().iter().enumerate().filter(|(_, param)| param.role == Role::Automatable);
    automatable
        .map(|(n, param)| (start + random.usize(..9000), Step::Set(n, param.value_at(random.f32()))))
        .collect()
}

pub fn the_block_size_does_not_change_the_sound<P: Controlled>() {
    let input = phrase(0.6);
    for seed in 0..8 {
        let steps = [chord(333, 21_001), changes::<P>(seed, 7000)].concat();
        let [even, ragged] = [&[256][..], &[1, 0, 61, 9000, 3, 129]].map(|blocks| {
            let mut audio = [input.clone(), input.iter().rev().copied().collect()];
            Session::<P>::new(settings::<P>(seed)).run(&mut audio, &steps, blocks);
            audio
        });
        assert_below!(distance(&even, &ragged), 2e-6, "at settings {seed}");
    }
}

pub fn a_reset_gives_the_sound_of_a_new_processor<P: Controlled>() {
    // The length is odd, so that the reset comes between two ticks of any control-rate clock.
    let (input, notes) = (phrase(0.5)[..19_237].to_vec(), chord(100, usize::MAX));
    for seed in 0..6 {
        let mut used = Session::<P>::new(settings::<P>(seed + 50));
        used.render(&input, &[notes.clone(), changes::<P>(seed, 10_000)].concat());
        used.processor.set(&settings::<P>(seed));
        used.processor.reset();
        let new = Session::<P>::new(settings::<P>(seed)).render(&input, &notes);
        assert_eq!(distance(&used.render(&input, &notes), &new), 0.0, "at settings {seed}");
    }
}

pub fn nothing_is_heard_before_its_sample<P: Controlled>() {
    const AT: usize = 12_345;
    let (input, notes) = (phrase(0.4), chord(0, usize::MAX));
    let output = P::table().find("output").unwrap();
    let later = [(AT, Step::Set(output, -20.0)), (AT, Step::Play(Event::NoteOn(Note::on_key(72), 1.0)))];
    let [plain, _] = Session::<P>::new(settings::<P>(0)).render(&input, &notes);
    let [changed, _] = Session::<P>::new(settings::<P>(0)).render(&input, &[&notes, &later[..]].concat());
    assert_eq!(plain.iter().zip(&changed).position(|(a, b)| a != b), Some(AT));
}

pub fn the_sound_ends_within_the_tail_and_reaches_zero<P: Controlled>() {
    let input = phrase(0.5);
    for seed in 0..6 {
        let mut session = Session::<P>::new(settings::<P>(seed));
        let [sound, _] = session.render(&input, &chord(0, input.len() - 1));
        let tail = session.processor.tail();
        assert!(seed != 0 || tail.is_some(), "the defaults have no end");
        let Some(tail) = tail.filter(|&tail| tail < frames(20.0, RATE)) else { continue };

        session.render(&vec![0.0; tail], &[]);
        let after = session.render(&[0.0; 4800], &[]).concat();
        assert_below!(level_db(&after), (level_db(&sound) - 50.0).max(-90.0), "at settings {seed}");
        session.render(&vec![0.0; 5 * tail + frames(3.0, RATE)], &[]);
        assert_eq!(peak(&session.render(&[0.0; 4800], &[]).concat()), 0.0, "at settings {seed}");
    }
}
