//! The header of an AIFF or AIFC file.

use anyhow::{Result, bail};

use super::chunks::Chunks;
use super::pcm::Endian::{Big, Little};
use super::pcm::{Encoding, PcmHeader};
use super::{Contents, Layout};

/// The offset and the block size that come before the samples.
const SOUND_PREAMBLE_BYTES: u64 = 8;

pub(super) fn read(mut chunks: Chunks) -> Result<Contents> {
    let common = chunks.find(b"COMM")?;
    let common: [u8; 22] = chunks.contents(common)?;
    let (channels, bits) = (Big.number(&common[..2]) as usize, Big.number(&common[6..8]) as usize);
    let layout = Layout { rate: extended_float(&common[8..18]).round() as u32, channels, channel_mask: 0 }
        .checked()?;
    let (encoding, endian) = match (&common[18..].to_ascii_lowercase()[..], bits) {
        (b"\0\0\0\0" | b"none" | b"twos", 1..=64) => (Encoding::Signed(bits.div_ceil(8)), Big),
        (b"sowt", 1..=64) => (Encoding::Signed(bits.div_ceil(8)), Little),
        (b"in24", _) => (Encoding::Signed(3), Big),
        (b"in32", _) => (Encoding::Signed(4), Big),
        (b"42ni" | b"42n1", _) => (Encoding::Signed(3), Little),
        (b"23ni", _) => (Encoding::Signed(4), Little),
        (b"raw ", _) => (Encoding::Unsigned, Big),
        (b"fl32", _) => (Encoding::Float, Big),
        (b"fl64", _) => (Encoding::Double, Big),
        (b"alaw", _) => (Encoding::ALaw, Big),
        (b"ulaw", _) => (Encoding::MuLaw, Big),
        (kind, _) => bail!("AIFF compression \"{}\" with {bits} bits is not supported", kind.escape_ascii()),
    };

    let sound = chunks.find(b"SSND")?;
    let start = sound.start + SOUND_PREAMBLE_BYTES + Big.number(&chunks.contents::<4>(sound)?);
    let (end, warning) = chunks.end_of_samples(sound, SOUND_PREAMBLE_BYTES)?;
    Ok(Contents::Pcm(PcmHeader { layout, encoding, endian, bytes: start.min(end)..end, warning }))
}

/// An 80-bit float: a biased exponent, and a mantissa whose point follows its first bit.
fn extended_float(bytes: &[u8]) -> f64 {
    Big.number(&bytes[2..]) as f64 * (Big.number(&bytes[..2]) as f64 - 16_383.0 - 63.0).exp2()
}
