//! The header of a WAV file: plain, extensible, Broadcast, RF64 or RIFX.

use anyhow::{Result, bail};

use super::chunks::Chunks;
use super::compressed::Container;
use super::pcm::{Encoding, Endian, PcmHeader};
use super::{Contents, Layout};

const INTEGER: u64 = 0x0001;
const MICROSOFT_ADPCM: u64 = 0x0002;
const FLOAT: u64 = 0x0003;
const A_LAW: u64 = 0x0006;
const MU_LAW: u64 = 0x0007;
const IMA_ADPCM: u64 = 0x0011;
const EXTENSIBLE: u64 = 0xfffe;

pub(super) fn read(mut chunks: Chunks) -> Result<Contents> {
    let (endian, format) = (chunks.endian, chunks.find(b"fmt ")?);
    let format: [u8; 28] = chunks.contents(format)?;
    let field = |at: usize, bytes: usize| endian.number(&format[at..at + bytes]);
    let (channels, rate, frame_bytes, bits) = (field(2, 2), field(4, 4), field(12, 2), field(14, 2));
    let (tag, channel_mask) = match field(0, 2) {
        EXTENSIBLE => (field(24, 4), field(20, 4)),
        tag => (tag, 0),
    };
    let layout = Layout { rate: rate as u32, channels: channels as usize, channel_mask: channel_mask as u32 }
        .checked()?;
    let encoding = match (tag, bits) {
        (INTEGER, 1..=8) => Encoding::Unsigned,
        // The frame's size is often wrong, so it is used only to detect 24 bits kept in 32.
        (INTEGER, 17..=24) if frame_bytes == 4 * channels => Encoding::Signed(4),
        (INTEGER, 9..=64) => Encoding::Signed(bits.div_ceil(8) as usize),
        (FLOAT, 32) => Encoding::Float,
        (FLOAT, 64) => Encoding::Double,
        (A_LAW, _) => Encoding::ALaw,
        (MU_LAW, _) => Encoding::MuLaw,
        (MICROSOFT_ADPCM | IMA_ADPCM, _) if matches!(endian, Endian::Little) => {
            return Ok(Contents::Compressed(Container::Wave));
        }
        _ => bail!("WAV format {tag:#06x} with {bits} bits is not supported"),
    };

    let mut data = chunks.find(b"data")?;
    if let Some(sizes) = chunks.leading(b"ds64")?
        && data.size == u64::from(u32::MAX)
    {
        data.size = endian.number(&chunks.contents::<16>(sizes)?[8..]);
    }
    let (end, warning) = chunks.end_of_samples(data, 0)?;
    Ok(Contents::Pcm(PcmHeader { layout, encoding, endian, bytes: data.start..end, warning }))
}
