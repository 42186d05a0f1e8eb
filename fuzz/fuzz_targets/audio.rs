//! Any file is refused, or gives whole frames within the limits until it ends.

#![no_main]

use descant::input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(mut input) = input::decode(Box::new(std::io::Cursor::new(bytes.to_vec()))) else { return };
    let (layout, mut block) = (input.layout(), Vec::new());
    assert!((1..=64).contains(&layout.channels) && (1000..=768_000).contains(&layout.rate));
    while input.read(&mut block).is_ok() && !block.is_empty() {
        assert!(block.len().is_multiple_of(layout.channels) && input.layout() == layout);
    }
});
