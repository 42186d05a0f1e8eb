"""Finding held notes in a recording, and measuring them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import parselmouth
from scipy import ndimage, signal
from yardstick import signals as s
from yardstick.signals import RATE, Audio

OCTAVES_HZ = 125 * 2.0 ** np.arange(7)
PITCH_RATE = 200  # points a second on a pitch curve
SHORTEST_NOTE_SECONDS = 0.6  # three cycles of a slow vibrato


@dataclass(frozen=True)
class Held:
    """A note or a chord, from the middle of which onset and release have been cut."""

    audio: Audio
    keys: Sequence[float]


def pitch_keys(x: Audio) -> Audio:
    """Praat's pitch as fractional MIDI keys, with NaN where there is none."""
    hz = parselmouth.Sound(x, RATE).to_pitch_ac(1 / PITCH_RATE, 80, pitch_ceiling=1100).selected_array["frequency"]
    return 69 + 12 * np.log2(np.where(hz > 0, hz, np.nan) / 440)


def held_notes(x: Audio) -> Iterator[Held]:
    """Stretches in which the pitch, averaged over a cycle of vibrato, moves under four semitones a second."""
    keys = pitch_keys(x)
    smooth = ndimage.gaussian_filter1d(np.nan_to_num(keys), 0.08 * PITCH_RATE, truncate=2.5)
    labels, _ = ndimage.label((np.abs(np.gradient(smooth)) * PITCH_RATE < 4) & np.isfinite(keys))
    for (span,) in ndimage.find_objects(labels):
        if span.stop - span.start >= SHORTEST_NOTE_SECONDS * PITCH_RATE:
            yield Held(x[span.start * RATE // PITCH_RATE : span.stop * RATE // PITCH_RATE], [float(keys[span].mean())])


def band_levels(takes: Iterable[Held], centres_hz: Audio = OCTAVES_HZ, octaves: float = 1) -> Audio:
    """The long-term spectrum in dB under the whole. Every take counts equally."""
    shares = []
    for take in takes:
        hz, power = signal.welch(take.audio, RATE, nperseg=4096)
        bands = [np.abs(np.log2((hz + 1e-9) / centre)) <= octaves / 2 for centre in centres_hz]
        shares.append([power[band].sum() / power.sum() for band in bands])
    return 10 * np.log10(np.mean(shares, axis=0) + 1e-12)


def vibrato(take: Held) -> tuple[float, float]:
    """The rate in Hz and the peak extent in cents of the sine from 4 to 8 Hz that best fits the pitch."""
    keys = pitch_keys(take.audio)
    seconds = np.flatnonzero(np.isfinite(keys)) / PITCH_RATE
    cents = 100 * signal.detrend(keys[np.isfinite(keys)])
    rates = np.arange(4, 8, 0.02)
    extents = 2 * np.abs(np.exp(-2j * np.pi * np.outer(rates, seconds)) @ cents) / len(cents)
    return float(rates[extents.argmax()]), float(extents.max())


def harmonicity(take: Held) -> float:
    """Praat's harmonics-to-noise ratio of one voice, in dB."""
    values = parselmouth.Sound(take.audio, RATE).to_harmonicity_cc(minimum_pitch=80, periods_per_window=2).values
    return float(np.median(values[values > -200]))


def chord_harmonicity(take: Held) -> float:
    """Under 1.5 kHz, the power within 50 cents of a note's harmonic over the rest, in dB."""
    hz, power = signal.periodogram(take.audio, RATE, "hann")
    lines = np.concatenate([s.key_hz(key) * np.arange(1, 20) for key in take.keys])
    is_near = (np.abs(np.log2((hz[:, None] + 1e-9) / lines)) < 50 / 1200).any(axis=1)
    counted = (hz > 0.8 * lines.min()) & (hz < 1500)
    return s.db(power[counted & is_near].sum() / power[counted & ~is_near].sum())


def partial_width(take: Held) -> float:
    """The band that holds the middle 80 % of a partial's power, in cents: the median of each note's first three."""
    hz, power = signal.periodogram(take.audio, RATE, "hann", nfft=8 * len(take.audio))
    reach, widths = (250 if len(take.keys) == 1 else 100), []
    for line in (s.key_hz(key) * harmonic for key in take.keys for harmonic in (1, 2, 3)):
        cents = 1200 * np.log2((hz + 1e-9) / line)
        around = np.abs(cents) < reach
        low, high = np.interp([0.1, 0.9], np.cumsum(power[around]) / power[around].sum(), cents[around])
        widths.append(high - low)
    return float(np.median(widths))


def unevenness(take: Held) -> float:
    """The deviation of the level over 100 ms from its trend, in dB."""
    frames = take.audio[: len(take.audio) // (RATE // 10) * (RATE // 10)].reshape(-1, RATE // 10)
    return float(signal.detrend(10 * np.log10(np.mean(frames**2, axis=1))).std())
