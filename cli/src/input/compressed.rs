//! FLAC, MP3, Ogg Vorbis and ADPCM, through Symphonia.

use std::io::{Cursor, ErrorKind, Read, SeekFrom};
use std::ops::Range;

use anyhow::{Context, Result, anyhow, ensure};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::CODEC_ID_FLAC;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::core::units::Duration;
use symphonia::default::formats::{FlacReader, MpaReader, OggReader, WavReader};

use super::{BAD_HEADER, Input, Layout, Source, TRUNCATED};

const DAMAGED: &str = "part of the recording is damaged, and was processed as silence";
/// Other data has an MP3 frame's sync word by chance, but not in this many consecutive frames.
const MP3_PROBE_FRAMES: usize = 6;
/// A longer jump in time is more likely a damaged count than lost sound.
const MAX_GAP_FRAMES: u64 = 1 << 19;
/// Some encoders' times are out by as much as a block.
const OGG_JITTER_FRAMES: u64 = 4096;
const MAX_MP3_PADDING_FRAMES: u64 = 4096;
const ID3V1_BYTES: u64 = 128;

#[derive(Clone, Copy)]
pub enum Container {
    Flac,
    Mp3,
    Ogg,
    Wave,
}

impl Container {
    /// Symphonia's own probe would search on through a damaged file, and take up whatever it found there.
    fn reader(self, stream: MediaSourceStream<'static>) -> Result<Box<dyn FormatReader>> {
        Ok(match self {
            Self::Flac => Box::new(FlacReader::try_new(stream, Default::default())?),
            Self::Mp3 => Box::new(MpaReader::try_new(stream, Default::default())?),
            Self::Ogg => Box::new(OggReader::try_new(stream, Default::default())?),
            Self::Wave => Box::new(WavReader::try_new(stream, Default::default())?),
        })
    }
}

/// MP3 has no signature, so it is detected by a run of consecutive frames.
pub fn is_mp3(head: &[u8]) -> bool {
    let Ok(mut reader) = Container::Mp3.reader(stream(Cursor::new(head.to_vec()))) else {
        return false;
    };
    let frames = std::iter::from_fn(|| Some(reader.next_packet().ok()??.data)).take(MP3_PROBE_FRAMES);
    let frames: Vec<Box<[u8]>> = frames.collect();
    let run = frames.concat();
    let is_enough = frames.len() == MP3_PROBE_FRAMES || (frames.len() > 1 && head.ends_with(&run));
    is_enough && head.windows(run.len()).any(|bytes| bytes == run)
}

/// Given a source that can seek, Symphonia guesses an MP3's length from its first frames, and drops any
/// sound beyond the guess.
fn stream(source: impl Read + Send + Sync + 'static) -> MediaSourceStream<'static> {
    MediaSourceStream::new(Box::new(ReadOnlySource::new(source)), Default::default())
}

pub struct Compressed {
    reader: Box<dyn FormatReader>,
    track: Track,
    file_bytes: u64,
    bytes_read: u64,
    warning: Option<&'static str>,
}

/// One stream. An Ogg file may chain several.
struct Track {
    id: u32,
    decoder: Box<dyn AudioDecoder>,
    layout: Layout,
    declared_frames: Option<u64>,
    frames_read: u64,
    /// When the next packet is due, once one has given sound.
    next_time: Option<i64>,
}

impl Track {
    fn of(reader: &dyn FormatReader) -> Result<Self> {
        const UNKNOWN: &str = "its codec is not supported";
        let track = reader.default_track(TrackType::Audio).context(UNKNOWN)?;
        let codec = track.codec_params.as_ref().and_then(|codec| codec.audio()).context(UNKNOWN)?;
        let (channels, channel_mask) = match &codec.channels {
            Some(Channels::Positioned(places)) => (places.bits().count_ones() as usize, places.bits() as u32),
            other => (other.as_ref().map_or(0, Channels::count), 0),
        };
        let layout = Layout { rate: codec.sample_rate.unwrap_or(0), channels, channel_mask }.checked()?;
        let decoder =
            symphonia::default::get_codecs().make_audio_decoder(codec, &AudioDecoderOptions::default());
        let decoder = decoder.map_err(|_| anyhow!(UNKNOWN))?;
        Ok(Self {
            id: track.id,
            decoder,
            layout,
            declared_frames: track.num_frames,
            frames_read: 0,
            next_time: None,
        })
    }

    /// The frames that are missing before a packet. The FLAC and Ogg readers skip damage silently.
    fn gap_before(&self, packet: &Packet) -> u64 {
        let is_flac = self.decoder.codec_params().codec == CODEC_ID_FLAC;
        let gap = self.next_time.map_or(0, |due| packet.pts.get().saturating_sub(due).max(0) as u64);
        let shortest = if is_flac { 1 } else { OGG_JITTER_FRAMES };
        if (shortest..=MAX_GAP_FRAMES).contains(&gap) { gap } else { 0 }
    }

    /// Where MP3 files have been joined end to end, the first one's length is not that of the whole.
    fn keep_overrun(&self, packet: &mut Packet) {
        if self.declared_frames.is_some() && packet.trim_end.get() > MAX_MP3_PADDING_FRAMES {
            packet.trim_end = Duration::ZERO;
        }
    }
}

impl Compressed {
    pub fn new(mut source: Box<dyn Source>, mut bytes: Range<u64>, container: Container) -> Result<Self> {
        // A tag at the end would be taken for part of the last FLAC frame, and spoil it.
        if bytes.end - bytes.start > ID3V1_BYTES && source.bytes_at(bytes.end - ID3V1_BYTES, 3)? == b"TAG" {
            bytes.end -= ID3V1_BYTES;
        }
        let file_bytes = bytes.end - bytes.start;
        source.seek(SeekFrom::Start(bytes.start))?;
        let reader = container.reader(stream(source.take(file_bytes))).context(BAD_HEADER)?;
        let track = Track::of(&*reader)?;
        Ok(Self { reader, track, file_bytes, bytes_read: 0, warning: None })
    }

    fn next_packet(&mut self) -> Result<Option<Packet>> {
        loop {
            let is_whole = match self.reader.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track.id => return Ok(Some(packet)),
                Ok(Some(_)) => continue,
                Ok(None) => self.track.declared_frames.is_none_or(|frames| self.track.frames_read >= frames),
                Err(Error::ResetRequired) => {
                    let next = Track::of(&*self.reader)?;
                    ensure!(
                        next.layout == self.track.layout,
                        "the rate or the channels change part of the way in"
                    );
                    self.track = next;
                    continue;
                }
                Err(Error::IoError(error)) if error.kind() != ErrorKind::UnexpectedEof => {
                    return Err(error.into());
                }
                Err(_) => false,
            };
            self.warning = self.warning.or((!is_whole).then_some(TRUNCATED));
            return Ok(None);
        }
    }

    /// Lost frames are replaced by silence, so that later ones stay aligned.
    fn decode(&mut self, packet: &mut Packet, block: &mut Vec<f32>) {
        self.track.keep_overrun(packet);
        let (channels, mut lost) = (self.track.layout.channels, self.track.gap_before(packet));
        match self.track.decoder.decode(packet) {
            Ok(audio) if audio.num_planes() == channels => audio.copy_to_vec_interleaved(block),
            _ => lost += packet.dur.get().min(MAX_GAP_FRAMES),
        }
        self.track.next_time =
            (!block.is_empty()).then(|| packet.pts.get().saturating_add((block.len() / channels) as i64));
        if lost > 0 {
            block.splice(..0, std::iter::repeat_n(0.0, lost as usize * channels));
            self.warning = Some(DAMAGED);
        }
        self.track.frames_read += (block.len() / channels) as u64;
        self.bytes_read += packet.data.len() as u64;
    }
}

impl Input for Compressed {
    fn layout(&self) -> Layout {
        self.track.layout
    }

    fn read(&mut self, block: &mut Vec<f32>) -> Result<()> {
        block.clear();
        while block.is_empty()
            && let Some(mut packet) = self.next_packet()?
        {
            self.decode(&mut packet, block);
        }
        Ok(())
    }

    fn progress(&self) -> f64 {
        self.bytes_read as f64 / self.file_bytes as f64
    }

    fn warning(&self) -> Option<&'static str> {
        self.warning
    }
}
