//! Audio files, recognised by their content and read a block at a time.
//!
//! Symphonia decodes whatever is compressed. It has no RF64 or RIFX and trusts a header's sizes, so the
//! headers of WAV and AIFF files, and their plain samples, are read here.

mod aiff;
mod chunks;
mod compressed;
mod pcm;
mod wave;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Result, bail, ensure};
use descant_dsp::SAMPLE_RATES;

use self::chunks::Chunks;
use self::compressed::{Compressed, Container};
use self::pcm::{Encoding, Endian, Pcm, PcmHeader};

const MAX_CHANNELS: usize = 64;
/// Enough for several of the largest MP3 frames.
const HEAD_BYTES: u64 = 16_384;
const BAD_HEADER: &str = "the header is damaged or cut short";
const TRUNCATED: &str = "the recording was cut short, and was processed as far as it goes";

/// The rate and the channels of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// In Hz.
    pub rate: u32,
    /// From 1 to 64.
    pub channels: usize,
    /// A bit for each channel's speaker, as WAV numbers them, or 0 if the file does not say.
    pub channel_mask: u32,
}

impl Layout {
    /// The nearest whole number of frames.
    pub fn frames_in(self, seconds: f64) -> u64 {
        (seconds * f64::from(self.rate)).round() as u64
    }

    fn checked(self) -> Result<Self> {
        let Self { rate, channels, channel_mask } = self;
        ensure!(channels > 0, "the header says that there are no channels");
        ensure!(channels <= MAX_CHANNELS, "there are {channels} channels, and the limit is {MAX_CHANNELS}");
        ensure!(
            SAMPLE_RATES.contains(&(rate as f32)),
            "the rate is {rate} Hz, and the limits are 1 and 768 kHz"
        );
        Ok(Self {
            channel_mask: if channel_mask.count_ones() as usize == channels { channel_mask } else { 0 },
            ..self
        })
    }
}

/// A stream of samples.
pub trait Input {
    /// The same from start to end.
    fn layout(&self) -> Layout;

    /// Replaces `block` with the next frames, interleaved. It is left empty only at the end.
    fn read(&mut self, block: &mut Vec<f32>) -> Result<()>;

    /// How much has been read, from 0 to 1.
    fn progress(&self) -> f64;

    /// What was wrong with the file, once it has been read to the end.
    fn warning(&self) -> Option<&'static str>;
}

/// A file, or bytes in memory.
pub trait Source: Read + Seek + Send + Sync + 'static {
    /// As many of these bytes as there are.
    fn bytes_at(&mut self, at: u64, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.seek(SeekFrom::Start(at))?;
        Read::take(self, count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

impl<T: Read + Seek + Send + Sync + 'static> Source for T {}

/// What a file's header shows it to hold.
enum Contents {
    Pcm(PcmHeader),
    Compressed(Container),
}

/// Stereo silence, at least one frame long, for an instrument to write over.
pub(crate) fn silence(rate: u32, seconds: f64) -> Box<dyn Input> {
    let layout = Layout { rate, channels: 2, channel_mask: 0 };
    let (encoding, bytes) = (Encoding::Signed(1), 0..2 * layout.frames_in(seconds).max(1));
    let header = PcmHeader { layout, encoding, endian: Endian::Little, bytes, warning: None };
    Box::new(Pcm::new(Box::new(io::repeat(0)), header))
}

/// Opens a file.
pub fn open(path: &Path) -> Result<Box<dyn Input>> {
    ensure!(!path.is_dir(), "this is a folder; give --out-dir to process the files in it");
    let file = File::open(path)?;
    ensure!(file.metadata()?.is_file(), "this is a pipe or a device, not a file");
    decode(Box::new(file))
}

/// Detects the format and reads the header.
pub fn decode(mut source: Box<dyn Source>) -> Result<Box<dyn Input>> {
    let end = source.seek(SeekFrom::End(0))?;
    ensure!(end > 0, "the file is empty");
    let start = skip_id3v2(&mut *source)?;
    let head = source.bytes_at(start, HEAD_BYTES)?;
    let mut chunks =
        |endian, read: fn(Chunks) -> Result<Contents>| read(Chunks::new(&mut *source, start, end, endian));
    let contents = match (head.get(..4).unwrap_or_default(), head.get(8..12).unwrap_or_default()) {
        (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => chunks(Endian::Little, wave::read)?,
        (b"RIFX", b"WAVE") => chunks(Endian::Big, wave::read)?,
        (b"FORM", b"AIFF" | b"AIFC") => chunks(Endian::Big, aiff::read)?,
        (b"fLaC", _) => Contents::Compressed(Container::Flac),
        (b"OggS", _) => Contents::Compressed(Container::Ogg),
        _ if compressed::is_mp3(&head) => Contents::Compressed(Container::Mp3),
        _ => bail!("this is not a WAV, AIFF, FLAC, MP3 or Ogg Vorbis file"),
    };
    Ok(match contents {
        Contents::Pcm(header) => {
            source.seek(SeekFrom::Start(header.bytes.start))?;
            Box::new(Pcm::new(source, header))
        }
        Contents::Compressed(container) => Box::new(Compressed::new(source, start..end, container)?),
    })
}

/// Where the audio starts. Taggers put ID3v2 in front of any kind of file.
fn skip_id3v2(source: &mut dyn Source) -> io::Result<u64> {
    let mut start = 0;
    while let [b'I', b'D', b'3', _, _, flags, size @ ..] = &source.bytes_at(start, 10)?[..] {
        let footer = if flags & 0x10 == 0 { 0 } else { 10 };
        start += 10 + footer + size.iter().fold(0, |sum, byte| sum << 7 | u64::from(byte & 0x7f));
    }
    Ok(start)
}
