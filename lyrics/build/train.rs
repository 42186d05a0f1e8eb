//! Learns letter-to-sound rules as a decision tree, and writes it for `src/english/rules.rs`.
//!
//! Each letter of each aligned word is a sample (Black, Lenzo and Pagel, "Issues in building general letter
//! to sound rules", 1998). A node splits on the feature with the highest gain ratio, as in Quinlan's C4.5.

use std::collections::HashMap;

use crate::Entry;
use crate::alignment::align;
use crate::context::{FEATURES, SILENT, features};
use crate::phone::Phone;

/// Added to the split information, so that a feature which separates only a few samples does not win on the
/// ratio. Chosen by the error on the held-out words.
const SPLIT_PENALTY_NATS: f32 = 1.0;

struct Sample {
    features: [u8; FEATURES],
    /// An index into `Trainer::outputs`.
    class: u16,
}

struct Trainer {
    /// The phones that a letter can stand for: none, one or two.
    outputs: Vec<[u8; 2]>,
    /// Scratch counters, all zero between uses.
    counts: Vec<u32>,
    tree: Vec<u8>,
    /// The offset of each node written, so that equal subtrees are written once.
    written: HashMap<Vec<u8>, u32>,
}

/// The nodes, and then the offset of the root.
pub fn decision_tree(entries: &[Entry]) -> Vec<u8> {
    let (mut samples, mut outputs, mut classes) = (Vec::new(), Vec::new(), HashMap::new());
    for Entry { word, phones } in entries {
        // Abbreviations and irregular names would teach wrong rules.
        let (letters, true) = align(word, phones) else { continue };
        for at in 0..word.len() {
            let [start, end] = [at, at + 1].map(|at| letters.partition_point(|&letter| letter < at));
            let output = [0, 1].map(|n| phones[start..end].get(n).map_or(SILENT, |phone: &Phone| phone.0));
            let class = *classes.entry(output).or_insert_with(|| {
                outputs.push(output);
                outputs.len() as u16 - 1
            });
            samples.push(Sample { features: features(word, at, &phones[end..]), class });
        }
    }
    let counts = vec![0; 256 * outputs.len()];
    let mut trainer = Trainer { outputs, counts, tree: Vec::new(), written: HashMap::new() };
    let root = trainer.grow(&mut samples, None).unwrap_or(0);
    trainer.tree.extend(&root.to_le_bytes()[..3]);
    trainer.tree
}

impl Trainer {
    /// The offset of the subtree for these samples, or `None` if it only repeats its parent's answer.
    fn grow(&mut self, samples: &mut [Sample], parent_class: Option<u16>) -> Option<u32> {
        let (class, feature) = (self.commonest(samples, parent_class), self.best_feature(samples));
        let mut branches = Vec::new();
        if let Some(feature) = feature {
            samples.sort_unstable_by_key(|sample| sample.features[feature]);
            for group in samples.chunk_by_mut(|a, b| a.features[feature] == b.features[feature]) {
                if let Some(offset) = self.grow(group, Some(class)) {
                    let [low, middle, high, _] = offset.to_le_bytes();
                    branches.push([group[0].features[feature], low, middle, high]);
                }
            }
        }
        if branches.is_empty() && parent_class == Some(class) {
            return None;
        }
        let [first, second] = self.outputs[usize::from(class)];
        let head = [first, second, feature.unwrap_or(0) as u8, branches.len() as u8];
        let node = [&head, branches.as_flattened()].concat();
        Some(*self.written.entry(node).or_insert_with_key(|node| {
            self.tree.extend(node);
            (self.tree.len() - node.len()) as u32
        }))
    }

    /// A tie goes to the parent's class.
    fn commonest(&mut self, samples: &[Sample], parent_class: Option<u16>) -> u16 {
        let counts = self.tally(samples, |sample| sample.class.into());
        let best = counts
            .into_iter()
            .max_by_key(|&(class, count)| (count, Some(class as u16) == parent_class, class));
        best.map_or(0, |(class, _)| class as u16)
    }

    /// A tie goes to the earlier feature.
    fn best_feature(&mut self, samples: &[Sample]) -> Option<usize> {
        let (class_entropy, classes) =
            (self.entropy(samples, |sample| sample.class.into()), self.outputs.len());
        if class_entropy == 0.0 {
            return None;
        }
        let mut best = None;
        for feature in 0..FEATURES {
            let value = |sample: &Sample| usize::from(sample.features[feature]);
            let split = self.entropy(samples, value);
            let joint = self.entropy(samples, |sample| value(sample) * classes + usize::from(sample.class));
            let ratio = (class_entropy + split - joint) as f32 / (split as f32 + SPLIT_PENALTY_NATS);
            // The margin is far above any difference between two systems' logarithms.
            if split > 0.0 && best.is_none_or(|(_, highest)| ratio > highest + 1e-5) {
                best = Some((feature, ratio));
            }
        }
        best.map(|(feature, _)| feature)
    }

    fn entropy(&mut self, samples: &[Sample], key: impl Fn(&Sample) -> usize) -> f64 {
        let shares = self.tally(samples, key).into_iter().map(|(_, n)| f64::from(n) / samples.len() as f64);
        shares.map(|share| -share * share.ln()).sum()
    }

    /// Each key that occurs, with its count.
    fn tally(&mut self, samples: &[Sample], key: impl Fn(&Sample) -> usize) -> Vec<(usize, u32)> {
        let mut keys = Vec::new();
        for key in samples.iter().map(key) {
            keys.extend((self.counts[key] == 0).then_some((key, 0)));
            self.counts[key] += 1;
        }
        keys.iter_mut().for_each(|(key, count)| *count = std::mem::take(&mut self.counts[*key]));
        keys
    }
}
