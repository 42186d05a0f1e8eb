//! The blocks that processors spend their time in, each alone.

use std::hint::black_box;

use descant_testkit::RATE;

use crate::blocks::hilbert::{AllpassPair, Classic, ComplexChunk, LinearPair};
use crate::blocks::mixer::{Blend, Mixer};
use crate::blocks::oversampler::{Factor, Oversampler};
use crate::blocks::pitch::PitchTracker;
use crate::blocks::room::Room;
use crate::table::{BLOCK, Case};

pub fn oversampler() -> Vec<Case> {
    let at = |name: &str, factor: Factor, rate: f32| {
        let mut oversampler = Oversampler::new(factor, rate);
        Case::new(name, move |mono, _| oversampler.process([mono], |fast| _ = black_box(fast)))
    };
    vec![
        at("2x", Factor::X2, RATE).within_cycles(40.0),
        at("4x", Factor::X4, RATE),
        at("8x", Factor::X8, RATE),
        // This rate leaves the least room between 20 kHz and Nyquist, so it has the longest filter.
        at("2x, the filter for 44.1 kHz", Factor::X2, 44_100.0).within_cycles(40.0),
    ]
}

fn stereo_pair(name: &str, mut pair: impl FnMut(&mut [ComplexChunk; 2]) + 'static) -> Case {
    let mut channels = [ComplexChunk::SILENT; 2];
    Case::new(name, move |left, right| {
        channels[0].load(left);
        channels[1].load(right);
        pair(black_box(&mut channels));
    })
}

pub fn hilbert() -> Vec<Case> {
    let (mut precise, mut classic, mut linear) =
        (AllpassPair::precise(RATE), AllpassPair::classic(), LinearPair::new(RATE));
    let (mut by_block, mut by_sample, mut imaginary) = (Classic::new(RATE), Classic::new(RATE), [0.0; BLOCK]);
    vec![
        stereo_pair("Precise, stereo", move |channels| precise.process(channels, BLOCK)),
        stereo_pair("Classic, stereo", move |channels| classic.process(channels, BLOCK)),
        stereo_pair("Linear, stereo", move |channels| linear.process(channels, BLOCK)),
        Case::new("`Classic::process_block`", move |mono, real| {
            by_block.process_block(mono, real, &mut imaginary)
        }),
        Case::new("`Classic::process`", move |mono, _| {
            mono.iter_mut().for_each(|x| *x = by_sample.process(*x).1)
        }),
    ]
}

fn room(name: &str) -> Case {
    let mut room = Room::new(RATE);
    room.set(0.5, 0.5);
    room.reset();
    Case::new(name, move |left, right| room.process(left, right))
}

pub fn others() -> Vec<Case> {
    let mut tracker = PitchTracker::new(RATE);
    let mut mixer = Mixer::new(RATE, 0);
    mixer.set(&Blend { mix: 0.5, ..Blend::WET }, 0);
    mixer.reset();
    vec![
        room("room"),
        room("room, idle").in_silence(),
        Case::new("pitch tracker", move |left, right| tracker.process(left, right)),
        Case::new("dry and wet mixer", move |left, right| mixer.process(left, right, |_, _| {})),
    ]
}
