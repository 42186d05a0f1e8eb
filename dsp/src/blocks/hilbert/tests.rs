use std::f64::consts::TAU;

use descant_testkit::measure::{db, error_db, peak};
use descant_testkit::signals::{mixed, noise, sampled, sine};
use descant_testkit::{RATE, assert_below, assert_near};
use realfft::num_complex::Complex64;

use super::*;

const CD_RATE: f32 = 44_100.0;

/// The real and imaginary outputs of a pair, taken from its right channel.
fn analytic(input: &[f32], mut pair: impl FnMut(&mut [ComplexChunk; 2], usize)) -> [Vec<f32>; 2] {
    let (mut channels, mut real, mut imaginary) = ([ComplexChunk::SILENT; 2], vec![], vec![]);
    for chunk in input.chunks(MAX_CHUNK) {
        channels[1].load(chunk);
        pair(&mut channels, chunk.len());
        assert_eq!(peak(&channels[0].real) + peak(&channels[0].imaginary), 0.0, "the channels leak");
        real.extend(&channels[1].real[..chunk.len()]);
        imaginary.extend(&channels[1].imaginary[..chunk.len()]);
    }
    [real, imaginary]
}

fn through_classic(hilbert: &mut Classic, input: &[f32]) -> [Vec<f32>; 2] {
    let [mut real, mut imaginary] = [(); 2].map(|()| vec![1.0; input.len()]);
    hilbert.process_block(input, &mut real, &mut imaginary);
    [real, imaginary]
}

/// The imaginary output, with the latency taken out.
fn through_linear(input: &[f32]) -> Vec<f32> {
    let mut pair = LinearPair::new(RATE);
    let [real, mut imaginary] = analytic(input, |channels, frames| pair.process(channels, frames));
    assert_eq!(real[pair.latency()..], input[..input.len() - pair.latency()]);
    imaginary.split_off(pair.latency())
}

fn impulse(seconds: f32, rate: f32) -> Vec<f32> {
    sampled(seconds, rate, |t| f64::from(t == 0.0))
}

fn response(impulse_response: &[f32], hz: f32, rate: f32) -> Complex64 {
    let turn = Complex64::cis(-TAU * f64::from(hz) / f64::from(rate));
    impulse_response.iter().rev().fold(Complex64::ZERO, |sum, &tap| sum * turn + f64::from(tap))
}

/// Frequencies spaced evenly in pitch, the ends included.
fn band(low_hz: f32, high_hz: f32) -> impl Iterator<Item = f32> {
    (0..=60).map(move |k| low_hz * (high_hz / low_hz).powf(k as f32 / 60.0))
}

/// The worst level of a negative frequency against its positive one, in dB.
fn mirror_db([real, imaginary]: &[Vec<f32>; 2], low_hz: f32, rate: f32) -> f32 {
    let at = |hz: f32| {
        let (real, imaginary) = (response(real, hz, rate), Complex64::I * response(imaginary, hz, rate));
        db((real - imaginary).norm_sqr() / (real + imaginary).norm_sqr())
    };
    band(low_hz, rate / 2.0 - low_hz).map(at).fold(f32::MIN, f32::max)
}

#[test]
fn precise_has_no_negative_frequencies_from_18_hz_at_any_rate() {
    for rate in [1000.0, 8000.0, CD_RATE, RATE, 96_000.0, 384_000.0] {
        let (mut pair, input) = (AllpassPair::precise(rate), impulse(1.0, rate));
        let outputs = analytic(&input, |channels, frames| pair.process(channels, frames));
        assert_below!(mirror_db(&outputs, 18.0, rate), -109.5, "at {rate} Hz");

        let [mut real, mut imaginary] = [(); 2].map(|()| vec![1.0; input.len()]);
        Precise::new(rate).process_block(&input, &mut real, &mut imaginary);
        assert!([real, imaginary] == outputs, "the public filter differs at {rate} Hz");
    }
}

#[test]
fn classic_is_in_quadrature_at_unity_gain_over_a_band_that_scales_with_the_rate() {
    for rate in [CD_RATE, RATE, 96_000.0, 192_000.0] {
        let outputs = through_classic(&mut Classic::new(rate), &impulse(12_000.0, 1.0));
        for hz in band(40.0 * rate / CD_RATE, 0.45 * rate) {
            let [real, imaginary] = outputs.each_ref().map(|output| response(output, hz, rate));
            assert_near!((real / imaginary).arg().to_degrees(), 90.0, 1.0, "{hz} Hz at {rate}");
            assert_near!(db(real.norm_sqr()), 0.0, 0.1, "{hz} Hz at {rate}");
            assert_near!(db(imaginary.norm_sqr()), 0.0, 0.1, "{hz} Hz at {rate}");
        }
    }
}

#[test]
fn classic_gives_the_same_bits_by_the_sample_and_by_the_block() {
    let mut input = [noise(1, 0.05, RATE), vec![0.0; 40_000], noise(2, 0.05, RATE)].concat();
    input[777] = f32::NAN;
    let (mut hilbert, bits) = (Classic::new(RATE), |(a, b): (f32, f32)| (a.to_bits(), b.to_bits()));
    let [real, imaginary] = through_classic(&mut hilbert.clone(), &input);
    let by_sample = input.iter().map(|&sample| hilbert.process(sample));
    assert!(by_sample.map(bits).eq(real.into_iter().zip(imaginary).map(bits)));
}

#[test]
fn a_bad_sample_resets_classic_and_gives_zeros() {
    let input = noise(1, 0.01, RATE);
    let fresh = through_classic(&mut Classic::new(RATE), &input);
    for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30] {
        let mut hilbert = Classic::new(RATE);
        through_classic(&mut hilbert, &input);
        assert_eq!(hilbert.process(bad), (0.0, 0.0));
        assert_eq!(through_classic(&mut hilbert, &input), fresh);
    }
}

#[test]
fn classic_rings_down_to_zeros_with_no_denormal_on_the_way() {
    let input = [vec![1e-40; 100], impulse(1.0, CD_RATE)].concat();
    for output in through_classic(&mut Classic::new(CD_RATE), &input) {
        assert!(!output.iter().any(|sample| sample.is_subnormal()));
        assert_eq!(peak(&output[30_000..]), 0.0);
    }
}

#[test]
fn classic_reports_a_clamped_rate_and_a_nominal_latency() {
    let reported = [8000.0, RATE, 384_000.0, f32::NAN].map(|rate| Classic::new(rate).sample_rate());
    assert_eq!(reported, [22_050.0, RATE, 192_000.0, 22_050.0]);
    let mut hilbert = Classic::new(CD_RATE);
    assert_eq!(hilbert.latency(), 5);

    let [_, lagging] = through_classic(&mut hilbert, &impulse(0.3, CD_RATE));
    let radians_per_hz = (response(&lagging, 99.5, CD_RATE) / response(&lagging, 100.5, CD_RATE)).arg();
    assert_near!(radians_per_hz / TAU * f64::from(CD_RATE), 117.0, 2.0);
}

#[test]
fn linear_turns_a_cosine_into_a_sine() {
    for hz in [50.0, 1000.0, 23_000.0] {
        let [cosine, sine] = [f64::cos, f64::sin].map(|wave| sampled(0.2, RATE, |t| wave(TAU * hz * t)));
        assert_below!(error_db(&sine[2000..7000], &through_linear(&cosine)[2000..7000]), -90.0, "at {hz} Hz");
    }
}

#[test]
fn two_passes_through_linear_negate() {
    let input = mixed(&sine(110.0, 0.3, RATE), &sine(7001.0, 0.3, RATE));
    let negated: Vec<f32> = through_linear(&through_linear(&input)).iter().map(|sample| -sample).collect();
    assert_below!(error_db(&input[4000..10_000], &negated[4000..10_000]), -90.0);
}

#[test]
fn linear_has_no_negative_frequencies_from_50_hz_at_any_rate() {
    for rate in [8000.0, CD_RATE, RATE, 192_000.0] {
        let mut pair = LinearPair::new(rate);
        let outputs = analytic(&impulse(0.1, rate), |channels, frames| pair.process(channels, frames));
        assert_below!(mirror_db(&outputs, 50.0, rate), -97.0, "at {rate} Hz");
    }
}
