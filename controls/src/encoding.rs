//! From the bytes that text editors save to plain text.

/// What Windows-1252 has from 0x80 to 0x9f, with a NUL where it has nothing. The rest is as in Unicode.
const WINDOWS_1252: [char; 32] = [
    '€', '\0', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\0', 'Ž', '\0', '\0', '‘', '’', '“',
    '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\0', 'ž', 'Ÿ',
];
/// What the accented letters of the DOS, Macintosh and Central European code pages become in Windows-1252.
const NEVER_AFTER_A_LETTER: &str = "‚ƒ†‡ˆ‰˜¢£¤¥¦§¨¬¯±¶¸¼½¾";
const NEVER_BETWEEN_LETTERS: &str = "¡¿³¹•™›‹„";

/// The text of a file that a person typed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// With no byte-order mark, and with `\n` at the end of each line.
    pub text: String,
    /// Whether it was taken for Windows-1252, because it is not Unicode.
    pub is_windows_1252: bool,
}

/// A file is in another code page, is damaged, or is not text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {}", crate::preset::Cause::NotUnicode)]
#[non_exhaustive]
pub struct DecodeError {
    /// The first line at fault, counted from 1.
    pub line: usize,
}

/// Reads UTF-8 and UTF-16 with or without a byte-order mark, UTF-32 with one, and Windows-1252, with any
/// system's line ends. No file names its code page, so one that makes no sense as Windows-1252 is refused.
pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    // Spaces, line ends and Latin letters have a zero byte in UTF-16, so it shows itself without a mark.
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let is_utf16 = |high_byte| zeros(high_byte) > zeros(1 - high_byte) + bytes.len() / 32;
    // Whatever cannot be decoded becomes a NUL, which no text file has.
    let (text, is_windows_1252) = match bytes {
        [0xff, 0xfe, 0, 0, ..] => (utf32(bytes, u32::from_le_bytes), false),
        [0, 0, 0xfe, 0xff, ..] => (utf32(bytes, u32::from_be_bytes), false),
        [0xff, 0xfe, ..] => (utf16(bytes, u16::from_le_bytes), false),
        [0xfe, 0xff, ..] => (utf16(bytes, u16::from_be_bytes), false),
        _ if is_utf16(1) => (utf16(bytes, u16::from_le_bytes), false),
        _ if is_utf16(0) => (utf16(bytes, u16::from_be_bytes), false),
        _ if bytes.starts_with("\u{feff}".as_bytes()) || str::from_utf8(bytes).is_ok() => {
            (utf8(bytes), false)
        }
        _ => (windows_1252(bytes), true),
    };
    // DOS ends a file with Ctrl-Z, and a second conversion to DOS line ends doubles the carriage return.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    match text.split('\n').position(|line| line.contains('\0')) {
        Some(index) => Err(DecodeError { line: index + 1 }),
        None => Ok(Decoded { text, is_windows_1252 }),
    }
}

fn utf8(bytes: &[u8]) -> String {
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid(), end_of(chunk.invalid())]).collect()
}

fn utf16(bytes: &[u8], unit_of: fn([u8; 2]) -> u16) -> String {
    let (units, left_over) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit_of));
    characters.map(Result::unwrap_or_default).chain(end_of(left_over).chars()).collect()
}

fn utf32(bytes: &[u8], unit_of: fn([u8; 4]) -> u32) -> String {
    let (units, left_over) = bytes.as_chunks();
    let characters = units.iter().map(|&unit| char::from_u32(unit_of(unit)));
    characters.map(Option::unwrap_or_default).chain(end_of(left_over).chars()).collect()
}

fn end_of(undecoded: &[u8]) -> &'static str {
    if undecoded.is_empty() { "" } else { "\0" }
}

fn windows_1252(bytes: &[u8]) -> String {
    let at = |index: usize| match bytes.get(index) {
        Some(&byte @ 0x80..0xa0) => WINDOWS_1252[usize::from(byte - 0x80)],
        byte => byte.map_or(' ', |&byte| char::from(byte)),
    };
    let checked =
        |n: usize| if is_implausible(at(n.wrapping_sub(1)), at(n), at(n + 1)) { '\0' } else { at(n) };
    (0..bytes.len()).map(checked).collect()
}

/// Whether a character in this place shows that the file is in some other encoding.
fn is_implausible(before: char, character: char, after: char) -> bool {
    let is_accented = |letter: char| !letter.is_ascii() && letter.is_alphabetic();
    let is_another_script = [before, character, after].into_iter().all(is_accented) && before != character;
    let is_partly_utf8 = matches!((character, after), ('Ã' | 'Â', '\u{80}'..) | ('â', '€'));
    is_another_script
        || is_partly_utf8
        || (before.is_lowercase() && is_accented(character) && character.is_uppercase())
        || (before.is_alphabetic() && NEVER_AFTER_A_LETTER.contains(character))
        || (before.is_alphabetic() && after.is_alphabetic() && NEVER_BETWEEN_LETTERS.contains(character))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "“Señor’s café”\n¿Cœur – CANCIÓN, não…?\n";

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        let files: [Vec<u8>; 10] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            TEXT.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            TEXT.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            marked.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            TEXT.replace('\n', "\r").into(),
            (TEXT.replace('\n', "\r\r\n") + "\u{1a}").into(),
            b"\x93Se\xf1or\x92s caf\xe9\x94\r\n\xbfC\x9cur \x96 CANCI\xd3N, n\xe3o\x85?\r\n".into(),
        ];
        for (index, file) in files.iter().enumerate() {
            assert_eq!(
                decode(file),
                Ok(Decoded { text: TEXT.into(), is_windows_1252: index == 9 }),
                "{index}"
            );
        }
    }

    #[test]
    fn other_encodings_are_refused_with_their_line() {
        let cases: [(&str, &[u8]); 9] = [
            ("Windows-1251", b"a\r\n\xf1\xeb\xe0\xe2\xe0"),
            ("Windows-1250", b"a\nmi\xb3o\x9c\xe6"),
            ("Shift JIS", b"a\n\x82\xb3\x82\xad\x82\xe7\x81\x42"),
            ("Mac Roman", b"a\rcaf\x8e"),
            ("code page 850", b"a\nni\xa4o"),
            ("half UTF-8", b"caf\xe9\ncaf\xc3\xa9"),
            ("marked as UTF-8", b"\xef\xbb\xbfa\ncaf\xe9"),
            ("UTF-16, cut short", b"\xff\xfea\0\n\0b"),
            ("binary", b"a\n\x01\0\0\x02"),
        ];
        for (name, file) in cases {
            assert_eq!(decode(file), Err(DecodeError { line: 2 }), "{name}");
        }
    }
}
