//! From the bytes that text editors save to plain text.

use super::Cause;
use super::error::Fault;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, and with any system's line ends.
pub(super) fn decode(bytes: &[u8]) -> Result<String, Fault> {
    // A preset starts with an ASCII character, so UTF-16 with no mark shows itself by a zero byte.
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => str::from_utf8(bytes)
            .map_err(|error| Fault::after(&bytes[..error.valid_up_to()], Cause::NotUnicode))?
            .to_owned(),
    };
    if let Some((before, _)) = text.split_once('\0') {
        return Err(Fault::after(before.as_bytes(), Cause::NotUnicode));
    }
    Ok(text.trim_start_matches(BYTE_ORDER_MARK).replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf16(bytes: &[u8], unit_of: fn([u8; 2]) -> u16) -> Result<String, Fault> {
    let (pairs, left_over) = bytes.as_chunks();
    let mut text = String::new();
    for letter in char::decode_utf16(pairs.iter().copied().map(unit_of)) {
        text.push(letter.map_err(|_| Fault::after(text.as_bytes(), Cause::NotUnicode))?);
    }
    if left_over.is_empty() { Ok(text) } else { Err(Fault::after(text.as_bytes(), Cause::NotUnicode)) }
}
