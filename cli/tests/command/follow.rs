//! `harmonize --follow`, judged by the note that the voice sings.

use descant_testkit::measure::Spectrum;
use descant_testkit::signals::{AH, frames, harmonics, key_hz, mixed, sing, vibrato};
use descant_testkit::{RATE, assert_near};

use crate::files::midi;
use crate::sandbox::Sandbox;

const THIRD: &str = "harmonize in.wav --engine live --voice-2-on off --mix 100";

/// Three seconds on the A below middle C.
fn singer() -> Sandbox {
    Sandbox::with_input(&[&sing(&vibrato(220.0, 0.0, 3.0, RATE), &AH, RATE)])
}

/// A second each of A major and D minor, on the last channel.
fn write_chords(sandbox: &Sandbox, rate: u32, channels: u16) {
    let hz = rate as f32;
    let note = |key: f32| harmonics(&vibrato(key_hz(key), 0.0, 1.0, hz), hz, 1500.0, |partial| 1.0 / partial);
    let chord = |keys: [f32; 3]| keys.map(note).into_iter().reduce(|sum, note| mixed(&sum, &note)).unwrap();
    let sample_format = hound::SampleFormat::Float;
    let spec = hound::WavSpec { channels, sample_rate: rate, bits_per_sample: 32, sample_format };
    let mut file = hound::WavWriter::create(sandbox.path("band.wav"), spec).unwrap();
    for sample in [[57.0, 61.0, 64.0], [50.0, 53.0, 57.0]].into_iter().flat_map(chord) {
        (1..=channels).for_each(|n| file.write_sample(sample * f32::from(n == channels)).unwrap());
    }
    file.finalize().unwrap();
}

/// The key that is sung in the 100 ms from a time.
fn key_at(output: &[f32], seconds: f32) -> f32 {
    let spectrum = Spectrum::of(&output[frames(seconds, RATE)..][..frames(0.1, RATE)], RATE);
    69.0 + 12.0 * (spectrum.centre_between(key_hz(58.0), key_hz(65.0)) / 440.0).log2()
}

#[test]
fn the_voice_follows_a_shorter_accompaniment_of_any_rate_and_channels() {
    for (rate, channels) in [(48_000, 2), (8000, 1), (44_101, 5), (96_000, 1)] {
        let sandbox = singer();
        write_chords(&sandbox, rate, channels);
        let output = sandbox.render(&format!("{THIRD} --accompaniment band.wav")).remove(0);
        for (seconds, key) in [(0.4, 61.0), (0.9, 61.0), (1.35, 62.0), (2.8, 62.0)] {
            assert_near!(key_at(&output, seconds), key, 0.1, "at {seconds} s, from {rate} Hz");
        }
    }
}

#[test]
fn with_follow_a_midi_file_gives_the_chords() {
    let sandbox = singer();
    sandbox.write(
        "in.mid",
        midi([0, 50], &[&[0, 0x90, 45, 90, 0, 0x90, 49, 90, 0, 0x90, 52, 90, 50, 0xb0, 123, 0]]),
    );
    let output = sandbox.render(&format!("{THIRD} --follow chords --midi in.mid")).remove(0);
    assert_near!(key_at(&output, 2.0), 61.0, 0.1);
}

#[test]
fn an_accompaniment_that_is_unreadable_or_is_the_output_is_refused() {
    let sandbox = singer();
    sandbox.refuse("harmonize in.wav out.wav --accompaniment band.wav", "band.wav");
    sandbox.refuse("harmonize in.wav out.wav --accompaniment .", "name one file");
    sandbox.refuse("harmonize - out.wav --accompaniment -", "only once");
    write_chords(&sandbox, 8000, 1);
    let before = sandbox.read("band.wav");
    sandbox.refuse("harmonize in.wav band.wav --force --accompaniment band.wav", "never replaced");
    assert!(sandbox.read("band.wav") == before);
}
