use std::f64::consts::TAU;

use descant_testkit::measure::{Spectrum, db, error_db};
use descant_testkit::signals::{noise, sampled, sine};
use descant_testkit::{assert_above, assert_below, assert_near};

use super::*;
use crate::blocks::svf::{Svf, Tuning};

const CD_RATE: f32 = 44_100.0;
const RAISED: [Factor; 3] = [Factor::X2, Factor::X4, Factor::X8];

/// Runs a function of the time in seconds and of a sample at the fast rate.
fn through(factor: Factor, rate: f32, input: &[f32], mut each: impl FnMut(f64, f32) -> f32) -> Vec<f32> {
    let (mut output, mut done) = (input.to_vec(), 0.0);
    Oversampler::new(factor, rate).process([&mut output], |[fast]| {
        for sample in fast {
            *sample = each(done / f64::from(rate) / factor.ratio() as f64, *sample);
            done += 1.0;
        }
    });
    output
}

fn gain_db(impulse_response: &[f32], hz: f32, rate: f32) -> f32 {
    let angle = |n: usize| TAU * f64::from(hz / rate) * n as f64;
    let part = |wave: fn(f64) -> f64| -> f64 {
        impulse_response.iter().enumerate().map(|(n, &tap)| f64::from(tap) * wave(angle(n))).sum()
    };
    db(part(f64::cos).powi(2) + part(f64::sin).powi(2))
}

fn impulse(length: usize, at: usize) -> Vec<f32> {
    (0..length).map(|n| f32::from(n == at)).collect()
}

#[test]
fn the_round_trip_is_flat_to_20_khz() {
    for (factor, rate) in RAISED.into_iter().flat_map(|f| [CD_RATE, 48_000.0, 96_000.0].map(|r| (f, r))) {
        let response = through(factor, rate, &impulse(256, 0), |_, sample| sample);
        for hz in (0..=40).map(|k| 500.0 * k as f32) {
            assert_near!(gain_db(&response, hz, rate), 0.0, 0.001, "{factor:?}, {hz} Hz at {rate}");
        }
    }
}

#[test]
fn low_rates_keep_most_of_their_band() {
    for (rate, hz) in [(8000.0, 2500.0), (16_000.0, 5500.0), (22_050.0, 8500.0), (32_000.0, 14_000.0)] {
        let response = through(Factor::X8, rate, &impulse(256, 0), |_, sample| sample);
        assert_near!(gain_db(&response, hz, rate), 0.0, 0.25, "at {rate}");
    }
}

#[test]
fn images_and_aliases_are_110_db_down() {
    for (factor, rate) in RAISED.into_iter().flat_map(|f| [CD_RATE, 48_000.0, 96_000.0].map(|r| (f, r))) {
        let (ratio, mut up) = (factor.ratio(), vec![0.0; 128 * factor.ratio()]);
        Upsampler::new(factor, rate, 128).process(&impulse(128, 0), &mut up);
        // Each phase of the fast rate shows its own share of the way down's taps.
        let mut down = up.clone();
        for phase in 0..ratio {
            let mut slow = [0.0; 128];
            Downsampler::new(factor, rate, 128).process(&mut impulse(128 * ratio, phase), &mut slow);
            (0..128).for_each(|n| down[n * ratio + ratio - 1 - phase] = slow[n]);
        }
        let (fast_rate, edge_hz) = (rate * ratio as f32, rate - 20_000.0);
        for response in [up, down] {
            let stop_band = (0..=1000).map(|k| edge_hz + (fast_rate / 2.0 - edge_hz) * k as f32 / 1000.0);
            let worst_db = stop_band.map(|hz| gain_db(&response, hz, fast_rate)).fold(f32::MIN, f32::max);
            assert_below!(worst_db - gain_db(&response, 0.0, fast_rate), -110.0, "{factor:?} at {rate}");
        }
    }
}

#[test]
fn the_latency_is_a_whole_number_of_samples_and_short_at_every_rate() {
    for rate in [8000.0, 11_025.0, 16_000.0, 22_050.0, CD_RATE, 48_000.0, 192_000.0, 768_000.0] {
        for factor in [Factor::X1, Factor::X2, Factor::X4, Factor::X8] {
            let (latency, input) = (Oversampler::<1>::new(factor, rate).latency(), sine(0.1, 500.0, 1.0));
            let output = through(factor, rate, &input, |_, sample| sample);
            assert_below!(error_db(&input[100..300], &output[100 + latency..][..200]), -55.0, "at {rate}");
            assert_below!(latency as f32 / rate, 0.002_251, "{factor:?} at {rate}");
        }
    }
}

#[test]
fn the_downsampler_alone_is_a_whole_number_of_samples_late() {
    for factor in RAISED {
        let (mut down, mut slow) = (Downsampler::new(factor, CD_RATE, 500), [0.0; 500]);
        down.process(&mut sine(0.1, 500.0, factor.ratio() as f32), &mut slow);
        assert_below!(
            error_db(&sine(0.1, 500.0, 1.0)[100..300], &slow[100 + down.latency()..][..200]),
            -100.0
        );
    }
}

#[test]
fn blocks_channels_and_resets_do_not_change_the_sound() {
    let input = noise(1, 0.05, CD_RATE);
    let wanted = through(Factor::X8, CD_RATE, &input, |_, sample| sample);
    let mut stereo = Oversampler::new(Factor::X8, CD_RATE);
    for block in [1, 37, 300] {
        let (mut left, mut right) = (noise(2, 0.05, CD_RATE), input.clone());
        left.chunks_mut(block).zip(right.chunks_mut(block)).for_each(|(l, r)| stereo.process([l, r], |_| {}));
        assert_eq!(right, wanted);
        stereo.reset();
    }
}

#[test]
fn a_10_khz_tone_under_5_khz_amplitude_modulation_has_only_its_sidebands() {
    // A cubed cosine has a third harmonic, whose upper sideband at 25 kHz would fold to 19.1 kHz.
    let modulate = |t: f64, sample: f32| sample * (1.0 + (TAU * 5000.0 * t).cos().powi(3)) as f32;
    let impurity = |factor| {
        let output = through(factor, CD_RATE, &sine(10_000.0, 0.2, CD_RATE), modulate);
        Spectrum::of(&output[500..], CD_RATE).impurity(&[5000.0, 10_000.0, 15_000.0])
    };
    assert_above!(impurity(Factor::X1), -25.0);
    RAISED.into_iter().for_each(|factor| assert_below!(impurity(factor), -110.0, "{factor:?}"));
}

#[test]
fn a_formant_swept_at_audio_rate_does_not_alias() {
    // The tone and the sweep share a fundamental, so anything off its harmonics is an alias.
    let input = sampled(0.2, CD_RATE, |t| 0.25 * (TAU * 8000.0 * t).sin());
    let harmonics: Vec<f32> = (0..=10).map(|k| 2000.0 * k as f32).collect();
    let impurity = |factor: Factor| {
        let (mut formant, fast_rate) = (Svf::default(), CD_RATE * factor.ratio() as f32);
        let output = through(factor, CD_RATE, &input, |t, sample| {
            let hz = 8000.0 + 7000.0 * (TAU * 2000.0 * t).sin() as f32;
            let passed = formant.process(sample, &Tuning::new(hz, 8.0, fast_rate));
            sample - passed.low - passed.high
        });
        Spectrum::of(&output[500..], CD_RATE).impurity(&harmonics)
    };
    assert_above!(impurity(Factor::X1), -85.0);
    RAISED.into_iter().for_each(|factor| assert_below!(impurity(factor), -100.0, "{factor:?}"));
}
