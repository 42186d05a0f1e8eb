//! The vocal tracts of eight singers, as resonators in parallel (Klatt, 1980), and how loud they will be.
//!
//! The first formant is driven by the glottal pulse, and so passes the fundamental as a throat does. The
//! others are driven by its derivative, which keeps them out of the bass, and alternate in sign, so that
//! their skirts add between the peaks and leave no notches.

use super::glottis::{Drive, Pulse, TABLE_EFFORT, UNITY_HZ, resonance_loss};
use crate::choir::chain::Rate;
use crate::choir::lanes::Lanes;
use crate::choir::resonator::Resonator;
use crate::choir::vowel::{RESONANCES, Resonance, Tract};

/// The harmonics whose power is worked out one by one. Above them, a formant always has some near its peak.
const COUNTED_HARMONICS: usize = 10;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Resonators([Resonator; RESONANCES]);

impl Resonators {
    #[inline(always)]
    pub(super) fn tune(&mut self, tract: &Tract, rate: Rate) {
        for (index, (resonator, resonance)) in self.0.iter_mut().zip(tract).enumerate() {
            resonator.tune(
                resonance.hz,
                resonance.bandwidth_hz,
                gain(index, resonance, rate.host),
                rate.fast(),
            );
        }
    }

    /// Silences the lanes where `kept` is 0.
    #[inline(always)]
    pub(super) fn keep(&mut self, kept: Lanes) {
        for resonator in &mut self.0 {
            resonator.keep(kept);
        }
    }

    #[inline(always)]
    pub(super) fn ring(&mut self, Drive { warm, bright }: Drive) -> Lanes {
        let [first, second, third, fourth, fifth, air] = &mut self.0;
        (first.ring(warm) + second.ring(bright))
            + (fourth.ring(bright) - third.ring(bright))
            + (air.ring(bright) - fifth.ring(bright))
    }
}

/// The gain that gives a resonance its level in the output, by undoing the slope of an ordinary pulse.
#[inline(always)]
fn gain(index: usize, resonance: &Resonance, host_rate: f32) -> Lanes {
    let ordinary = Pulse::new(TABLE_EFFORT.into(), UNITY_HZ.into(), host_rate);
    let gain = resonance.peak * ordinary.treble_loss(resonance.hz).sqrt();
    if index == 0 { gain * resonance.hz * (1.0 / UNITY_HZ) } else { gain }
}

/// The power of a steady note. It swings by 20 dB as harmonics meet and miss the formants, and a singer
/// makes up for that without thinking.
#[inline(always)]
pub(super) fn power(tract: &Tract, pulse: &Pulse, pitch_hz: Lanes, host_rate: f32) -> Lanes {
    let [first, second, ..] = tract;
    let strength =
        |index: usize| gain(index, &tract[index], host_rate) * tract[index].bandwidth_hz * tract[index].hz;
    let (first_strength, second_strength) = (strength(0), strength(1) * (1.0 / UNITY_HZ));

    // The first two formants are a quarter turn apart wherever both matter, so their powers add.
    let mut sum = Lanes::ZERO;
    for harmonic in 1..=COUNTED_HARMONICS {
        let hz = pitch_hz * harmonic as f32;
        let response = first_strength.squared() / resonance_loss(first.hz, first.bandwidth_hz, hz)
            + (second_strength * hz).squared() / resonance_loss(second.hz, second.bandwidth_hz, hz);
        sum += response * pulse.power_at(hz);
    }

    let counted_to_hz = pitch_hz * (COUNTED_HARMONICS as f32 + 0.5);
    for (index, resonance @ &Resonance { hz, bandwidth_hz, .. }) in tract.iter().enumerate() {
        let drive = if index == 0 { 1.0.into() } else { hz * (1.0 / UNITY_HZ) };
        let peak = (gain(index, resonance, host_rate) * drive).squared() * pulse.power_at(hz);
        let harmonics_within = std::f32::consts::FRAC_PI_2 * bandwidth_hz / pitch_hz;
        let above = hz - counted_to_hz;
        let uncounted =
            if index < 2 { 0.5 + 0.5 * above / (above.abs() + 0.4 * bandwidth_hz) } else { 1.0.into() };
        sum += peak * harmonics_within * uncounted;
    }
    // Each harmonic of the closure has an amplitude of 2.
    2.0 * sum
}
