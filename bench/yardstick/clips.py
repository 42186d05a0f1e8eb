"""Clips whose chords or key are known, and the names of chords and keys."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import soundfile
from scipy import fft, signal

from . import data
from . import signals as s
from .command import save
from .signals import RATE, Audio

NAMES = "C C# D D# E F F# G G# A A# B".split()
NONE = -1  # neither a major nor a minor triad, or no key yet

Note = tuple[float, float, int]  # start, end, MIDI key


@dataclass(frozen=True)
class Clip:
    path: Path
    key: str
    chords: tuple[tuple[float, float, str], ...] = ()  # start, end, chord in Harte's syntax


def parse(name: str) -> tuple[int, str]:
    """A chord's or key's root, and the rest of its name."""
    found = re.match(r"([A-G])([#b]?)[: ]?([^/]*)", name)
    return ((NAMES.index(found[1]) + {"#": 1, "b": -1, "": 0}[found[2]]) % 12, found[3]) if found else (NONE, "")


def triad(chord: str) -> int:
    """0 to 11 for the major triads, 12 to 23 for the minor ones. Sixths and sevenths are left out."""
    root, kind = parse(chord)
    return NONE if root == NONE or re.search("dim|aug|sus|5", kind) else root + 12 * bool(re.match("m(?!aj)", kind))


def signature(key: str) -> int:
    root, mode = parse(key)
    return NONE if root == NONE else (root + 3 * mode.lower().startswith("min")) % 12


@cache
def guitars() -> list[Clip]:
    def clip(name: str, key: str) -> Clip:
        chords = tuple((float(start), float(end), chord) for start, end, chord in data.rows(f"chords/{name}.csv"))
        return Clip(data.file(f"chords/{name}.flac"), key, chords)

    return [clip(name, key) for name, key in data.rows("chords/keys.csv")]


@cache
def bands() -> list[Clip]:
    """The guitars at 48 kHz, 35 cents flat, under a drum loop as loud as they are."""
    slower, clips = 50 / 49, []
    drums, drums_rate = soundfile.read(data.audio_files("drums-loop")[0], always_2d=True)
    drums = signal.resample_poly(drums.mean(axis=1), RATE, drums_rate)
    for clip in guitars():
        x, rate = soundfile.read(clip.path)
        x = signal.resample_poly(x, 50 * RATE, 49 * rate)
        x += np.resize(drums, len(x)) * x.std() / drums.std()
        chords = tuple((a * slower, b * slower, chord) for a, b, chord in clip.chords)
        clips.append(Clip(save(f"band-{clip.path.stem}", 0.5 * x / np.abs(x).max()), clip.key, chords))
    return clips


def sing(notes: Sequence[Note], seed: int) -> tuple[Audio, Audio]:
    """An amateur, 25 cents RMS off each note, with vibrato and scoops: the sound, and its pitch as a MIDI key."""
    rng, t = np.random.default_rng(seed), s.clock(notes[-1][1])
    starts, ends, keys = np.array(notes).T
    at = np.maximum(np.searchsorted(starts, t, "right") - 1, 0)
    age = np.maximum(t - starts[at], 0)
    pitch = (keys + rng.normal(0, 0.25, len(keys)))[at] - rng.uniform(0, 1.5, len(keys))[at] * np.exp(-age / 0.04)
    pitch += 0.4 * np.minimum(age / 0.3, 1) * np.sin(2 * np.pi * rng.uniform(5, 6.5) * t)
    hz = 440 * 2 ** ((pitch - 69) / 12)
    half = np.pi * (np.cumsum(hz / RATE) % 1) + 1e-9
    pulses = np.sin((2 * int(11_000 / hz.max()) + 1) * half) / np.sin(half) - 1  # harmonics of equal height
    size = fft.next_fast_len(len(t), real=True)
    x = fft.irfft(fft.rfft(pulses, size) * s.vowel_response("ai"[seed % 2], fft.rfftfreq(size, 1 / RATE)), size)
    x = x[: len(t)] * np.clip(np.minimum(age, ends[at] - 0.02 - t) / 0.02, 0, 1)
    return 0.4 * x / np.abs(x).max(), pitch


@cache
def hymns() -> list[Clip]:
    """Each tune is moved to a random key."""
    clips = []
    for seed, (name, key) in enumerate(row for row in data.rows("keys/keys.csv") if row[0] != "sung"):
        up, (root, mode) = int(np.random.default_rng(seed).integers(-14, -2)), parse(key)
        notes = [(float(a), float(b), int(note) + up) for a, b, note in data.rows(f"keys/{name}.csv")]
        clips.append(Clip(save(name, sing(notes, seed)[0]), f"{NAMES[(root + up) % 12]} {mode}"))
    return clips


def singer() -> list[Clip]:
    return [Clip(data.file("keys/sung.flac"), dict(data.rows("keys/keys.csv"))["sung"])]
