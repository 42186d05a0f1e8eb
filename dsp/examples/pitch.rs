//! Prints the pitch of a WAV file every 50 ms. With no file it tracks a rising tone.
//!
//! ```sh
//! cargo run --release -p descant-dsp --example pitch -- voice.wav
//! ```

use std::f32::consts::TAU;

use descant_dsp::blocks::pitch::PitchTracker;
use hound::{SampleFormat, WavReader};

fn main() -> hound::Result<()> {
    let (samples, rate) = match std::env::args_os().nth(1) {
        Some(path) => first_channel(path.as_ref())?,
        None => (rising_tone(48_000.0), 48_000.0),
    };
    let mut tracker = PitchTracker::new(rate);
    let mut frames = 0;
    for block in samples.chunks((0.05 * rate).max(1.0) as usize) {
        tracker.process(block, block);
        frames += block.len();
        let (seconds, pitch) = (frames as f32 / rate, tracker.latest());
        if pitch.voiced {
            println!("{seconds:6.2} s  {:7.1} Hz", pitch.hz);
        } else {
            println!("{seconds:6.2} s  no pitch");
        }
    }
    Ok(())
}

/// The samples and their rate.
fn first_channel(path: &std::path::Path) -> hound::Result<(Vec<f32>, f32)> {
    let mut file = WavReader::open(path)?;
    let spec = file.spec();
    let step = 0.5_f32.powi(i32::from(spec.bits_per_sample) - 1);
    let samples: hound::Result<Vec<f32>> = match spec.sample_format {
        SampleFormat::Float => file.samples().collect(),
        SampleFormat::Int => file.samples::<i32>().map(|sample| Ok(sample? as f32 * step)).collect(),
    };
    Ok((samples?.into_iter().step_by(spec.channels.into()).collect(), spec.sample_rate as f32))
}

/// One second, from 220 to 440 Hz.
fn rising_tone(rate: f32) -> Vec<f32> {
    let at = |seconds: f32| 0.3 * (TAU * (220.0 + 110.0 * seconds) * seconds).sin();
    (0..rate as usize).map(|n| at(n as f32 / rate)).collect()
}
