//! The header of an AIFF or AIFC file.

use anyhow::{Result, bail};

use super::chunks::Chunks;
use super::pcm::Order::{Big, Little};
use super::pcm::{Coding, Samples};
use super::{Contents, Layout};

/// The offset and the block size that come before the samples.
const SOUND_PREAMBLE_BYTES: u64 = 8;

pub(super) fn read(mut chunks: Chunks) -> Result<Contents> {
    let common = chunks.find(b"COMM")?;
    let common: [u8; 22] = chunks.contents(common)?;
    let (channels, bits) = (Big.number(&common[..2]) as usize, Big.number(&common[6..8]) as usize);
    let layout =
        Layout { rate: extended_float(&common[8..18]).round() as u32, channels, speakers: 0 }.checked()?;
    let (coding, order) = match (&common[18..].to_ascii_lowercase()[..], bits) {
        (b"\0\0\0\0" | b"none" | b"twos", 1..=64) => (Coding::Signed(bits.div_ceil(8)), Big),
        (b"sowt", 1..=64) => (Coding::Signed(bits.div_ceil(8)), Little),
        (b"in24", _) => (Coding::Signed(3), Big),
        (b"in32", _) => (Coding::Signed(4), Big),
        (b"42ni" | b"42n1", _) => (Coding::Signed(3), Little),
        (b"23ni", _) => (Coding::Signed(4), Little),
        (b"raw ", _) => (Coding::Unsigned, Big),
        (b"fl32", _) => (Coding::Float, Big),
        (b"fl64", _) => (Coding::Double, Big),
        (b"alaw", _) => (Coding::ALaw, Big),
        (b"ulaw", _) => (Coding::MuLaw, Big),
        (kind, _) => bail!("AIFF compression \"{}\" with {bits} bits is not supported", kind.escape_ascii()),
    };

    let sound = chunks.find(b"SSND")?;
    let start = sound.start + SOUND_PREAMBLE_BYTES + Big.number(&chunks.contents::<4>(sound)?);
    let (end, warning) = chunks.end_of_samples(sound, SOUND_PREAMBLE_BYTES)?;
    Ok(Contents::Plain(Samples { layout, coding, order, bytes: start.min(end)..end, warning }))
}

/// An 80-bit float: a biased exponent, and a mantissa whose point follows its first bit.
fn extended_float(bytes: &[u8]) -> f64 {
    Big.number(&bytes[2..]) as f64 * (Big.number(&bytes[..2]) as f64 - 16_383.0 - 63.0).exp2()
}
