//! Uncompressed samples: linear PCM, floats and G.711.

use std::io::Read;
use std::ops::Range;

use anyhow::Result;

use super::{Input, Layout};

const BLOCK_FRAMES: u64 = 4096;

#[derive(Clone, Copy)]
pub enum Endian {
    Little,
    Big,
}

impl Endian {
    /// Up to eight bytes as an unsigned number.
    pub fn number(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Encoding {
    /// One byte, with silence at 128.
    Unsigned,
    /// Two's complement in this many bytes. Unused bits are the lowest.
    Signed(usize),
    Float,
    Double,
    ALaw,
    MuLaw,
}

impl Encoding {
    fn bytes(self) -> usize {
        match self {
            Self::Unsigned | Self::ALaw | Self::MuLaw => 1,
            Self::Signed(bytes) => bytes,
            Self::Float => 4,
            Self::Double => 8,
        }
    }

    fn sample(self, code: u64) -> f32 {
        match self {
            Self::Unsigned => (code as f32 - 128.0) / 128.0,
            Self::Signed(bytes) => (code << (64 - 8 * bytes)) as i64 as f32 / -(i64::MIN as f32),
            Self::Float => f32::from_bits(code as u32),
            Self::Double => f64::from_bits(code) as f32,
            Self::ALaw => a_law(code as u8),
            Self::MuLaw => mu_law(code as u8),
        }
    }
}

/// ITU-T G.711: a sign, a segment and a step within it, with every other bit inverted.
fn a_law(code: u8) -> f32 {
    let (is_positive, segment, step) = g711_fields(code ^ 0x55);
    let size = if segment == 0 { 2 * step + 1 } else { (2 * step + 33) << (segment - 1) };
    (if is_positive { size } else { -size }) as f32 / 4096.0
}

/// As A-law, but with every bit inverted, and a bias that makes all the segments alike.
fn mu_law(code: u8) -> f32 {
    let (is_negative, segment, step) = g711_fields(!code);
    let size = ((2 * step + 33) << segment) - 33;
    (if is_negative { -size } else { size }) as f32 / 8192.0
}

fn g711_fields(code: u8) -> (bool, u8, i32) {
    (code >= 0x80, code >> 4 & 7, i32::from(code & 15))
}

/// The format and the place of the samples, from a header.
pub struct PcmHeader {
    pub layout: Layout,
    pub encoding: Encoding,
    pub endian: Endian,
    pub bytes: Range<u64>,
    pub warning: Option<&'static str>,
}

pub struct Pcm {
    source: Box<dyn Read>,
    header: PcmHeader,
    position: u64,
    buffer: Vec<u8>,
}

impl Pcm {
    /// `source` must be at the first sample.
    pub fn new(source: Box<dyn Read>, header: PcmHeader) -> Self {
        Self { source, position: header.bytes.start, header, buffer: Vec::new() }
    }
}

impl Input for Pcm {
    fn layout(&self) -> Layout {
        self.header.layout
    }

    fn read(&mut self, block: &mut Vec<f32>) -> Result<()> {
        let PcmHeader { layout, encoding, endian, ref bytes, .. } = self.header;
        let frame_bytes = (layout.channels * encoding.bytes()) as u64;
        let wanted = ((bytes.end - self.position) / frame_bytes).min(BLOCK_FRAMES) * frame_bytes;
        self.buffer.resize(wanted as usize, 0);
        self.source.read_exact(&mut self.buffer)?;
        self.position += wanted;
        block.clear();
        block.extend(
            self.buffer.chunks_exact(encoding.bytes()).map(|code| encoding.sample(endian.number(code))),
        );
        Ok(())
    }

    fn progress(&self) -> f64 {
        self.position as f64 / self.header.bytes.end as f64
    }

    fn warning(&self) -> Option<&'static str> {
        self.header.warning
    }
}
