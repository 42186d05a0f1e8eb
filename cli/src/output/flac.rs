//! FLAC, through `flac-codec`.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::rc::Rc;

use anyhow::{Result, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};

use super::{Depth, Encoder};
use crate::input::Layout;

const MAX_CHANNELS: usize = 8;

pub struct Flac {
    writer: FlacSampleWriter<Shared>,
    file: Shared,
}

impl Flac {
    pub fn new(file: BufWriter<File>, layout: Layout, depth: Depth) -> Result<Self> {
        let Layout { rate, channels, channel_mask } = layout;
        ensure!(
            channels <= MAX_CHANNELS,
            "FLAC holds {MAX_CHANNELS} channels, not {channels}; write a WAV file"
        );
        let mut options = Options::default();
        if channels > 2 && channel_mask != 0 {
            options = options.tag("WAVEFORMATEXTENSIBLE_CHANNEL_MASK", format!("{channel_mask:#06x}"));
        }
        let file = Shared(Rc::new(RefCell::new(file)));
        let writer =
            FlacSampleWriter::new(file.clone(), options, rate, depth.bits().into(), channels as u8, None)?;
        Ok(Self { writer, file })
    }
}

impl Encoder for Flac {
    fn write(&mut self, words: &[i32]) -> Result<()> {
        Ok(self.writer.write(words)?)
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.writer.finalize()?;
        Ok(self.file.flush()?)
    }
}

/// The encoder drops its writer without a flush, which would hide an error in the last write. This keeps a
/// second handle to flush.
#[derive(Clone)]
struct Shared(Rc<RefCell<BufWriter<File>>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

impl Seek for Shared {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.borrow_mut().seek(to)
    }
}
