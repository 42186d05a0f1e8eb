use descant_testkit::measure::cents;
use descant_testkit::recordings::{self, Recording};
use descant_testkit::signals::*;
use descant_testkit::{RATE, assert_above, assert_below};

use super::*;

/// Each estimate, after the moment in seconds that it describes.
fn track_stereo(left: &[f32], right: &[f32], rate: f32) -> Vec<(f32, Pitch)> {
    let mut tracker = PitchTracker::new(rate);
    let hop = tracker.hop();
    let step = |(done, (left, right)): (usize, (&[f32], &[f32]))| {
        tracker.process(left, right);
        (((done * hop) as f32 - tracker.lag()) / rate, tracker.latest())
    };
    (1..).zip(left.chunks_exact(hop).zip(right.chunks_exact(hop))).map(step).collect()
}

fn track(mono: &[f32], rate: f32) -> Vec<(f32, Pitch)> {
    track_stereo(mono, mono, rate)
}

/// The worst error in cents once the window has filled. An unvoiced estimate is infinitely wrong.
fn worst_cents(tracked: &[(f32, Pitch)], sung: &[f32], rate: f32) -> f32 {
    let error = |&(seconds, pitch): &(f32, Pitch)| {
        if pitch.voiced { cents(pitch.hz, sung[frames(seconds, rate)]).abs() } else { f32::INFINITY }
    };
    tracked.iter().filter(|(seconds, _)| *seconds > 0.05).map(error).fold(0.0, f32::max)
}

#[test]
fn a_steady_vowel_is_tracked_within_three_cents_from_a1_to_g6_at_any_rate() {
    for rate in [8000.0, 22_050.0, 44_100.0, 48_000.0, 192_000.0] {
        for hz in [55.0, 61.7, 70.0, 98.0, 146.8, 233.0, 365.0, 523.0, 740.0, 1100.0, 1568.0] {
            let sung = vibrato(hz, 0.0, 0.15, rate);
            for vowel in [AH, EE] {
                let error = worst_cents(&track(&sing(&sung, &vowel, rate), rate), &sung, rate);
                assert_below!(error, 3.0, "at {hz} Hz, sampled at {rate}");
            }
        }
    }
}

#[test]
fn a_wide_vibrato_is_followed_at_the_lag_that_is_reported() {
    for hz in [75.0, 110.0, 196.0, 365.0, 1000.0] {
        let sung = vibrato(hz, 100.0, 0.5, RATE);
        let error = worst_cents(&track(&sing(&sung, &AH, RATE), RATE), &sung, RATE);
        assert_below!(error, 20.0, "at {hz} Hz");
    }
}

#[test]
fn a_slide_over_four_octaves_in_noise_never_jumps() {
    let sung = sampled(2.0, RATE, |t| 70.0 * (1.98 * t).exp2());
    let tone = harmonics(&sung, RATE, 8000.0, |hz| hz.powf(-0.5));
    let noisy = mixed(&tone, &scaled(&noise(1, 2.0, RATE), 0.25));
    assert_below!(worst_cents(&track(&noisy, RATE), &sung, RATE), 30.0);
}

#[test]
fn a_leap_of_an_octave_is_followed_either_way() {
    for (from, to) in [(130.0, 260.0), (260.0, 130.0), (440.0, 880.0)] {
        let sung = sampled(0.4, RATE, |t| if t < 0.2 { from } else { to });
        let mut tracked = track(&sing(&sung, &AH, RATE), RATE);
        tracked.retain(|(seconds, _)| (seconds - 0.2).abs() > 0.02);
        assert_below!(worst_cents(&tracked, &sung, RATE), 10.0, "from {from} to {to} Hz");
    }
}

#[test]
fn a_singer_on_one_channel_or_in_anti_phase_is_tracked() {
    let sung = vibrato(180.0, 0.0, 0.2, RATE);
    let voice = sing(&sung, &EE, RATE);
    for (left, right) in [(1.0, 0.0), (0.0, 1.0), (1.0, -1.0)] {
        let tracked = track_stereo(&scaled(&voice, left), &scaled(&voice, right), RATE);
        assert_below!(worst_cents(&tracked, &sung, RATE), 2.0);
    }
}

#[test]
fn noise_silence_and_dc_have_no_pitch() {
    for input in [noise(2, 2.0, RATE), silence(0.5, RATE), vec![0.5; 24_000]] {
        assert!(track(&input, RATE).iter().all(|(_, pitch)| !pitch.voiced));
    }
}

#[test]
#[ignore = "needs the recordings in DESCANT_TEST_DATA"]
fn it_agrees_with_the_annotators_of_vocadito() {
    let (mut voiced, mut right, mut unvoiced, mut invented) = (0.0, 0.0, 0.0, 0.0);
    for name in ["voice-male-low-tagalog-a", "voice-male-low-tagalog-b"] {
        let Recording { channels, rate } = recordings::audio(name);
        let tracked = track(&channels[0], rate);
        for row in recordings::table(&format!("{name}.f0")) {
            let distance = |at: f32| (at - row[0]).abs();
            let (_, pitch) = tracked.iter().min_by(|a, b| distance(a.0).total_cmp(&distance(b.0))).unwrap();
            if row[1] > 0.0 {
                voiced += 1.0;
                right += f32::from(pitch.voiced && cents(pitch.hz, row[1]).abs() < 50.0);
            } else {
                unvoiced += 1.0;
                invented += f32::from(pitch.voiced);
            }
        }
    }
    let (right_percent, invented_percent) = (100.0 * right / voiced, 100.0 * invented / unvoiced);
    println!(
        "{right_percent:.2} % of voiced frames within 50 cents; {invented_percent:.2} % of the rest voiced"
    );
    assert_above!(right_percent, 97.0);
    assert_below!(invented_percent, 16.0);
}
