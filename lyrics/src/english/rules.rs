//! Letter-to-sound rules for words that are not in the dictionary: the decision tree of `build/train.rs`.
//!
//! A node is two phones (its answer), the index of a feature, and a count of branches. Each branch is a value
//! of that feature and a 24-bit offset. With no branch for a value, the answer stands. The root's offset is last.

use super::context::{FEATURES, SILENT, features};
use super::phone::Phone;

static TREE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/tree.bin"));

pub fn sound_out(word: &[u8]) -> Vec<Phone> {
    let mut phones = Vec::new();
    for at in (0..word.len()).rev() {
        let answer = decide(&features(word, at, &phones));
        phones.splice(..0, answer.into_iter().filter(|&phone| phone != SILENT).map(Phone));
    }
    phones
}

fn decide(features: &[u8; FEATURES]) -> [u8; 2] {
    let mut offset = &TREE[TREE.len() - 3..];
    loop {
        let (node, _) = TREE[u32::from_le_bytes([offset[0], offset[1], offset[2], 0]) as usize..].as_chunks();
        let [first, second, feature, branches] = node[0];
        let mut branches = node[1..=branches.into()].iter();
        match branches.find(|branch| branch[0] == features[usize::from(feature)]) {
            Some(branch) => offset = &branch[1..],
            None => return [first, second],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::context::is_held_out;
    use super::super::dictionary::{look_up, words};
    use super::*;

    /// Levenshtein's distance, with stress ignored.
    fn distance(one: &[Phone], other: &[Phone]) -> usize {
        let mut row: Vec<usize> = (0..=other.len()).collect();
        for a in one {
            let mut diagonal = row[0];
            row[0] += 1;
            for (at, b) in other.iter().enumerate() {
                let replaced = diagonal + usize::from(a.index() != b.index());
                diagonal = row[at + 1];
                row[at + 1] = replaced.min(diagonal + 1).min(row[at] + 1);
            }
        }
        row[other.len()]
    }

    #[test]
    fn the_rules_pronounce_words_that_they_were_not_trained_on() {
        let syllables = |phones: &[Phone]| phones.iter().filter(|phone| phone.is_vowel()).count();
        let held_out: Vec<_> = words().into_iter().filter(|word| is_held_out(word)).collect();
        let (mut phones, mut errors, mut right_words, mut right_counts) = (0, 0, 0, 0);
        for word in &held_out {
            let (guess, listed) = (sound_out(word), look_up(word));
            let nearest = listed.iter().min_by_key(|listed| distance(listed, &guess)).unwrap();
            phones += nearest.len();
            errors += distance(nearest, &guess);
            right_words += usize::from(distance(nearest, &guess) == 0);
            right_counts += usize::from(listed.iter().any(|listed| syllables(listed) == syllables(&guess)));
        }
        let [words, counts] = [right_words, right_counts].map(|n| 100.0 * n as f32 / held_out.len() as f32);
        let error = 100.0 * errors as f32 / phones as f32;
        println!(
            "{} words: {words:.1} % right, {counts:.1} % in syllables; {error:.1} % phoneme error",
            held_out.len()
        );
        assert!(held_out.len() > 6000 && words > 63.0 && counts > 93.0 && error < 9.5);
    }
}
