//! Writes the dictionary in the format that `src/english/dictionary.rs` describes and reads.

use crate::Entry;

/// Larger blocks pack better and are slower to search. At 16 the offsets are 3 % of the whole.
const BLOCK_ENTRIES: usize = 16;

/// The blocks, and the offset of each. The entries must be sorted.
pub fn front_coded(entries: &[Entry]) -> (Vec<u8>, Vec<u8>) {
    let (mut blocks, mut offsets) = (Vec::new(), Vec::new());
    for block in entries.chunks(BLOCK_ENTRIES) {
        offsets.extend((blocks.len() as u32).to_le_bytes());
        let mut previous = &Entry { word: b"", phones: Vec::new() };
        for entry in block {
            let (letters, phones) =
                (shared(previous.word, entry.word), shared(&previous.phones, &entry.phones));
            blocks.push(letters as u8);
            blocks.extend(&entry.word[letters..]);
            blocks.push(phones as u8);
            blocks.extend(entry.phones[phones..].iter().map(|phone| 0x80 | phone.0));
            previous = entry;
        }
    }
    (blocks, offsets)
}

/// The length of the common prefix, kept under 32 so that it cannot be taken for a letter or a phone.
fn shared<T: PartialEq>(one: &[T], other: &[T]) -> usize {
    one.iter().zip(other).take(31).take_while(|(a, b)| a == b).count()
}
