//! Files from a real encoder give back what went into it: each channel in its place, and on time.

use std::f64::consts::TAU;

use descant_testkit::measure::{error_db, level_db};

use crate::decoding::{decode, decode_stream, fixture, fixture_folder, try_decode};
use crate::files::position;

const HZ: [f64; 8] = [300.0, 500.0, 700.0, 60.0, 1100.0, 1300.0, 1500.0, 1700.0];
const UNSUPPORTED: &str = "ac3-1-32000.mkv";

/// What `fixtures/encode.sh` puts in a channel.
pub fn tone(channel: usize, rate: u32) -> Vec<f32> {
    let times = (0..(f64::from(rate) / 4.0).round() as u32).map(|frame| f64::from(frame) / f64::from(rate));
    times
        .map(|t| if (0.05..0.2).contains(&t) { 0.25 * (TAU * HZ[channel] * t).sin() as f32 } else { 0.0 })
        .collect()
}

fn names() -> impl Iterator<Item = String> {
    let names =
        fixture_folder().read_dir().unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name != UNSUPPORTED)
}

#[test]
fn every_codec_and_container_gives_its_tones_on_time() {
    for name in names() {
        let (fields, found) = (name.split(['-', '.']).collect::<Vec<_>>(), decode(&fixture(&name)));
        let (channels, rate): (usize, u32) = (fields[1].parse().unwrap(), fields[2].parse().unwrap());
        assert_eq!(
            (found.layout.channels, found.layout.rate, &*found.warning),
            (channels, rate, ""),
            "{name}"
        );
        // ADTS cannot state the encoder's delay, and FFmpeg states no padding in it, in fragments or for
        // Vorbis in WebM.
        let delay = if fields[3] == "aac" { 1024 } else { 0 };
        let is_padded = ["aac-1-8000.aac", "fragments-1-8000.mp4", "vorbis-1-8000.webm"].contains(&&*name);
        let limit_db = match fields[0] {
            "alac" | "flac" | "pcm" => -80.0,
            // The speech mode has a high-pass filter, which shifts the phase.
            "silk" => -6.0,
            _ => -18.0,
        };
        for (channel, samples) in found.channels.iter().enumerate() {
            let (wanted, samples) = (tone(channel, rate), &samples[delay..]);
            assert!(
                samples.len() == wanted.len() || (is_padded && samples.len() > wanted.len()),
                "{name}: {}",
                samples.len()
            );
            // Lossy encoders take the edges off the tone in the LFE channel.
            let limit_db = limit_db + if channel == 3 { 6.0 } else { 0.0 };
            let error = error_db(&wanted, &samples[..wanted.len()]);
            assert!(error < limit_db, "{name}, channel {channel}: {error} dB");
        }
        let wanted_mask = [(6, 0x3f), (8, if fields[0] == "alac" { 0xff } else { 0x63f })];
        assert!(
            wanted_mask.iter().all(|&(count, mask)| count != channels || mask == found.layout.channel_mask),
            "{name}"
        );
    }
}

#[test]
fn a_pipe_gives_what_the_file_gives() {
    for name in names() {
        let (file, pipe) = (decode(&fixture(&name)), decode_stream(&fixture(&name)));
        assert!(file.channels == pipe.channels && pipe.warning.is_empty(), "{name}: {}", pipe.warning);
    }
}

#[test]
fn the_title_and_the_artist_are_read_and_the_gain_is_not() {
    for name in names().filter(|name| !name.ends_with(".w64") && !name.ends_with(".aac")) {
        let metadata = decode(&fixture(&name)).metadata;
        let mut tags = metadata.vorbis_comments();
        tags.sort();
        assert_eq!(tags, [("ARTIST".into(), "Choir".into()), ("TITLE".into(), "Añejo".into())], "{name}");
    }
}

#[test]
fn a_codec_that_is_not_supported_is_named() {
    let error = try_decode(&fixture(UNSUPPORTED)).err().unwrap();
    assert_eq!(error.to_string(), "its codec, AC3, is not supported");
}

#[test]
fn opus_applies_its_output_gain() {
    let mut file = fixture("opus-1-48000.webm");
    let (plain, gain) = (level_db(&decode(&file).channels[0]), position(&file, b"OpusHead") + 16);
    file[gain..gain + 2].copy_from_slice(&(-6_i16 * 256).to_le_bytes());
    let change = level_db(&decode(&file).channels[0]) - plain;
    assert!((change + 6.0).abs() < 0.01, "{change} dB");
}

#[test]
fn each_link_of_a_chained_opus_file_drops_its_own_pre_skip() {
    let link = fixture("opus-1-48000.opus");
    assert!(decode(&link.repeat(2)).channels[0] == decode(&link).channels[0].repeat(2));
}

#[test]
fn a_file_that_was_cut_short_gives_its_start_and_a_warning() {
    for (name, tail) in [
        ("opus-2-48000.mkv", 600),
        ("fragments-1-8000.mp4", 350),
        ("aac-1-8000.aac", 2),
        ("pcm-1-8000.caf", 999),
        ("pcm-1-8000.w64", 999),
    ] {
        let file = fixture(name);
        let (all, part) = (decode(&file), decode(&file[..file.len() - tail]));
        assert!(
            part.warning.contains("cut short") && part.channels[0].len() < all.channels[0].len(),
            "{name}"
        );
        assert!(all.channels[0].starts_with(&part.channels[0]), "{name}");
    }
}

#[test]
fn a_damaged_aac_packet_becomes_silence_and_the_rest_stays_aligned() {
    let mut file = fixture("aac-2-44100.m4a");
    let (whole, packets) = (decode(&file), position(&file, b"mdat")..position(&file, b"moov"));
    file[packets.start + packets.len() / 8..][..packets.len() / 5].fill(0xff);
    let damaged = decode(&file);
    assert!(damaged.warning.contains("damaged"), "{}", damaged.warning);
    assert_eq!(damaged.channels[0].len(), whole.channels[0].len());
    assert!(error_db(&whole.channels[0][7500..], &damaged.channels[0][7500..]) < -30.0);
}
