//! The places of articulation: the locus of each, and the spectrum of the noise that is made there.
//!
//! The loci follow Delattre, Liberman and Cooper (1955), with slopes near the locus equations of Sussman,
//! McCaffrey and Matthews (1991). The noises have the shapes of Stevens and Blumstein (1978): diffuse and
//! falling at the lips, diffuse and rising at the alveolar ridge, and compact at the velum.

use super::element::{AT_F2, Locus, NoiseSpectrum};

const fn locus(hz: [f32; 3], slopes: [f32; 3], outer_seconds: f32) -> Locus {
    Locus { hz, slopes, outer_seconds, inner_seconds: 0.01 }
}

pub(super) const LABIAL: Locus = locus([220.0, 800.0, 2100.0], [0.25, 0.6, 0.45], 0.045);
pub(super) const LABIODENTAL: Locus = locus([260.0, 950.0, 2150.0], [0.3, 0.55, 0.4], 0.05);
pub(super) const DENTAL: Locus = locus([270.0, 1450.0, 2650.0], [0.3, 0.35, 0.3], 0.055);
pub(super) const ALVEOLAR: Locus = locus([220.0, 1750.0, 2700.0], [0.2, 0.35, 0.3], 0.065);
pub(super) const SIBILANT: Locus = locus([260.0, 1600.0, 2650.0], [0.25, 0.4, 0.3], 0.06);
pub(super) const POSTALVEOLAR: Locus = locus([250.0, 1950.0, 2600.0], [0.2, 0.25, 0.3], 0.075);
pub(super) const PALATAL: Locus = locus([250.0, 2200.0, 2900.0], [0.15, 0.15, 0.2], 0.09);
/// The closure moves with the vowel, so F2 is always raised, towards F3.
pub(super) const VELAR: Locus = locus([220.0, 2900.0, 2100.0], [0.2, 0.72, 0.6], 0.075);

pub(super) const F_NOISE: NoiseSpectrum =
    [(1500.0, 1500.0, -6.0), (3800.0, 4000.0, -2.0), (8000.0, 5000.0, 0.0)];
pub(super) const TH_NOISE: NoiseSpectrum =
    [(1700.0, 900.0, -13.0), (5000.0, 3000.0, -3.0), (7800.0, 4000.0, 0.0)];
pub(super) const S_NOISE: NoiseSpectrum =
    [(4700.0, 900.0, -4.0), (6200.0, 1800.0, 0.0), (8500.0, 3000.0, -3.0)];
pub(super) const SH_NOISE: NoiseSpectrum =
    [(2550.0, 500.0, -1.0), (3400.0, 900.0, 0.0), (5000.0, 2500.0, -4.0)];
pub(super) const P_NOISE: NoiseSpectrum =
    [(750.0, 900.0, 0.0), (1700.0, 1500.0, -3.0), (3800.0, 3000.0, -9.0)];
pub(super) const T_NOISE: NoiseSpectrum =
    [(2900.0, 700.0, -6.0), (4100.0, 1200.0, 0.0), (6000.0, 2500.0, -2.0)];
pub(super) const K_NOISE: NoiseSpectrum =
    [(AT_F2, 280.0, 0.0), (2800.0, 600.0, -12.0), (4300.0, 1200.0, -11.0)];
