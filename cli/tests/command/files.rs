//! Audio and MIDI files, built byte by byte so that they can be built wrongly.

/// A RIFF chunk, padded to an even length.
pub fn chunk(id: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    [id, &(contents.len() as u32).to_le_bytes(), contents, &[0][..contents.len() % 2]].concat()
}

/// An AIFF, RIFX or MIDI chunk.
pub fn big_chunk(id: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    [id, &(contents.len() as u32).to_be_bytes(), contents].concat()
}

/// A chunk that claims a size of its own choosing.
pub fn sized(id: &[u8; 4], size: u32, contents: &[u8]) -> Vec<u8> {
    [id, &size.to_le_bytes(), contents].concat()
}

pub fn format(tag: u16, channels: u16, rate: u32, bits: u16) -> Vec<u8> {
    let frame_bytes = channels * bits.div_ceil(8);
    let rates = [rate, rate * u32::from(frame_bytes)].map(u32::to_le_bytes).concat();
    [&tag.to_le_bytes()[..], &channels.to_le_bytes(), &rates, &frame_bytes.to_le_bytes(), &bits.to_le_bytes()]
        .concat()
}

pub fn extensible(tag: u16, channels: u16, bits: u16, speakers: u32) -> Vec<u8> {
    let guid = [&tag.to_le_bytes()[..], b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71"].concat();
    [&format(0xfffe, channels, 48_000, bits)[..], &[22, 0, bits as u8, 0], &speakers.to_le_bytes(), &guid]
        .concat()
}

pub fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

pub fn wave(format: &[u8], samples: &[u8]) -> Vec<u8> {
    riff(&[&chunk(b"fmt ", format), &chunk(b"data", samples)])
}

/// Mono at 48 kHz. With no compression it is AIFF, and otherwise AIFC.
pub fn aiff(compression: &[u8], bits: u8, samples: &[u8]) -> Vec<u8> {
    let width = if compression.starts_with(b"ulaw") { 1 } else { bits / 8 };
    let frames = (samples.len() as u32 / u32::from(width)).to_be_bytes();
    let common = [&[0, 1], &frames[..], &[0, bits], b"\x40\x0e\xbb\x80\0\0\0\0\0\0", compression].concat();
    let sound = big_chunk(b"SSND", &[&[0; 8], samples].concat());
    let kind = if compression.is_empty() { b"AIFF" } else { b"AIFC" };
    big_chunk(b"FORM", &[kind, &big_chunk(b"COMM", &common)[..], &sound].concat())
}

pub const END_OF_TRACK: &[u8] = &[0, 0xff, 0x2f, 0];

/// Each track is given without its end.
pub fn midi(division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
    let header = [[0, u8::from(tracks.len() > 1)], [0, tracks.len() as u8], division].concat();
    let tracks = tracks.iter().flat_map(|events| big_chunk(b"MTrk", &[events, END_OF_TRACK].concat()));
    big_chunk(b"MThd", &header).into_iter().chain(tracks).collect()
}

/// Where some bytes first come in a file.
pub fn position(file: &[u8], bytes: &[u8]) -> usize {
    file.windows(bytes.len()).position(|found| found == bytes).unwrap()
}
