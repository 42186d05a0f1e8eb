//! English cardinals, years, ordinals and decades.

use super::{followed_by, nth};

const UNITS: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen \
                     fifteen sixteen seventeen eighteen nineteen";
const TENS: &str = "twenty thirty forty fifty sixty seventy eighty ninety";
const POWERS: [(u64, &str); 4] =
    [(1_000_000_000, "billion"), (1_000_000, "million"), (1000, "thousand"), (100, "hundred")];
#[rustfmt::skip]
const ORDINALS: [(&str, &str); 8] = [
    ("one", "first"), ("two", "second"), ("three", "third"), ("five", "fifth"), ("eight", "eighth"),
    ("nine", "ninth"), ("twelve", "twelfth"), ("y", "ieth"),
];

pub fn cardinal(number: u64) -> Option<String> {
    match number {
        0..20 => Some(nth(UNITS, number).to_owned()),
        20..100 => followed_by(nth(TENS, number / 10 - 2), " ", number % 10, cardinal),
        1_000_000_000_000.. => None,
        _ => {
            let (power, name) = POWERS.into_iter().find(|&(power, _)| number >= power)?;
            followed_by(&format!("{} {name}", cardinal(number / power)?), " ", number % power, cardinal)
        }
    }
}

/// Four digits in pairs, where they are likely to be a year: *nineteen oh five*.
pub fn year(digits: &str) -> Option<String> {
    let year =
        digits.parse().ok().filter(|year| digits.len() == 4 && matches!(year, 1100..2000 | 2010..2100))?;
    let century = cardinal(year / 100)?;
    match year % 100 {
        0 => Some(century + " hundred"),
        rest => followed_by(&century, if rest < 10 { " oh " } else { " " }, rest, cardinal),
    }
}

/// Applies the ending of `21st` or `80s`.
pub fn with_ending(words: String, ending: &str) -> String {
    let (changes, regular): (&[_], _) = match ending.to_ascii_lowercase().as_str() {
        "" => return words,
        "st" | "nd" | "rd" | "th" => (&ORDINALS, "th"),
        _ => (&[("y", "ies"), ("x", "xes")], "s"),
    };
    let changed = changes.iter().find_map(|(from, to)| Some(words.strip_suffix(from)?.to_owned() + to));
    changed.unwrap_or(words + regular)
}
