//! The chunks of a WAV or AIFF file, as programs really write them: sizes may be unset, stale or wrong,
//! and the pad byte after an odd size may be missing.

use std::io;
use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::pcm::Endian;
use super::{BAD_HEADER, Source, TRUNCATED};

const FORM_HEADER_BYTES: u64 = 12;
const CHUNK_HEADER_BYTES: u64 = 8;
/// How far a chunk is searched for, once a wrong size has broken the chain.
const SEARCHED_BYTES: u64 = 1 << 20;
/// Some programs fill a file up to the next disk block.
const MAX_PADDING_BYTES: u64 = 4096;
/// How metadata after the samples starts, where it is no chunk or may itself be cut short.
const TRAILERS: [&[u8]; 6] = [b"TAG", b"ID3", b"id3 ", b"APET", b"LIST", b"iXML"];

pub struct Chunks<'a> {
    source: &'a mut dyn Source,
    file: Range<u64>,
    pub endian: Endian,
}

#[derive(Clone, Copy)]
pub struct Chunk {
    id: [u8; 4],
    /// Where its contents start.
    pub start: u64,
    /// The size that it claims.
    pub size: u64,
}

impl Chunk {
    fn end(self) -> u64 {
        self.start.saturating_add(self.size)
    }
}

impl<'a> Chunks<'a> {
    pub fn new(source: &'a mut dyn Source, start: u64, end: u64, endian: Endian) -> Self {
        Self { source, file: start..end, endian }
    }

    /// The first chunk, if it has this ID.
    pub fn leading(&mut self, id: &[u8; 4]) -> io::Result<Option<Chunk>> {
        Ok(self.chunk_at(self.file.start + FORM_HEADER_BYTES)?.filter(|chunk| chunk.id == *id))
    }

    pub fn find(&mut self, id: &[u8; 4]) -> Result<Chunk> {
        let mut next = self.chunk_at(self.file.start + FORM_HEADER_BYTES)?;
        while let Some(chunk) = next {
            if chunk.id == *id {
                return Ok(chunk);
            }
            next = self.chunk_after(chunk)?;
        }
        let searched = self.source.bytes_at(self.file.start, SEARCHED_BYTES)?;
        if let Some(at) = searched.windows(id.len()).position(|bytes| bytes == id)
            && let Some(chunk) = self.chunk_at(self.file.start + at as u64)?
        {
            return Ok(chunk);
        }
        bail!("{BAD_HEADER}: it has no \"{}\" chunk", id.escape_ascii())
    }

    /// The first `N` bytes of a chunk, with zeros for any that it lacks.
    pub fn contents<const N: usize>(&mut self, chunk: Chunk) -> Result<[u8; N]> {
        let wanted = chunk.size.min(N as u64);
        let bytes = self.source.bytes_at(chunk.start, wanted)?;
        ensure!(bytes.len() as u64 == wanted, BAD_HEADER);
        Ok(std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0)))
    }

    /// Where a chunk of samples really ends, and a warning if its size says otherwise.
    pub fn end_of_samples(&mut self, chunk: Chunk, preamble: u64) -> io::Result<(u64, Option<&'static str>)> {
        const STALE: &str = "the header understates the recording's length; all of it was processed";
        let file_end = self.file.end;
        Ok(if chunk.end() > file_end {
            (file_end, (!is_placeholder(chunk.size)).then_some(TRUNCATED))
        } else if self.is_followed_by_metadata(chunk)? {
            (chunk.end(), None)
        } else if chunk.size <= preamble {
            (file_end, None)
        } else if file_end - chunk.end() > MAX_PADDING_BYTES {
            (file_end, Some(STALE))
        } else {
            (chunk.end(), None)
        })
    }

    fn is_followed_by_metadata(&mut self, chunk: Chunk) -> io::Result<bool> {
        let rest = self.source.bytes_at(chunk.end(), 5)?;
        let starts_at =
            |skip| TRAILERS.iter().any(|id| rest.get(skip..).is_some_and(|r: &[u8]| r.starts_with(id)));
        let next = self.chunk_after(chunk)?;
        Ok(starts_at(0) || starts_at(1) || next.is_some_and(|next| next.end() <= self.file.end))
    }

    fn chunk_after(&mut self, chunk: Chunk) -> io::Result<Option<Chunk>> {
        let unpadded = self.chunk_at(chunk.end())?;
        if chunk.size.is_multiple_of(2) {
            return Ok(unpadded);
        }
        // Read a byte off, a chunk may still seem to have an ID, but its size will seldom fit the file.
        let candidates = [self.chunk_at(chunk.end().saturating_add(1))?, unpadded];
        Ok(candidates.into_iter().flatten().min_by_key(|next| next.end() > self.file.end))
    }

    fn chunk_at(&mut self, at: u64) -> io::Result<Option<Chunk>> {
        if at >= self.file.end {
            return Ok(None);
        }
        let header = self.source.bytes_at(at, CHUNK_HEADER_BYTES)?;
        let is_id = |id: &[u8; 4]| id.iter().all(|letter| (b' '..=b'~').contains(letter));
        let fields = header.split_first_chunk().filter(|(id, size)| is_id(id) && size.len() == 4);
        Ok(fields.map(|(&id, size)| Chunk {
            id,
            start: at + CHUNK_HEADER_BYTES,
            size: self.endian.number(size),
        }))
    }
}

/// A program that writes to a pipe cannot know the length, and claims about 2 or 4 GB.
fn is_placeholder(size: u64) -> bool {
    matches!(size, 0x7eff_0000..=0x8000_0100 | 0xffff_0000..=0xffff_ffff)
}
