//! Times some cases against each other, and prints them as a Markdown table.
//!
//! The cases take turns, so a busy machine or a changing clock affects them alike. Only a case's fastest
//! turn counts, as the one that was least interrupted.

use std::hint::black_box;
use std::time::Instant;

use descant_testkit::RATE;
use descant_testkit::signals::{AH, mixed, noise, scaled, sing, vibrato};

pub const BLOCK: usize = 64;

/// Many hops of any processor, yet short enough to run without an interruption. It is 192 blocks at 48 kHz.
const TURN_SECONDS: f32 = 0.256;
const TURNS: usize = 40;

/// Long enough for attacks to end, and for an idle case to go to sleep.
const WARM_UP_TURNS: usize = 20;

type Process = Box<dyn FnMut(&mut [f32], &mut [f32])>;

/// Something to time.
pub struct Case {
    name: String,
    process: Process,
    input: [Vec<f32>; 2],
    sample_rate: f32,
    budget_cycles: f64,
    budget_ratio: f64,
    /// In its fastest turn so far.
    seconds_a_sample: f64,
}

impl Case {
    /// A process that works in place on a block of a breathy voice, in stereo.
    pub fn new(name: impl Into<String>, process: impl FnMut(&mut [f32], &mut [f32]) + 'static) -> Self {
        Self::at_rate(name, RATE, process)
    }

    /// The same at another sample rate.
    pub fn at_rate(
        name: impl Into<String>,
        sample_rate: f32,
        process: impl FnMut(&mut [f32], &mut [f32]) + 'static,
    ) -> Self {
        let voice = sing(&vibrato(196.0, 30.0, TURN_SECONDS, sample_rate), &AH, sample_rate);
        Self {
            name: name.into(),
            process: Box::new(process),
            input: [1, 2].map(|seed| mixed(&voice, &scaled(&noise(seed, TURN_SECONDS, sample_rate), 0.01))),
            sample_rate,
            budget_cycles: f64::INFINITY,
            budget_ratio: f64::INFINITY,
            seconds_a_sample: f64::INFINITY,
        }
    }

    /// The same case with silence for its input.
    pub fn in_silence(mut self) -> Self {
        self.input.iter_mut().for_each(|channel| channel.fill(0.0));
        self
    }

    /// The same case, which must take fewer than so many cycles a sample.
    pub fn within_cycles(self, budget_cycles: f64) -> Self {
        Self { budget_cycles, ..self }
    }

    /// The same case, which must take less than so many times the table's first.
    pub fn within_ratio(self, budget_ratio: f64) -> Self {
        Self { budget_ratio, ..self }
    }

    fn share_of_a_core(&self) -> f64 {
        self.seconds_a_sample * f64::from(self.sample_rate)
    }

    /// Returns the seconds that a sample took.
    fn take_turn(&mut self) -> f64 {
        let [mut left, mut right] = self.input.clone();
        let start = Instant::now();
        for (left, right) in left.chunks_mut(BLOCK).zip(right.chunks_mut(BLOCK)) {
            (self.process)(black_box(left), black_box(right));
        }
        start.elapsed().as_secs_f64() / left.len() as f64
    }
}

/// Prints a table, and returns how many of its cases are over their budgets.
pub fn run(title: &str, mut cases: Vec<Case>) -> usize {
    let mut cycle = f64::INFINITY;
    for turn in 0..WARM_UP_TURNS + TURNS {
        for case in &mut cases {
            let seconds = case.take_turn();
            if turn >= WARM_UP_TURNS {
                case.seconds_a_sample = case.seconds_a_sample.min(seconds);
            }
        }
        cycle = cycle.min(seconds_a_cycle());
    }

    println!("\n## {title}\n\n| {:36} | ratio | cycles a sample | % of a core |", "case");
    println!("|{:-<38}|------:|----------------:|------------:|", "");
    let mut over_budget = 0;
    for case in &cases {
        let (percent, cycles) = (100.0 * case.share_of_a_core(), case.seconds_a_sample / cycle);
        let ratio = case.share_of_a_core() / cases[0].share_of_a_core();
        println!("| {:36} | {ratio:5.2} | {cycles:15.1} | {percent:11.3} |", case.name);
        if cycles >= case.budget_cycles {
            eprintln!("{} is over its budget of {} cycles a sample", case.name, case.budget_cycles);
            over_budget += 1;
        } else if ratio >= case.budget_ratio {
            eprintln!("{} is over its budget of {} times the first case", case.name, case.budget_ratio);
            over_budget += 1;
        }
    }
    over_budget
}

/// Times a chain of rotations and additions. Each waits for the last and takes one cycle, so this finds the
/// clock's real speed with no hardware counter.
fn seconds_a_cycle() -> f64 {
    const PAIRS: u32 = 50_000;
    let start = Instant::now();
    let addend = black_box(0x9e37_79b9_u64);
    black_box((0..PAIRS).fold(addend, |chain, _| chain.rotate_left(7).wrapping_add(addend)));
    start.elapsed().as_secs_f64() / f64::from(2 * PAIRS)
}
