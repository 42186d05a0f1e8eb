//! A pitch-class set: the notes of a chord or a scale, in every octave.

/// One bit for each semitone above C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PitchClasses(u16);

impl PitchClasses {
    pub(super) const NONE: Self = Self(0);
    pub(super) const ALL: Self = Self(0xfff);

    /// The notes that lie these semitones above a root.
    pub(super) fn above(root: u8, semitones: &[u8]) -> Self {
        Self(semitones.iter().fold(0, |bits, step| bits | 1 << ((root % 12 + step) % 12)))
    }

    /// Bits above the twelfth are ignored.
    pub(super) fn from_bits(bits: u16) -> Self {
        Self(bits).common(Self::ALL)
    }

    /// Whether a MIDI key is of one of the classes.
    pub(super) fn contains(self, key: i32) -> bool {
        self.0 >> key.rem_euclid(12) & 1 == 1
    }

    pub(super) fn common(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(super) fn len(self) -> u32 {
        self.0.count_ones()
    }
}
