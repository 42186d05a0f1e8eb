//! How each processor's cost grows: with 1, 4 and 16 times the voices, and at 48, 96 and 192 kHz.
//!
//! Where one instance has too few voices, several play the same input.

use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::{self, Engine, Harmonizer, VOICES};
use descant_dsp::shifter::Shifter;
use descant_dsp::{Event, Note, Processor};

use crate::table::{BLOCK, Case};

/// So many times the voices, at a sample rate.
const LOADS: [(usize, f32); 5] = [(1, 48e3), (4, 48e3), (16, 48e3), (1, 96e3), (1, 192e3)];

/// How much faster than the work a cost may grow. A longer FFT takes more steps a sample, and more instances
/// overflow a cache.
const TOLERANCE: f64 = 1.3;

/// `instances` takes a multiple of the voices and a sample rate. The least load is `count` of the `unit`.
fn table<P: Processor>(unit: &str, count: usize, instances: impl Fn(usize, f32) -> Vec<P>) -> Vec<Case> {
    let case = |(times, rate): (usize, f32)| {
        let name = format!("{unit}: {}, at {} kHz", times * count, rate / 1000.0);
        let (mut instances, mut copy) = (instances(times, rate), [[0.0; BLOCK]; 2]);
        let process = move |left: &mut [f32], right: &mut [f32]| {
            let [copy_left, copy_right] = copy.each_mut().map(|channel| &mut channel[..left.len()]);
            for instance in &mut instances {
                copy_left.copy_from_slice(left);
                copy_right.copy_from_slice(right);
                instance.process(copy_left, copy_right);
            }
        };
        let work = times as f64 * f64::from(rate / LOADS[0].1);
        Case::at_rate(name, rate, process).within_ratio(TOLERANCE * work)
    };
    LOADS.map(case).into()
}

fn at_their_defaults<P: Processor>() -> Vec<Case> {
    table("instances", 1, |times, rate| (0..times).map(|_| P::new(rate, &P::Settings::default())).collect())
}

pub fn shifter() -> Vec<Case> {
    at_their_defaults::<Shifter>()
}

pub fn choir() -> Vec<Case> {
    const SINGERS: u8 = 8;
    table("singers", SINGERS.into(), |times, rate| {
        let (mut settings, notes) = (<Choir as Processor>::Settings::default(), times.div_ceil(2));
        settings.singers = SINGERS * (times / notes) as u8;
        let mut choir = Choir::new(rate, &settings);
        for key in (48..).step_by(3).take(notes) {
            choir.handle(Event::NoteOn(Note::on_key(key), 0.8));
        }
        vec![choir]
    })
}

pub fn choir_fx() -> Vec<Case> {
    at_their_defaults::<ChoirFx>()
}

pub fn studio() -> Vec<Case> {
    harmonizer(Engine::Studio)
}

pub fn live() -> Vec<Case> {
    harmonizer(Engine::Live)
}

fn harmonizer(engine: Engine) -> Vec<Case> {
    table("voices", 1, |voices, rate| {
        let mut settings = harmonizer::Settings::default();
        settings.engine = engine;
        settings.voices.iter_mut().enumerate().for_each(|(n, voice)| voice.on = n < voices);
        (0..voices.div_ceil(VOICES)).map(|_| Harmonizer::new(rate, &settings)).collect()
    })
}
