//! Any file is refused, or gives events in order of time, within a day.

#![no_main]

#[expect(dead_code, reason = "only the command opens paths and sings the phrase")]
#[path = "../../cli/src/midi/mod.rs"]
mod midi;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(song) = midi::Song::parse(bytes.to_vec()) {
        assert!(song.events().map(|(seconds, _)| seconds).is_sorted());
        assert!(song.events().all(|(seconds, _)| (0.0..=86_400.0).contains(&seconds)));
    }
});
