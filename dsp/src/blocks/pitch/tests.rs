use std::f64::consts::TAU;
use std::ops::Range;

use descant_testkit::measure::{cents, level_db};
use descant_testkit::recordings::{self, Recording};
use descant_testkit::signals::*;
use descant_testkit::{RATE, assert_above, assert_below};

use super::*;
use crate::blocks::units::db_to_gain;

/// Each estimate, after the moment in seconds that it describes.
fn track_all([left, right]: [&[f32]; 2], side_chain: &[f32], rate: f32) -> Vec<(f32, Pitch)> {
    let mut tracker = PitchTracker::new(rate);
    let hop = tracker.hop();
    let step = |end: usize| {
        let side_chain = side_chain.get(end - hop..).unwrap_or_default();
        tracker.process_with_side_chain(&left[end - hop..end], &right[end - hop..end], [side_chain; 2]);
        ((end as f32 - tracker.lag()) / rate, tracker.latest())
    };
    (hop..=left.len()).step_by(hop).map(step).collect()
}

fn track(mono: &[f32], rate: f32) -> Vec<(f32, Pitch)> {
    track_all([mono; 2], &[], rate)
}

/// The estimates within a time that are unvoiced or over 50 cents off, in %.
fn percent_wrong(tracked: &[(f32, Pitch)], sung: &[f32], seconds: Range<f32>) -> f32 {
    let is_wrong = |&(at, pitch): &(f32, Pitch)| {
        f32::from(!pitch.voiced || cents(pitch.hz, sung[frames(at, RATE)]).abs() > 50.0)
    };
    let wrong: Vec<f32> = tracked.iter().filter(|(at, _)| seconds.contains(at)).map(is_wrong).collect();
    100.0 * wrong.iter().sum::<f32>() / wrong.len() as f32
}

fn percent_voiced(tracked: &[(f32, Pitch)]) -> f32 {
    100.0 * tracked.iter().filter(|(_, pitch)| pitch.voiced).count() as f32 / tracked.len() as f32
}

/// The pitch of a tune with vibrato, at two notes a second.
fn tune(seconds: f32) -> Vec<f32> {
    let keys = [57.0, 59.0, 62.0, 60.0, 64.0, 61.0];
    let notes = sampled(seconds, RATE, |t| f64::from(key_hz(keys[(2.0 * t) as usize % keys.len()])));
    notes.iter().zip(vibrato(1.0, 30.0, seconds, RATE)).map(|(hz, ratio)| hz * ratio).collect()
}

/// A voice with another sound, at a level against the voice's.
fn over(voice: &[f32], other: &[f32], db: f32) -> Vec<f32> {
    mixed(voice, &scaled(other, db_to_gain(db + level_db(voice) - level_db(other))))
}

fn hum(mains_hz: f32, seconds: f32) -> Vec<f32> {
    harmonics(&vibrato(mains_hz, 0.0, seconds, RATE), RATE, 7.5 * mains_hz, |hz| mains_hz / hz)
}

/// Three strokes a second: a kick, a tom and a snare.
fn drums(seconds: f32) -> Vec<f32> {
    let mut hiss = noise(5, seconds, RATE).into_iter();
    sampled(seconds, RATE, |t| {
        let (hz, rattle) = [(60.0, 0.1), (140.0, 0.1), (190.0, 2.0)][(3.0 * t) as usize % 3];
        let (t, hiss) = (t % (1.0 / 3.0), f64::from(hiss.next().unwrap()));
        let phase = TAU * hz * (t + 0.01 * (1.0 - (-t / 0.03).exp()));
        (0.3 * phase.sin() + 0.1 * (1.59 * phase).sin() + rattle * hiss) * (-t / 0.06).exp()
    })
}

/// Two chords in turn, each struck twice a second. It is a little sharp, since no singer keeps phase with a string.
fn guitar(seconds: f32) -> Vec<f32> {
    let chords =
        [[45.0, 52.0, 57.0, 60.0], [43.0, 50.0, 55.0, 59.0]].map(|keys| keys.map(|key| key_hz(key + 0.2)));
    let bar = sampled(2.0, RATE, |t| {
        let since = t % 0.5;
        let partial =
            |hz: f32, k: f64| (TAU * k * f64::from(hz) * since).sin() * (-2.0 * k.sqrt() * since).exp() / k;
        let string = |hz: f32| (1..=6).map(|k| partial(hz, f64::from(k))).sum::<f64>();
        0.05 * chords[t as usize % 2].map(string).iter().sum::<f64>()
    });
    bar.into_iter().cycle().take(frames(seconds, RATE)).collect()
}

/// A sound as a microphone picks it up: 3 ms late, with two reflections.
fn bleed(direct: &[f32]) -> Vec<f32> {
    let echo =
        |at: usize, (delay, gain): (usize, f32)| at.checked_sub(delay).map_or(0.0, |at| gain * direct[at]);
    let paths = [(144, 1.0), (530, -0.5), (1370, 0.3)];
    (0..direct.len()).map(|at| paths.iter().map(|&path| echo(at, path)).sum()).collect()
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
    assert_below!(worst_cents(&track(&noisy, RATE), &sung, RATE), 40.0);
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
        let tracked = track_all([&scaled(&voice, left), &scaled(&voice, right)], &[], RATE);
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
fn drums_and_faint_hum_have_no_pitch() {
    assert_below!(percent_voiced(&track(&drums(3.0), RATE)), 3.0);
    for mains_hz in [50.0, 60.0] {
        let faint = over(&scaled(&hum(mains_hz, 2.0), 0.01), &noise(3, 2.0, RATE), -15.0);
        assert_below!(percent_voiced(&track(&faint, RATE)), 3.0, "at {mains_hz} Hz");
    }
}

#[test]
fn a_steady_tone_keeps_its_pitch_for_as_long_as_it_is_held() {
    for hz in [55.0, 60.0, 100.0, 120.0, 440.0, 1568.0] {
        for tone in [sine(hz, 10.0, 12_000.0), sawtooth(hz, 10.0, 12_000.0)] {
            let error = worst_cents(&track(&tone, 12_000.0), &vec![hz; tone.len()], 12_000.0);
            assert_below!(error, 3.0, "at {hz} Hz");
        }
    }
}

#[test]
fn a_tune_is_tracked_over_hum_noise_drums_and_a_guitar() {
    let sung = tune(3.0);
    let voice = sing(&sung, &AH, RATE);
    let others = [
        ("hum", hum(60.0, 3.0)),
        ("noise", noise(4, 3.0, RATE)),
        ("drums", drums(3.0)),
        ("guitar", guitar(3.0)),
    ];
    for (name, other) in others {
        let tracked = track(&over(&voice, &other, -6.0), RATE);
        assert_below!(percent_wrong(&tracked, &sung, 0.05..3.0), 5.0, "over {name}");
    }
}

#[test]
fn a_long_soft_note_after_a_loud_one_is_tracked_over_hum_and_at_a_low_level() {
    let sung = vibrato(196.0, 25.0, 6.0, RATE);
    let mut voice = sing(&sung, &AH, RATE);
    voice[frames(1.0, RATE)..].iter_mut().for_each(|sample| *sample *= db_to_gain(-20.0));
    for input in [over(&voice, &hum(50.0, 6.0), -15.0), scaled(&voice, db_to_gain(-40.0))] {
        assert_below!(percent_wrong(&track(&input, RATE), &sung, 1.1..6.0), 1.0);
    }
}

#[test]
fn a_note_is_heard_within_25_ms_of_its_start_and_let_go_within_40_ms_of_its_end() {
    for (hz, start) in [(130.0, 0.3), (220.0, 0.302), (440.0, 0.304), (880.0, 0.306)] {
        let note = sing(&vibrato(hz, 20.0, 0.3, RATE), &AH, RATE);
        let input =
            over(&[silence(start, RATE), note, silence(0.2, RATE)].concat(), &noise(6, 0.8, RATE), -50.0);
        let hop_seconds = PitchTracker::new(RATE).hop() as f32 / RATE;
        let voiced: Vec<bool> = track(&input, RATE).iter().map(|(_, pitch)| pitch.voiced).collect();
        let since_start = |hop: Option<usize>| (hop.unwrap() + 1) as f32 * hop_seconds - start;
        assert_below!(since_start(voiced.iter().position(|&is| is)), 0.025, "at {hz} Hz");
        assert_below!(since_start(voiced.iter().rposition(|&is| is)), 0.34, "at {hz} Hz");
    }
}

#[test]
fn the_side_chain_uncovers_a_singer_under_a_louder_guitar() {
    let (sung, mut guitar) = (tune(8.0), guitar(8.0));
    let voice = sing(&sung, &AH, RATE);
    let wrong = |guitar: &[f32], side_chain: &[f32]| {
        let microphone = over(&voice, &bleed(guitar), 6.0);
        percent_wrong(&track_all([&microphone; 2], side_chain, RATE), &sung, 6.0..8.0)
    };
    assert_above!(wrong(&guitar, &[]), 15.0);
    println!(
        "{:.1} % wrong alone, and {:.1} % with the side chain",
        wrong(&guitar, &[]),
        wrong(&guitar, &guitar)
    );
    for gain in [1.0, 0.02] {
        assert_below!(wrong(&guitar, &scaled(&guitar, gain)), 5.0, "with the side chain at {gain}");
    }
    guitar[..frames(2.0, RATE)].copy_from_slice(&scaled(&noise(7, 2.0, RATE), 0.003));
    assert_below!(wrong(&guitar, &guitar), 5.0, "after hiss in the side chain");
}

#[test]
fn a_side_chain_that_does_not_bleed_or_that_carries_the_singer_does_no_harm() {
    let sung = tune(4.0);
    let voice = sing(&sung, &AH, RATE);
    let alone = percent_wrong(&track(&voice, RATE), &sung, 0.05..4.0);
    for side_chain in [guitar(4.0), voice.clone(), vec![f32::NAN; voice.len()]] {
        let tracked = track_all([&voice; 2], &side_chain, RATE);
        assert_below!(percent_wrong(&tracked, &sung, 0.05..4.0), alone + 1.0);
    }
}

#[test]
fn blocks_a_reset_and_a_side_chain_that_ends_early_do_not_change_the_estimates() {
    let side_chain = guitar(0.6);
    let padded = [side_chain.clone(), silence(0.9, RATE)].concat();
    let microphone = over(&sing(&tune(1.5), &EE, RATE), &bleed(&padded), -6.0);
    let whole = track_all([&microphone; 2], &padded, RATE);

    let mut tracker = PitchTracker::new(RATE);
    for block in [7, 250] {
        for (first, input) in (0..).step_by(block).zip(microphone.chunks(block)) {
            tracker.process_with_side_chain(input, input, [side_chain.get(first..).unwrap_or_default(); 2]);
            if let Some(last) = ((first + input.len()) / tracker.hop()).checked_sub(1) {
                assert_eq!(tracker.latest(), whole[last].1, "at {first} in blocks of {block}");
            }
        }
        tracker.process_with_side_chain(&microphone[..1001], &microphone, [&side_chain; 2]);
        tracker.reset();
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
