//! The analysis windows (Kaiser) and the synthesis window (Hann).

use std::f32::consts::PI;

use super::layout::{GRAIN_HOPS, Layout};
use crate::blocks::kaiser;

/// Side lobes 58 dB down, and a main lobe 57 Hz wide.
const FRAME_BETA: f64 = 8.0;
/// The shorter STFTs only find peaks, for which a narrow lobe matters more than low side lobes.
const SHORT_BETA: f64 = 6.0;

/// The window of the whole frame.
pub(super) fn frame(layout: &Layout) -> Vec<f32> {
    kaiser_to_zero(layout.frame, FRAME_BETA)
}

/// The window of a shorter STFT.
pub(super) fn short(length: usize) -> Vec<f32> {
    kaiser_to_zero(length, SHORT_BETA)
}

/// A Hann window whose copies, a hop apart, add up to 1.
pub(super) fn grain(layout: &Layout) -> Vec<f32> {
    let hann = |n: usize| (PI * n as f32 / layout.grain as f32).sin().powi(2);
    (0..layout.grain).map(|n| hann(n) * 2.0 / GRAIN_HOPS as f32).collect()
}

/// Lowered until its ends are zero, so that its far side lobes fall twice as fast.
fn kaiser_to_zero(length: usize, beta: f64) -> Vec<f32> {
    let end = kaiser::window(1.0, beta);
    let at = |n: usize| kaiser::window(2.0 * n as f64 / length as f64 - 1.0, beta);
    (0..length).map(|n| ((at(n) - end) / (1.0 - end)) as f32).collect()
}
