mod feedback;
mod modulation;
mod shifting;

use descant_testkit::RATE;
use descant_testkit::measure::Spectrum;
use descant_testkit::signals::{frames, sine};

use super::*;
use crate::Blend;
use crate::testing::render;

const HILBERTS: [Hilbert; 3] = [Hilbert::Precise, Hilbert::Classic, Hilbert::Linear];

/// The shifted sound alone.
fn shifted_by(shift_hz: f32) -> Settings {
    Settings { shift_hz, blend: Blend::WET, ..Settings::default() }
}

/// What a tone has become once every filter has settled.
fn settled(settings: Settings, tone_hz: f32, rate: f32) -> Spectrum {
    let output = render::<Shifter>(settings, &sine(tone_hz, 1.6, rate), rate);
    Spectrum::of(&output[frames(1.0, rate)..frames(1.5, rate)], rate)
}

/// Both outputs for a mono input, with the latency left in.
fn play(shifter: &mut Shifter, input: &[f32]) -> [Vec<f32>; 2] {
    let (mut left, mut right) = (input.to_vec(), input.to_vec());
    shifter.process(&mut left, &mut right);
    [left, right]
}

/// The level of every test tone.
fn tone_db() -> f32 {
    descant_testkit::measure::level_db(&sine(1000.0, 0.01, RATE))
}
