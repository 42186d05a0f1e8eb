//! Words as the Choir takes them: syllables of phonemes, by line, in each language.

use super::Phoneme;

/// The language that the words are pronounced in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// General American English.
    #[default]
    English,
    /// Church Latin, in its Italianate pronunciation.
    Latin,
    /// Standard Italian.
    Italian,
    /// Latin American Spanish.
    Spanish,
}

const LANGUAGES: [Language; 4] = [Language::English, Language::Latin, Language::Italian, Language::Spanish];

/// What one note sings.
///
/// A long consonant, as in Italian *notte*, is both the end of one coda and the start of the next onset.
/// A syllable that is held over several notes (a melisma) has one of these for each note: the first has the
/// onset, the last has the coda, and all have the nucleus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Syllable {
    onset: Cluster,
    /// The sound that is held: a vowel, a diphthong, or a hummed `M`, `N` or `Ng`.
    pub nucleus: Phoneme,
    coda: Cluster,
    /// Whether it has a stress of its word.
    pub is_stressed: bool,
    /// Whether it is the last note of its word.
    pub ends_word: bool,
    /// Whether the next note holds the same nucleus, so that a diphthong does not close on this one.
    pub is_tied: bool,
}

impl Syllable {
    /// The most consonants in an onset, and in a coda. English *glimpsed* ends in four.
    pub const MAX_CONSONANTS: usize = 5;

    /// A stressed word of one syllable. Consonants past [`MAX_CONSONANTS`](Self::MAX_CONSONANTS) are left out.
    pub fn new(onset: &[Phoneme], nucleus: Phoneme, coda: &[Phoneme]) -> Self {
        let (onset, coda) = (Cluster::new(onset), Cluster::new(coda));
        Self { onset, nucleus, coda, is_stressed: true, ends_word: true, is_tied: false }
    }

    /// The consonants before the nucleus.
    pub fn onset(&self) -> &[Phoneme] {
        self.onset.as_slice()
    }

    /// The consonants after the nucleus.
    pub fn coda(&self) -> &[Phoneme] {
        self.coda.as_slice()
    }

    /// Splits it into two notes of a melisma.
    pub fn tied(self) -> [Self; 2] {
        let none = Cluster::new(&[]);
        [Self { coda: none, ends_word: false, is_tied: true, ..self }, Self { onset: none, ..self }]
    }
}

/// Consonants stored in place, so that a [`Syllable`] is `Copy` and a note can outlive its [`Lyrics`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Cluster {
    phonemes: [Phoneme; Syllable::MAX_CONSONANTS],
    len: u8,
}

impl Cluster {
    fn new(consonants: &[Phoneme]) -> Self {
        let phonemes = std::array::from_fn(|index| consonants.get(index).copied().unwrap_or(Phoneme::Hh));
        Self { phonemes, len: consonants.len().min(Syllable::MAX_CONSONANTS) as u8 }
    }

    fn as_slice(&self) -> &[Phoneme] {
        &self.phonemes[..usize::from(self.len)]
    }
}

/// One text as it is pronounced in every [`Language`], so that a change of language needs no new parse.
///
/// Making, cloning and dropping one allocate or free, and nothing else does. The default has no words.
///
/// ```
/// use descant_dsp::choir::Phoneme::{A, E, M, N};
/// use descant_dsp::choir::{Language, Lyrics, Syllable};
///
/// let amen = vec![Syllable::new(&[], A, &[]), Syllable::new(&[M], E, &[N])];
/// let lyrics = Lyrics::new(|_language| [amen.clone(), amen.clone()]);
/// assert_eq!(lyrics.syllables(Language::Latin).len(), 4);
/// assert_eq!(lyrics.line_start(Language::Latin, 2), 2);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lyrics {
    by_language: [Pronunciation; LANGUAGES.len()],
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Pronunciation {
    syllables: Vec<Syllable>,
    line_starts: Vec<usize>,
}

impl Lyrics {
    /// Takes the lines of each language from `lines_in`. Lines with no syllables are not counted.
    pub fn new<Lines>(mut lines_in: impl FnMut(Language) -> Lines) -> Self
    where
        Lines: IntoIterator<Item: IntoIterator<Item = Syllable>>,
    {
        let by_language = LANGUAGES.map(|language| {
            let mut all = Pronunciation::default();
            for line in lines_in(language) {
                let start = all.syllables.len();
                all.syllables.extend(line);
                all.line_starts.extend((all.syllables.len() > start).then_some(start));
            }
            all
        });
        Self { by_language }
    }

    /// What each note sings, in order.
    pub fn syllables(&self, language: Language) -> &[Syllable] {
        &self.by_language[language as usize].syllables
    }

    /// The index of the first syllable of a line, or 0 with no words. Lines count from 1, and start again
    /// after the last.
    pub fn line_start(&self, language: Language, line: u8) -> usize {
        let starts = &self.by_language[language as usize].line_starts;
        usize::from(line.saturating_sub(1)).checked_rem(starts.len()).map_or(0, |index| starts[index])
    }
}

#[cfg(test)]
mod tests {
    use super::Phoneme::{Ay, L, T};
    use super::*;

    #[test]
    fn empty_lines_are_not_counted_and_lines_start_again_after_the_last() {
        let light = Syllable::new(&[L], Ay, &[T]);
        let lyrics = Lyrics::new(|_| [vec![], vec![light; 3], vec![], vec![light]]);
        assert_eq!([1, 2, 3, 4].map(|line| lyrics.line_start(Language::Spanish, line)), [0, 3, 0, 3]);
        assert_eq!(Lyrics::default().line_start(Language::English, 5), 0);
    }

    #[test]
    fn a_melisma_has_its_onset_on_the_first_note_and_its_coda_on_the_last() {
        let [first, last] = Syllable::new(&[L], Ay, &[T]).tied();
        assert_eq!((first.onset(), first.coda(), first.is_tied), (&[L][..], &[][..], true));
        assert_eq!((last.onset(), last.coda(), last.is_tied), (&[][..], &[T][..], false));
    }
}
