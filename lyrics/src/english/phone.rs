//! The dictionary's symbols. The build script shares this file.

/// ARPAbet as CMUdict uses it, vowels first.
pub const NAMES: [&str; 39] = [
    "aa", "ae", "ah", "ao", "aw", "ay", "eh", "er", "ey", "ih", "iy", "ow", "oy", "uh", "uw", "b", "ch", "d",
    "dh", "f", "g", "hh", "jh", "k", "l", "m", "n", "ng", "p", "r", "s", "sh", "t", "th", "v", "w", "y", "z",
    "zh",
];
const VOWELS: usize = 15;

/// Three times an index into [`NAMES`], plus the stress: 0 for none, 1 for primary and 2 for secondary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Phone(pub u8);

impl Phone {
    /// Reads symbols in lower case, such as `ih0 ng`.
    pub fn sequence(text: &str) -> Vec<Self> {
        let parse = |symbol: &str| {
            let (name, stress) = symbol.split_at(symbol.find(['0', '1', '2']).unwrap_or(symbol.len()));
            let index = NAMES.iter().position(|&known| known == name)?;
            Some(Self(3 * index as u8 + stress.parse().unwrap_or(0)))
        };
        text.split_whitespace().filter_map(parse).collect()
    }

    pub fn index(self) -> usize {
        usize::from(self.0 / 3)
    }

    pub fn name(self) -> &'static str {
        NAMES[self.index()]
    }

    pub fn stress(self) -> u8 {
        self.0 % 3
    }

    pub fn is_vowel(self) -> bool {
        self.index() < VOWELS
    }
}
