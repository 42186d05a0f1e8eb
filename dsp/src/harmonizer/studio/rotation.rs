//! How far a region's phase has been turned. Whole turns wrap away exactly, so it never loses precision.

use std::f32::consts::TAU;

use realfft::num_complex::Complex32;

const UNITS_PER_TURN: f32 = (1_u64 << 32) as f32;

/// An angle, from minus half a turn to half a turn.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rotation(i32);

impl Rotation {
    #[inline(always)]
    pub(super) fn turned_by(self, turns: f32) -> Self {
        Self(self.0.wrapping_add(((turns - turns.round_ties_even()) * UNITS_PER_TURN) as i32))
    }

    /// Nearer to no rotation by `turns` at most.
    #[inline(always)]
    pub(super) fn unwound_by(self, turns: f32) -> Self {
        let most = (turns * UNITS_PER_TURN) as i32;
        Self(self.0 - self.0.max(-most).min(most))
    }

    /// The complex number of length 1 at this angle, to within −110 dB.
    #[inline(always)]
    pub(super) fn phasor(self) -> Complex32 {
        // The Taylor series at a quarter of the angle, squared twice.
        let x = self.0 as f32 * (TAU / 4.0 / UNITS_PER_TURN);
        let series = |terms: [f32; 4]| 1.0 + terms.iter().rev().fold(0.0, |sum, term| (sum + term) * (x * x));
        let cos = series([-1.0 / 2.0, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0]);
        let sin = series([-1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0]) * x;
        let half = Complex32::new(cos, sin) * Complex32::new(cos, sin);
        half * half
    }
}
