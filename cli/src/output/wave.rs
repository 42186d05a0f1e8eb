//! WAV, which becomes RF64 (EBU Tech 3306) if it outgrows 4 GB.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

use anyhow::Result;

use super::{Depth, Encoder};
use crate::input::Layout;

const EXTENSIBLE: u16 = 0xfffe;
/// What follows the format's tag in an extensible header's GUID.
const GUID_TAIL: &[u8] = b"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
/// Three 64-bit sizes and an empty table.
const LARGE_SIZES_BYTES: usize = 28;

pub struct Wave {
    file: BufWriter<File>,
    layout: Layout,
    depth: Depth,
    bytes: Vec<u8>,
    data_bytes: u64,
}

impl Wave {
    pub fn new(mut file: BufWriter<File>, layout: Layout, depth: Depth) -> io::Result<Self> {
        file.write_all(&header(layout, depth, 0))?;
        Ok(Self { file, layout, depth, bytes: Vec::new(), data_bytes: 0 })
    }
}

impl Encoder for Wave {
    fn write(&mut self, words: &[i32]) -> Result<()> {
        self.bytes.clear();
        match self.depth {
            Depth::Dithered16 => append::<2>(&mut self.bytes, words),
            Depth::Rounded24 => append::<3>(&mut self.bytes, words),
            Depth::Float32 => append::<4>(&mut self.bytes, words),
        }
        self.data_bytes += self.bytes.len() as u64;
        Ok(self.file.write_all(&self.bytes)?)
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        if self.data_bytes % 2 == 1 {
            self.file.write_all(&[0])?;
        }
        self.file.rewind()?;
        self.file.write_all(&header(self.layout, self.depth, self.data_bytes))?;
        Ok(self.file.flush()?)
    }
}

fn append<const WIDTH: usize>(bytes: &mut Vec<u8>, words: &[i32]) {
    words.iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()[..WIDTH]));
}

/// All that comes before the samples. Its length is the same for any amount of them, because a plain WAV
/// keeps a JUNK chunk where RF64 has its large sizes.
fn header(layout: Layout, depth: Depth, data_bytes: u64) -> Vec<u8> {
    let frame_bytes = layout.channels as u16 * depth.bits() / 8;
    let frames = data_bytes / u64::from(frame_bytes);
    let mut chunks = chunk(b"fmt ", &format(layout, depth, frame_bytes));
    if depth == Depth::Float32 {
        chunks.extend(chunk(b"fact", &u32::try_from(frames).unwrap_or(u32::MAX).to_le_bytes()));
    }
    let form_bytes = (4 + 8 + LARGE_SIZES_BYTES + chunks.len() + 8) as u64 + data_bytes.next_multiple_of(2);
    let (form, form_size, sizes, data_size) = match u32::try_from(form_bytes) {
        Ok(size) => (b"RIFF", size, chunk(b"JUNK", &[0; LARGE_SIZES_BYTES]), data_bytes as u32),
        Err(_) => {
            let sizes = [form_bytes, data_bytes, frames, 0].map(u64::to_le_bytes).concat();
            (b"RF64", u32::MAX, chunk(b"ds64", &sizes[..LARGE_SIZES_BYTES]), u32::MAX)
        }
    };
    [&form[..], &form_size.to_le_bytes(), b"WAVE", &sizes, &chunks, b"data", &data_size.to_le_bytes()]
        .concat()
}

/// Extensible only past two channels, where it is needed: more programs read the plain form.
fn format(layout: Layout, depth: Depth, frame_bytes: u16) -> Vec<u8> {
    let tag: u16 = if depth == Depth::Float32 { 3 } else { 1 };
    let is_extensible = layout.channels > 2;
    let mut format = Vec::new();
    format.extend(
        [if is_extensible { EXTENSIBLE } else { tag }, layout.channels as u16].map(u16::to_le_bytes).concat(),
    );
    format.extend([layout.rate, layout.rate * u32::from(frame_bytes)].map(u32::to_le_bytes).concat());
    format.extend([frame_bytes, depth.bits()].map(u16::to_le_bytes).concat());
    if is_extensible {
        let extension = [
            &depth.bits().to_le_bytes()[..],
            &layout.channel_mask.to_le_bytes(),
            &tag.to_le_bytes(),
            GUID_TAIL,
        ]
        .concat();
        format.extend((extension.len() as u16).to_le_bytes());
        format.extend(extension);
    } else if depth == Depth::Float32 {
        format.extend(0_u16.to_le_bytes());
    }
    format
}

fn chunk(id: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    [id, &(contents.len() as u32).to_le_bytes(), contents].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_4_gb_the_header_becomes_rf64_in_the_same_space() {
        let header_for =
            |bytes| header(Layout { rate: 48_000, channels: 2, channel_mask: 0 }, Depth::Rounded24, bytes);
        let (small, large) = (header_for(4_294_967_220), header_for(4_294_967_226));
        assert_eq!((&small[..8], &small[12..16]), (&b"RIFF\xfc\xff\xff\xff"[..], &b"JUNK"[..]));
        assert_eq!((&large[..8], &large[12..16]), (&b"RF64\xff\xff\xff\xff"[..], &b"ds64"[..]));
        assert_eq!(large[20..44], [4_294_967_298, 4_294_967_226, 715_827_871].map(u64::to_le_bytes).concat());
        assert!(large.ends_with(b"data\xff\xff\xff\xff") && large.len() == small.len());
    }
}
