//! Tells mains hum from a low note. Hum is faint, and keeps to its frequency more exactly than a singer can.

use crate::blocks::one_pole::OnePole;

/// The mains, and the buzz of a rectifier. None is within 35 cents of a note when A is 440 Hz.
pub(super) const MAINS_HZ: [f32; 4] = [50.0, 60.0, 100.0, 120.0];
/// A pitch this near to one of them (12 cents) speaks for hum, and any other this near (a semitone) against it.
const ON_MAINS: f32 = 0.007;
const NEAR_MAINS: f32 = 0.06;
/// Hum is known once this share of the pitches near it were on it. That takes 20 ms from the first share,
/// and 90 ms after a singer has been there.
const LEAST_SHARE: f32 = 0.6;
const FIRST_SHARE: f32 = 0.5;
const SHARE_SECONDS: f32 = 0.1;
/// −36 dB after the decimator's filters. Anything louder is played on purpose.
const LOUDEST_POWER: f32 = 2.5e-4;

pub(super) struct HumDetector {
    smoothing: OnePole,
    /// They are kept while the singer is on other notes, so hum is known at once in the next rest.
    shares: [f32; MAINS_HZ.len()],
}

impl HumDetector {
    pub(super) fn new(hop_seconds: f32) -> Self {
        Self { smoothing: OnePole::new(hop_seconds, SHARE_SECONDS), shares: [FIRST_SHARE; _] }
    }

    /// Takes a hop's pitch and power.
    pub(super) fn is_hum(&mut self, hz: f32, power: f32) -> bool {
        let distances = MAINS_HZ.iter().map(|mains_hz| (hz / mains_hz - 1.0).abs());
        distances.zip(&mut self.shares).find(|(distance, _)| *distance < NEAR_MAINS).is_some_and(
            |(distance, share)| {
                let is_faint = power < LOUDEST_POWER;
                self.smoothing.process(share, f32::from(is_faint && distance < ON_MAINS)) > LEAST_SHARE
                    && is_faint
            },
        )
    }
}
