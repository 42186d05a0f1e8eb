//! The Shifter's parameters.

use std::sync::LazyLock;

use descant_dsp::blocks::ranges;
use descant_dsp::shifter::{Hilbert, LfoShape, NoteValue, Settings, Shifter};

use super::blend_rows;
use crate::Unit::{Hertz, Milliseconds};
use crate::table::TableBuilder;
use crate::{Choice, Controlled, Range, Role, Table};

impl Controlled for Shifter {
    fn table() -> &'static Table<Settings> {
        static TABLE: LazyLock<Table<Settings>> = LazyLock::new(|| {
            let mut table = TableBuilder::<Settings>::new("shifter");
            shift_rows(&mut table);
            modulation_rows(&mut table);
            feedback_rows(&mut table);
            blend_rows(&mut table, |s| &mut s.blend);
            table.finish()
        });
        &TABLE
    }
}

fn shift_rows(table: &mut TableBuilder<Settings>) {
    let hilberts =
        [("Precise", Hilbert::Precise), ("Classic", Hilbert::Classic), ("Linear", Hilbert::Linear)];
    table.group("Shift");
    table
        .number("Shift", Range::centred(ranges::SHIFT_HZ, Hertz, 4.0), |s| &mut s.shift_hz)
        .help("What is added to every frequency.");
    table
        .number("Sideband", Range::PERCENT, |s| &mut s.sideband)
        .help("From the shifted sound, through ring modulation at 50 %, to the opposite shift.");
    table
        .number("Spread", Range::PERCENT, |s| &mut s.spread)
        .help("The right channel's shift, from the same as the left's to the opposite.");
    table.list("Hilbert", hilberts, |s| &mut s.hilbert).role(Role::SetsLatency).help(
        "Precise is clean, Classic leaves a faint mirror image, Linear keeps the waveform but has latency.",
    );
    table
        .switch("Anti-Fold", |s| &mut s.anti_fold)
        .help("Removes what would cross 0 Hz or the top of the spectrum and come back.");
}

fn modulation_rows(table: &mut TableBuilder<Settings>) {
    const DEPTH: &str = "LFO Depth above 0";
    let has_depth = |s: &Settings| s.lfo_depth_hz > 0.0;
    let shapes = [
        ("Sine", LfoShape::Sine),
        ("Triangle", LfoShape::Triangle),
        ("Ramp Up", LfoShape::RampUp),
        ("Ramp Down", LfoShape::RampDown),
        ("Square", LfoShape::Square),
        ("Steps", LfoShape::Steps),
        ("Drift", LfoShape::Drift),
    ];
    let bars = [2, 4, 8].map(|bars| note_value(&format!("{bars}/1"), 4.0 * f64::from(bars)));
    table.group("Modulation");
    table
        .number("LFO Depth", Range::power(ranges::LFO_DEPTH_HZ, Hertz, 4.0), |s| &mut s.lfo_depth_hz)
        .help("How far the LFO moves the shift, either way.");
    table
        .number("LFO Rate", Range::power(ranges::LFO_RATE_HZ, Hertz, 4.0), |s| &mut s.lfo_rate_hz)
        .needs(DEPTH, has_depth)
        .needs("LFO Sync at Off", |s| s.lfo_sync.is_none())
        .help("How fast the LFO runs.");
    table
        .list("LFO Sync", note_values().chain(bars), |s| &mut s.lfo_sync)
        .needs(DEPTH, has_depth)
        .help("The LFO's cycle as a note value, locked to the song position.");
    table.list("LFO Shape", shapes, |s| &mut s.lfo_shape).needs(DEPTH, has_depth).help("The LFO's waveform.");
    table
        .number("Envelope", Range::centred(ranges::ENVELOPE_HZ, Hertz, 3.0), |s| &mut s.envelope_hz)
        .help("How far an input at full scale moves the shift.");
}

fn feedback_rows(table: &mut TableBuilder<Settings>) {
    const FEEDBACK: &str = "Feedback above 0";
    let has_feedback = |s: &Settings| s.feedback > 0.0;
    table.group("Feedback");
    table
        .number("Feedback", Range::PERCENT, |s| &mut s.feedback)
        .help("How much of the shifted sound returns to be shifted again.");
    table
        .number("Delay", Range::power(ranges::FEEDBACK_DELAY_MS, Milliseconds, 3.0), |s| &mut s.delay_ms)
        .needs(FEEDBACK, has_feedback)
        .needs("Delay Sync at Off", |s| s.delay_sync.is_none())
        .help("The time round the loop. The shortest gives a barber-pole phaser.");
    table
        .list("Delay Sync", note_values(), |s| &mut s.delay_sync)
        .needs(FEEDBACK, has_feedback)
        .help("The time round the loop as a note value.");
    table
        .number("Low Cut", Range::power(ranges::LOW_CUT_HZ, Hertz, 3.0), |s| &mut s.low_cut_hz)
        .needs(FEEDBACK, has_feedback)
        .help("Thins each return below this frequency.");
    table
        .number("High Cut", Range::power(ranges::HIGH_CUT_HZ, Hertz, 3.0), |s| &mut s.high_cut_hz)
        .needs(FEEDBACK, has_feedback)
        .help("Darkens each return above this frequency.");
}

/// Off, then triplet, plain and dotted values from the shortest to a whole note.
fn note_values() -> impl Iterator<Item = (Choice, Option<NoteValue>)> {
    let mut values = Vec::new();
    for division in [32, 16, 8, 4, 2, 1] {
        for (mark, factor) in [("T", 2.0 / 3.0), ("", 1.0), ("D", 1.5)] {
            values.push((format!("1/{division}{mark}"), factor * 4.0 / f64::from(division)));
        }
    }
    values.sort_by(|a, b| a.1.total_cmp(&b.1));
    std::iter::once(("Off".into(), None))
        .chain(values.into_iter().map(|(label, beats)| note_value(&label, beats)))
}

fn note_value(label: &str, beats: f64) -> (Choice, Option<NoteValue>) {
    (Choice::from(label).or(label.replace('D', ".")), Some(NoteValue { beats }))
}
