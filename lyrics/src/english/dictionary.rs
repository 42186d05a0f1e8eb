//! The CMU Pronouncing Dictionary, searched where it lies in the binary, so that loading it takes no time.
//!
//! Entries are sorted, and front-coded in blocks. Each is the count of letters shared with the entry before,
//! the other letters, the count of phones shared, and the other phones with their top bit set. Counts are
//! under 32. A word with several pronunciations has several entries, the usual one first.

use super::phone::Phone;

static BLOCKS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/dictionary.bin"));
/// Where each block starts, as a little-endian `u32`.
static OFFSETS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/offsets.bin"));

/// Each pronunciation of a word in lower case.
pub fn look_up(word: &[u8]) -> Vec<Vec<Phone>> {
    let offsets = OFFSETS.as_chunks().0;
    let from = |offset: &[u8; 4]| &BLOCKS[u32::from_le_bytes(*offset) as usize..];
    let later_block = offsets.partition_point(|offset| field(from(offset)).1 < word);
    let (mut cursor, mut found) = (Cursor::new(from(&offsets[later_block.saturating_sub(1)])), Vec::new());
    while cursor.advance() && cursor.word.as_slice() <= word {
        found.extend((cursor.word == word).then(|| cursor.phones.clone()));
    }
    found
}

/// Every word, once.
#[cfg(test)]
pub fn words() -> Vec<Vec<u8>> {
    let mut cursor = Cursor::new(BLOCKS);
    let mut words: Vec<_> = std::iter::from_fn(|| cursor.advance().then(|| cursor.word.clone())).collect();
    words.dedup();
    words
}

struct Cursor {
    rest: &'static [u8],
    word: Vec<u8>,
    phones: Vec<Phone>,
}

impl Cursor {
    fn new(block: &'static [u8]) -> Self {
        Self { rest: block, word: Vec::new(), phones: Vec::new() }
    }

    /// Decodes the next entry, if there is one.
    fn advance(&mut self) -> bool {
        if self.rest.is_empty() {
            return false;
        }
        let (shared_letters, letters, rest) = field(self.rest);
        let (shared_phones, phones, rest) = field(rest);
        self.word.splice(shared_letters.., letters.iter().copied());
        self.phones.splice(shared_phones.., phones.iter().map(|byte| Phone(byte & 0x7f)));
        self.rest = rest;
        true
    }
}

/// Splits bytes into a count, what follows it up to the next count, and the rest.
fn field(bytes: &[u8]) -> (usize, &[u8], &[u8]) {
    let end = bytes.iter().skip(1).position(|&byte| byte < 32).map_or(bytes.len(), |length| 1 + length);
    (bytes[0].into(), &bytes[1..end], &bytes[end..])
}
