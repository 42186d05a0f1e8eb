//! Designs the equiripple 90° phase-difference network (Darlington, "Realization of a Constant Phase
//! Difference", 1950).
//!
//! The analogue solution has real poles, spaced by a Jacobi elliptic function and assigned to the two paths
//! in turn. For a band that is symmetric about a quarter of the sample rate, the bilinear transform maps them
//! to pairs ±p, each of which makes one section, and the middle one to the extra sample of delay.

use std::f64::consts::{FRAC_PI_2, LN_10, PI};
use std::iter::successors;

/// The sections' coefficients, each as `[leading path, lagging path]`. The mirror image is `rejection_db`
/// down from `edge`, a fraction of the sample rate, to as far under Nyquist.
pub(super) fn design(edge: f64, rejection_db: f64) -> Vec<[f64; 2]> {
    let warped_edge = (PI * edge).tan();
    let jacobi = Jacobi::new(warped_edge * warped_edge);
    // With n poles the mirror's amplitude is 2qⁿ. The nome q is exp(−πK′/K), and K′ is π/2 for a wide band.
    let nepers_per_pole = PI * FRAC_PI_2 / jacobi.quarter_period();
    let least_poles = (rejection_db * LN_10 / 20.0 + 2.0_f64.ln()) / nepers_per_pole;
    let sections = ((least_poles - 1.0) / 4.0).ceil() as usize;

    let coefficient = |k: usize| {
        let pole = warped_edge * jacobi.amplitude((k as f64 + 0.5) / (4 * sections + 1) as f64).tan();
        ((1.0 - pole) / (1.0 + pole)).powi(2)
    };
    (0..sections).map(|k| [coefficient(2 * k + 1), coefficient(2 * k)]).collect()
}

/// Jacobi's elliptic functions of one modulus, by the arithmetic-geometric mean.
struct Jacobi {
    /// The arithmetic and the geometric mean at each step.
    means: Vec<(f64, f64)>,
}

impl Jacobi {
    /// The means converge quadratically, so this is enough for the widest band.
    const STEPS: usize = 10;

    fn new(complementary_modulus: f64) -> Self {
        let step = |&(a, g): &(f64, f64)| Some((a.midpoint(g), (a * g).sqrt()));
        Self { means: successors(Some((1.0, complementary_modulus)), step).take(Self::STEPS).collect() }
    }

    /// The complete elliptic integral K.
    fn quarter_period(&self) -> f64 {
        FRAC_PI_2 / self.means[Self::STEPS - 1].0
    }

    /// am(u), where u is given as a fraction of K.
    fn amplitude(&self, fraction: f64) -> f64 {
        let start = fraction * FRAC_PI_2 * f64::from(1 << Self::STEPS);
        let halve =
            |angle: f64, &(a, g): &(f64, f64)| angle.midpoint(((a - g) / (a + g) * angle.sin()).asin());
        self.means.iter().rev().fold(start, halve)
    }
}
