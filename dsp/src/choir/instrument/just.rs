//! Just intonation for whatever chord is held.
//!
//! Every note is put at a five-limit ratio from a root, and the root is the one that leaves the chord's
//! consonances purest. The offsets then have their mean taken out. They depend on the present chord alone,
//! so no progression can make the pitch drift.

/// The ratio of each interval, by its semitones.
const RATIOS: [(u8, u8); 12] =
    [(1, 1), (16, 15), (9, 8), (6, 5), (5, 4), (4, 3), (45, 32), (3, 2), (8, 5), (5, 3), (9, 5), (15, 8)];

/// How much it matters that each interval is pure: most for fifths and fourths, not at all for dissonances.
const CONSONANCE: [f32; 12] = [0.0, 0.0, 0.0, 1.0, 1.5, 2.0, 0.0, 2.0, 1.5, 1.0, 0.0, 0.0];

/// For each pitch class from C, the semitones from equal temperament in a chord of these keys.
pub(super) fn offsets(keys: impl Iterator<Item = u8>) -> [f32; 12] {
    let mut is_held = [false; 12];
    keys.for_each(|key| is_held[usize::from(key % 12)] = true);
    let held = || (0..12).filter(|&class| is_held[class]);

    let pure: [f32; 12] = std::array::from_fn(|semitones| {
        let (above, below) = RATIOS[semitones];
        12.0 * (f32::from(above) / f32::from(below)).log2() - semitones as f32
    });
    let from_root =
        |root: usize| -> [f32; 12] { std::array::from_fn(|class| pure[(class + 12 - root) % 12]) };
    let impurity = |offsets: &[f32; 12]| {
        let pairs =
            held().flat_map(|high| held().take_while(move |&low| low < high).map(move |low| (low, high)));
        let commas = pairs.map(|(low, high)| {
            CONSONANCE[high - low] * (offsets[high] - offsets[low] - pure[high - low]).abs()
        });
        // In whole cents, so that rounding does not choose between roots that are as good as each other.
        (100.0 * commas.sum::<f32>()).round() as u32
    };
    let Some(best) = held().map(from_root).min_by_key(impurity) else { return [0.0; 12] };
    let mean = held().map(|class| best[class]).sum::<f32>() / held().count() as f32;
    best.map(|offset| offset - mean)
}
