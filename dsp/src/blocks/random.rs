//! Seeded noise and smooth random modulation. The same seed gives the same values after every reset.

use fastrand::Rng;

/// White noise.
#[derive(Clone, Debug)]
pub(crate) struct Noise {
    seed: u64,
    random: Rng,
}

impl Noise {
    /// Neighbouring seeds give unrelated noises.
    pub(crate) fn new(seed: u64) -> Self {
        Self { seed, random: Rng::with_seed(seed) }
    }

    pub(crate) fn reset(&mut self) {
        self.random.seed(self.seed);
    }

    /// The next value, uniform from −1 to 1.
    #[inline(always)]
    pub(crate) fn sample(&mut self) -> f32 {
        self.random.i32(..) as f32 / -(i32::MIN as f32)
    }
}

/// Smooth, aperiodic modulation within ±1: a cubic B-spline over random values, whose speed changes at
/// random too. Its RMS is 0.4, and its slope has no jumps, so it can move a delay without steps in pitch.
#[derive(Clone, Debug)]
pub(crate) struct Drift {
    noise: Noise,
    values: [f32; 4],
    /// The pace at either end of this segment of the spline.
    paces: [f32; 2],
    /// From 0 to 1 along the segment. A slow drift's step would be lost in an `f32`.
    progress: f64,
}

impl Drift {
    /// Starts at a random phase, so that several are not in step.
    pub(crate) fn new(seed: u64) -> Self {
        let mut noise = Noise::new(seed);
        let values = [(); 4].map(|()| noise.sample());
        let paces = [(); 2].map(|()| random_pace(&mut noise));
        let progress = f64::from(0.5 + 0.5 * noise.sample());
        Self { noise, values, paces, progress }
    }

    pub(crate) fn reset(&mut self) {
        *self = Self::new(self.noise.seed);
    }

    /// Advances, and returns the value there. `turns` is the time gone by times the rate in Hz, at most 1.
    /// The drift takes about that many new directions, and its power lies under half of that rate.
    #[inline]
    pub(crate) fn advance(&mut self, turns: f32) -> f32 {
        let [from, to] = self.paces;
        self.progress += f64::from(turns.min(1.0) * (from + (to - from) * self.progress as f32));
        while self.progress >= 1.0 {
            self.progress -= 1.0;
            let [_, b, c, d] = self.values;
            self.values = [b, c, d, self.noise.sample()];
            self.paces = [self.paces[1], random_pace(&mut self.noise)];
        }
        let ([a, b, c, d], t) = (self.values, self.progress as f32);
        let curve = 3.0 * (c - a) + t * (3.0 * (a + c) - 6.0 * b + t * (d - a + 3.0 * (b - c)));
        (a + 4.0 * b + c + t * curve) / 6.0
    }
}

fn random_pace(noise: &mut Noise) -> f32 {
    1.0 + 0.4 * noise.sample()
}

#[cfg(test)]
mod tests {
    use descant_testkit::measure::{Spectrum, level_db, peak};
    use descant_testkit::{assert_below, assert_near};

    use super::*;

    #[test]
    fn noise_is_white_and_repeats_after_a_reset() {
        let mut noise = Noise::new(3);
        let samples: Vec<f32> = (0..65_536).map(|_| noise.sample()).collect();
        let spectrum = Spectrum::of(&samples, 4.0);
        assert_near!(level_db(&samples), -4.77, 0.1);
        assert_near!(spectrum.level_between(0.0, 1.0), spectrum.level_between(1.0, 2.0), 0.5);
        noise.reset();
        assert_eq!(noise.sample(), samples[0]);
    }

    #[test]
    fn a_drift_is_slow_bounded_and_repeats_after_a_reset() {
        let mut drift = Drift::new(3);
        let path: Vec<f32> = (0..65_536).map(|_| drift.advance(0.02)).collect();
        assert_below!(peak(&path), 1.0);
        assert_near!(level_db(&path), -8.0, 0.5);
        assert_below!(Spectrum::of(&path, 50.0).level_between(2.0, 25.0), -60.0);
        drift.reset();
        assert_eq!(drift.advance(0.02), path[0]);
    }
}
