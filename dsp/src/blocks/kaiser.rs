//! The Kaiser window, and his formulas for FIR design (Kaiser, "Nonrecursive Digital Filter Design Using the
//! I₀-sinh Window Function", 1974).

use std::f64::consts::TAU;

/// The window at a place from −1 to 1. It is 1 in the middle and 0 outside.
pub(crate) fn window(place: f64, beta: f64) -> f64 {
    if place.abs() > 1.0 { 0.0 } else { bessel_i0(beta * (1.0 - place * place).sqrt()) / bessel_i0(beta) }
}

/// The shape that puts a windowed sinc's stop band `attenuation_db` down.
pub(crate) fn beta(attenuation_db: f64) -> f64 {
    let excess_db = (attenuation_db - 21.0).max(0.0);
    if attenuation_db > 50.0 {
        0.1102 * (attenuation_db - 8.7)
    } else {
        0.5842 * excess_db.powf(0.4) + 0.07886 * excess_db
    }
}

/// About how many samples the window must span to go from pass band to stop band in `transition`, which
/// is a fraction of the sample rate.
pub(crate) fn order(attenuation_db: f64, transition: f64) -> usize {
    ((attenuation_db - 7.95) / (2.285 * TAU * transition)).ceil() as usize
}

/// The modified Bessel function of the first kind and order zero, by its power series.
fn bessel_i0(x: f64) -> f64 {
    let (mut sum, mut term, mut k) = (1.0, 1.0, 1.0);
    while term > sum * f64::EPSILON {
        term *= (x / (2.0 * k)).powi(2);
        sum += term;
        k += 1.0;
    }
    sum
}

#[cfg(test)]
mod tests {
    use descant_testkit::assert_near;

    use super::*;

    #[test]
    fn a_low_pass_made_by_the_formulas_has_the_stop_band_asked_for() {
        for attenuation_db in [40.0, 70.0, 100.0] {
            let (half, beta) = (order(attenuation_db, 0.04).div_ceil(2) as i32, beta(attenuation_db));
            let tap = |n: f64| (TAU * 0.2 * n).sin() / (TAU / 2.0 * n) * window(n / f64::from(half), beta);
            let gain = |at: f64| {
                0.4 + (1..=half).map(f64::from).map(|n| 2.0 * tap(n) * (TAU * at * n).cos()).sum::<f64>()
            };
            let worst = (442..1000).map(|k| gain(f64::from(k) / 2000.0).abs()).fold(0.0, f64::max);
            assert_near!(-20.0 * worst.log10(), attenuation_db, 2.0);
        }
    }
}
