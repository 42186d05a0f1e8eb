//! The places of articulation: the locus of each, and the spectrum of the noise that is made there.
//!
//! The loci start from Delattre, Liberman and Cooper (1955), with slopes near the locus equations of Sussman,
//! McCaffrey and Matthews (1991). The noises have the shapes of Stevens and Blumstein (1978): diffuse and
//! falling at the lips, diffuse and rising at the alveolar ridge, and compact at the velum.

use super::element::{AT_F2, Locus, NoiseSpectrum};

const fn locus(hz: [f32; 3], slopes: [f32; 3], outer_seconds: f32) -> Locus {
    Locus { hz, slopes, outer_seconds, inner_seconds: 0.01 }
}

pub(super) const LABIAL: Locus = locus([220.0, 800.0, 2000.0], [0.28, 0.55, 0.37], 0.038);
pub(super) const LABIODENTAL: Locus = locus([290.0, 950.0, 2090.0], [0.33, 0.52, 0.32], 0.052);
pub(super) const DENTAL: Locus = locus([260.0, 1370.0, 2700.0], [0.3, 0.35, 0.24], 0.055);
pub(super) const ALVEOLAR: Locus = locus([240.0, 1750.0, 2800.0], [0.24, 0.35, 0.39], 0.07);
pub(super) const SIBILANT: Locus = locus([290.0, 1600.0, 2650.0], [0.23, 0.4, 0.3], 0.065);
pub(super) const POSTALVEOLAR: Locus = locus([240.0, 1900.0, 2650.0], [0.2, 0.23, 0.26], 0.08);
pub(super) const PALATAL: Locus = locus([250.0, 2200.0, 2900.0], [0.15, 0.15, 0.2], 0.09);
/// The closure moves with the vowel, so F2 is always raised, towards F3.
pub(super) const VELAR: Locus = locus([210.0, 3050.0, 2100.0], [0.23, 0.66, 0.53], 0.075);

pub(super) const F_NOISE: NoiseSpectrum =
    [(1450.0, 1300.0, -5.0), (3800.0, 4000.0, -1.0), (7800.0, 5000.0, -2.0)];
pub(super) const TH_NOISE: NoiseSpectrum =
    [(1650.0, 900.0, -13.0), (5200.0, 3500.0, -3.0), (7600.0, 4000.0, 0.0)];
pub(super) const S_NOISE: NoiseSpectrum =
    [(4300.0, 850.0, -4.0), (6400.0, 1500.0, -1.0), (8300.0, 2700.0, -3.0)];
pub(super) const SH_NOISE: NoiseSpectrum =
    [(2550.0, 440.0, 0.0), (3300.0, 750.0, -1.0), (5400.0, 2200.0, -4.0)];
pub(super) const P_NOISE: NoiseSpectrum =
    [(780.0, 1050.0, 1.0), (1700.0, 1300.0, -6.0), (3800.0, 3300.0, -7.0)];
pub(super) const T_NOISE: NoiseSpectrum =
    [(2900.0, 800.0, -6.0), (4000.0, 1000.0, 0.0), (6100.0, 2500.0, -4.0)];
pub(super) const K_NOISE: NoiseSpectrum =
    [(AT_F2, 280.0, 0.0), (2800.0, 600.0, -12.0), (4300.0, 1200.0, -11.0)];
