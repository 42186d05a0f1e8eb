"""Consonants in one voice's singing, found by their acoustics alone, with their lengths and levels."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import parselmouth
from scipy import ndimage, signal
from yardstick.signals import RATE, Audio

KINDS = FRICATIVE, VOICELESS, VOICED = "Fricatives", "Voiceless dips", "Voiced dips"
FRAME_RATE = 200
WINDOW_SECONDS = 0.025  # three periods of a low voice, so that the level does not ripple
FRICATION_HZ = 3500
SHORTEST_SECONDS, LONGEST_SECONDS = 0.03, 0.25  # a longer gap is a rest or a breath
SHALLOWEST_DIP_DB = 4  # more than vibrato moves the level
EDGE_DB = 10  # a dip is timed halfway down, but no further than this, so that the noise floor does not count
VOWEL_REACH_FRAMES = 30
QUIETEST_VOWEL_DB = -20  # under the loudest


@dataclass(frozen=True)
class Consonant:
    kind: str
    seconds: float
    level_db: float  # of a fricative's peak or a dip's bottom, against the vowel after it


def consonants(x: Audio) -> Iterator[Consonant]:
    """A fricative has most of its power above 3.5 kHz. Any other consonant is a dip in the level between vowels."""
    size, hop = int(WINDOW_SECONDS * RATE), RATE // FRAME_RATE
    hz, times, power = signal.spectrogram(x, RATE, "hann", size, size - hop)
    bands = (hz > 70) & (hz < FRICATION_HZ), hz >= FRICATION_HZ
    low, high = (10 * np.log10(power[band].sum(axis=0) + 1e-14) for band in bands)
    pitch = parselmouth.Sound(x, RATE).to_pitch_ac(1 / FRAME_RATE, 80, pitch_ceiling=1100)
    is_voiced = np.interp(times, pitch.xs(), pitch.selected_array["frequency"] > 0) > 0.5
    quietest_vowel_db = low.max() + QUIETEST_VOWEL_DB

    def vowel_db(start: int) -> float:
        return float(low[start : start + VOWEL_REACH_FRAMES].max(initial=-np.inf))

    def is_counted(frames: float, end: int) -> bool:
        return SHORTEST_SECONDS <= frames / FRAME_RATE <= LONGEST_SECONDS and vowel_db(end) > quietest_vowel_db

    is_taken = np.zeros(len(times), bool)
    for (span,) in ndimage.find_objects(ndimage.label(high > low)[0]):
        if is_counted(span.stop - span.start, span.stop):
            is_taken[span] = True
            yield Consonant(FRICATIVE, (span.stop - span.start) / FRAME_RATE, high[span].max() - vowel_db(span.stop))

    reach = int(2 * LONGEST_SECONDS * FRAME_RATE) | 1
    bottoms, dips = signal.find_peaks(-low, prominence=SHALLOWEST_DIP_DB, wlen=reach)
    rises = np.maximum(dips["prominences"] / 2, dips["prominences"] - EDGE_DB)
    _, _, starts, ends = signal.peak_widths(-low, bottoms, 1, (rises, dips["left_bases"], dips["right_bases"]))
    for bottom, start, end in zip(bottoms, starts, ends):
        span = slice(int(start), int(end) + 1)
        follows_vowel = vowel_db(max(span.start - VOWEL_REACH_FRAMES, 0)) > quietest_vowel_db
        if follows_vowel and is_counted(end - start, span.stop) and not is_taken[span].any():
            is_taken[span] = True
            kind = VOICED if is_voiced[span].all() else VOICELESS
            yield Consonant(kind, (end - start) / FRAME_RATE, low[bottom] - vowel_db(span.stop))
