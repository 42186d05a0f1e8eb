//! WAV and FLAC files, written atomically.

mod atomic;
mod flac;
mod wave;

use std::io::BufWriter;
use std::path::Path;

use anyhow::{Result, ensure};

pub use self::atomic::AtomicFile;
use crate::input::Layout;

const BUFFER_BYTES: usize = 1 << 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Wav,
    Flac,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Flac => "flac",
        }
    }

    /// The format that a file's name asks for.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        [Self::Wav, Self::Flac].into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Dithered16,
    Rounded24,
    Float32,
}

impl Depth {
    fn bits(self) -> u16 {
        match self {
            Self::Dithered16 => 16,
            Self::Rounded24 => 24,
            Self::Float32 => 32,
        }
    }
}

/// Writes quantized samples, or the bits of floats.
trait Encoder {
    fn write(&mut self, words: &[i32]) -> Result<()>;
    fn finish(self: Box<Self>) -> Result<()>;
}

pub struct Output {
    encoder: Box<dyn Encoder>,
    file: AtomicFile,
    depth: Depth,
    /// Seeded, so that the same command makes the same file.
    dither: fastrand::Rng,
    words: Vec<i32>,
    peak: f32,
}

impl Output {
    pub fn new(file: AtomicFile, format: Format, layout: Layout, depth: Depth) -> Result<Self> {
        ensure!(
            (format, depth) != (Format::Flac, Depth::Float32),
            "FLAC cannot hold floats; give --bits 24, or write a WAV file"
        );
        let writer = BufWriter::with_capacity(BUFFER_BYTES, file.handle()?);
        let encoder: Box<dyn Encoder> = match format {
            Format::Wav => Box::new(wave::Wave::new(writer, layout, depth)?),
            Format::Flac => Box::new(flac::Flac::new(writer, layout, depth)?),
        };
        Ok(Self { encoder, file, depth, dither: fastrand::Rng::with_seed(1), words: Vec::new(), peak: 0.0 })
    }

    pub fn write(&mut self, samples: &[f32]) -> Result<()> {
        self.peak = samples.iter().fold(self.peak, |peak, sample| peak.max(sample.abs()));
        self.words.clear();
        self.words.extend(samples.iter().map(|&sample| match self.depth {
            // Triangular dither of ±1 step makes the error's mean and power independent of the signal.
            Depth::Dithered16 => quantized(sample, 16, self.dither.f64() - self.dither.f64()),
            Depth::Rounded24 => quantized(sample, 24, 0.0),
            Depth::Float32 => sample.to_bits().cast_signed(),
        }));
        self.encoder.write(&self.words)
    }

    /// The largest magnitude so far, before any clipping.
    pub fn peak(&self) -> f32 {
        self.peak
    }

    pub fn finish(self) -> Result<()> {
        self.encoder.finish()?;
        self.file.commit()
    }
}

fn quantized(sample: f32, bits: u32, dither: f64) -> i32 {
    let full_scale = f64::from(1 << (bits - 1));
    (f64::from(sample) * full_scale + dither).round().clamp(-full_scale, full_scale - 1.0) as i32
}
