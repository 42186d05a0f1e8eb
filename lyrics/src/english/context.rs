//! What the letter-to-sound rules may ask about a letter. The build script shares this file.

use super::phone::Phone;

pub const FEATURES: usize = 16;
/// Stands for no phone, and for no letter.
pub const SILENT: u8 = u8::MAX;

/// The context of the letter `at`, nearest first. Words are sounded from the end, because English stress is
/// counted from there, so `later` has the phones of the letters after this one.
pub fn features(word: &[u8], at: usize, later: &[Phone]) -> [u8; FEATURES] {
    let letter = |offset| at.checked_add_signed(offset).and_then(|at| word.get(at)).map_or(SILENT, |&l| l);
    let is_vowel = |letter: &u8| b"aeiouy".contains(letter);
    let class = |offset| if letter(offset) == SILENT { 2 } else { u8::from(is_vowel(&letter(offset))) };
    let phone = |index| later.get(index).map_or(SILENT, |phone: &Phone| phone.0);
    let vowels = || later.iter().filter(|phone| phone.is_vowel());
    let has_primary = u8::from(vowels().any(|vowel| vowel.stress() == 1));
    let earlier_vowels = word[..at].split(|letter| !is_vowel(letter)).filter(|run| !run.is_empty()).count();
    [
        letter(0),
        letter(1),
        letter(-1),
        phone(0),
        class(1) + 3 * class(2) + 9 * class(3),
        class(-1) + 3 * class(-2),
        vowels().count().min(3) as u8 + 4 * has_primary,
        earlier_vowels.min(3) as u8,
        vowels().next().map_or(SILENT, |vowel| vowel.stress()),
        letter(2),
        letter(-2),
        vowels().next().map_or(SILENT, |vowel| vowel.0),
        letter(3),
        letter(-3),
        letter(4),
        letter(-4),
    ]
}

/// One word in twenty, by its FNV-1a hash, is kept out of training so that a test can measure the rules.
#[allow(dead_code, reason = "only the build script and the tests use it")]
pub fn is_held_out(word: &[u8]) -> bool {
    let step = |hash: u32, &letter: &u8| (hash ^ u32::from(letter)).wrapping_mul(0x0100_0193);
    word.iter().fold(0x811c_9dc5, step).is_multiple_of(20)
}
