//! Letter-to-phoneme alignment by dynamic programming over a table of allowed pairs (Black, Lenzo and Pagel,
//! 1998). The build script shares this file.

use std::sync::LazyLock;

use super::phone::Phone;

/// The phones that an apostrophe, and each letter from `a` to `z`, regularly stands for.
#[rustfmt::skip]
const REGULAR: [&str; 27] = [
    "ah ih", "aa ae ah ao aw ay eh er ey ih", "b", "k s ch sh", "d t jh", "ah ay eh er ey ih iy uw ow y", "f v",
    "g jh zh f k", "hh", "ah ay er ih iy y", "jh y hh zh", "k", "l", "m", "n ng",
    "aa ah ao aw er ow oy uh uw w", "p f", "k", "r er", "s z sh zh", "t th dh sh ch d", "ah er ih uh uw w y",
    "v f", "w v f uw", "k g s z sh zh", "ah ay er ih iy y", "z s zh t",
];
/// A letter can stand for one of these as well as a regular phone, as in *cute* and *table*.
const INSERTED: &str = "ah ih w y";

// Only the order of these costs matters: they rank a letter's possible sounds from usual to unheard of.
const SILENT_COST: u32 = 1;
const OTHER_VOWEL_COST: u32 = 2;
const PAIR_COST: u32 = 4;
const IRREGULAR_COST: u32 = 1000;

/// The index of the letter that each phone comes from, and whether the spelling is regular.
pub fn align(word: &[u8], phones: &[Phone]) -> (Vec<usize>, bool) {
    if phones.len() > 2 * word.len() {
        return ((0..phones.len()).map(|index| index * word.len() / phones.len()).collect(), false);
    }
    // For each letter and phone, the least cost from there to the end, and how many phones that letter takes.
    let width = phones.len() + 1;
    let mut best = vec![(u32::MAX / 2, 0); (word.len() + 1) * width];
    best[word.len() * width + phones.len()].0 = 0;
    for (at, &letter) in word.iter().enumerate().rev() {
        for start in 0..width {
            // Of two letters that could equally make a sound, the first does.
            for taken in (0..=2.min(phones.len() - start)).rev() {
                let total =
                    cost(letter, &phones[start..][..taken]) + best[(at + 1) * width + start + taken].0;
                if total < best[at * width + start].0 {
                    best[at * width + start] = (total, taken);
                }
            }
        }
    }
    let mut letters = Vec::with_capacity(phones.len());
    for at in 0..word.len() {
        letters.resize(letters.len() + best[at * width + letters.len()].1, at);
    }
    (letters, best[0].0 < IRREGULAR_COST)
}

fn cost(letter: u8, phones: &[Phone]) -> u32 {
    static SETS: LazyLock<([u64; 27], u64)> = LazyLock::new(|| {
        let set = |names| Phone::sequence(names).iter().fold(0, |set, phone| set | 1 << phone.index());
        (REGULAR.map(set), set(INSERTED))
    });
    let (regular, inserted) = (SETS.0[usize::from(letter.saturating_sub(b'a' - 1))], SETS.1);
    let is_in = |set: u64, phone: Phone| set >> phone.index() & 1 == 1;
    let is_pair = |own: Phone, other: Phone| is_in(regular, own) && is_in(regular | inserted, other);
    match *phones {
        [] => SILENT_COST,
        [phone] if is_in(regular, phone) => 0,
        [phone] if phone.is_vowel() && b"aeiouy".contains(&letter) => OTHER_VOWEL_COST,
        [first, second] if is_pair(first, second) || is_pair(second, first) => PAIR_COST,
        _ => IRREGULAR_COST * phones.len() as u32,
    }
}
