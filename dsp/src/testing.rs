//! Runs a processor over a test signal.

use crate::Processor;

/// Processes a stereo signal, and returns the output with the latency taken out.
pub(crate) fn run_stereo(processor: &mut impl Processor, left: &[f32], right: &[f32]) -> [Vec<f32>; 2] {
    let latency = processor.latency();
    let [mut left, mut right] = [left, right].map(|channel| [channel, &vec![0.0; latency]].concat());
    processor.process(&mut left, &mut right);
    [left, right].map(|mut channel| channel.split_off(latency))
}

/// Gives a new processor a mono signal on both channels, and returns its left output, aligned.
pub(crate) fn render<P: Processor>(settings: P::Settings, input: &[f32], rate: f32) -> Vec<f32> {
    let [left, _] = run_stereo(&mut P::new(rate, &settings), input, input);
    left
}
