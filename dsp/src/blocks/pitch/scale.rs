//! The logarithmic frequency scale that the network works on. A place is a position on it, in quarter tones.

const LOWEST_HZ: f32 = 48.0;
const PER_OCTAVE: f32 = 24.0;
/// The places of the spectrum, which end at 3.8 kHz.
pub(super) const BINS: usize = 152;
/// The places that can be a pitch: A1 (55 Hz) to G6 (1568 Hz), with room for vibrato at either end.
pub(super) const PITCHES: usize = 128;

pub(super) fn place_of(hz: f32) -> f32 {
    PER_OCTAVE * (hz / LOWEST_HZ).log2()
}

pub(super) fn hz_at(place: f32) -> f32 {
    LOWEST_HZ * (place / PER_OCTAVE).exp2()
}
