//! The singers' settings, clamped to their ranges and smoothed at the control rate.

use crate::blocks::one_pole::OnePole;
use crate::blocks::ranges;
use crate::choir::clock::Clock;
use crate::choir::{Section, Settings, Tuning};

/// Short enough to follow a knob, and long enough that a jump does not click.
const SMOOTHING_SECONDS: f32 = 0.015;

/// Just over the highest MIDI key.
const HIGHEST_HZ: f32 = 13_000.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Params {
    pub singers: usize,
    pub section: Section,
    pub tuning: Tuning,
    pub attack_seconds: f32,
    pub release_seconds: f32,
    pub vibrato_rate_hz: f32,
    pub scatter: f32,
    pub vibrato: f32,
    pub breath: f32,
    pub effort: f32,
    pub width: f32,
    pub reference_hz: f32,
    pub tick_seconds: f32,
    /// The smoothing coefficient for one tick.
    pub smoothing: f32,
    /// No fundamental can be sung above this.
    pub top_hz: f32,
}

impl Params {
    pub(super) fn new(settings: &Settings, clock: &Clock) -> Self {
        Self {
            singers: usize::from(settings.singers.clamp(1, 16)),
            section: settings.chain.section,
            tuning: settings.tuning,
            attack_seconds: ranges::ATTACK_MS.clamp(settings.attack_ms) / 1000.0,
            release_seconds: ranges::RELEASE_MS.clamp(settings.release_ms) / 1000.0,
            vibrato_rate_hz: ranges::VIBRATO_RATE_HZ.clamp(settings.vibrato_rate_hz),
            scatter: ranges::FRACTION.clamp(settings.scatter),
            vibrato: ranges::FRACTION.clamp(settings.vibrato),
            breath: ranges::FRACTION.clamp(settings.breath),
            effort: ranges::FRACTION.clamp(settings.effort),
            width: ranges::FRACTION.clamp(settings.chain.width),
            reference_hz: ranges::REFERENCE_HZ.clamp(settings.reference_hz),
            tick_seconds: clock.tick_seconds(),
            smoothing: clock.smoothing(SMOOTHING_SECONDS).gain,
            top_hz: HIGHEST_HZ.min(0.39 * clock.sample_rate()),
        }
    }

    /// `wanted`, with the continuous controls smoothed by one step of `share`.
    pub(super) fn smoothed_towards(&self, wanted: &Self, share: f32) -> Self {
        let smooth = |control: fn(&Self) -> f32| smoothed(control(self), control(wanted), share);
        Self {
            scatter: smooth(|params| params.scatter),
            vibrato: smooth(|params| params.vibrato),
            breath: smooth(|params| params.breath),
            effort: smooth(|params| params.effort),
            width: smooth(|params| params.width),
            reference_hz: smooth(|params| params.reference_hz),
            ..*wanted
        }
    }
}

/// One step of a one-pole smoother. It snaps to the target, and so never turns denormal.
pub(super) fn smoothed(value: f32, target: f32, share: f32) -> f32 {
    let next = OnePole { gain: share }.step(value, target);
    if (target - next).abs() < 1e-5 * target.abs().max(0.1) { target } else { next }
}
