"""The user's recordings and formant table, which some rows need and the project does not hold."""

import csv
import os
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from .signals import RATE, Audio

SUFFIXES = {".flac", ".wav", ".aif", ".aiff", ".ogg"}
SECONDS = 6


class Skipped(Exception):
    """A row needs a file that the user has not given."""


def folder() -> Path:
    if not (name := os.environ.get("YARDSTICK_DATA")):
        raise Skipped("YARDSTICK_DATA is not set")
    return Path(name)


def recordings(*kinds: str) -> list[Audio]:
    """The start of each recording whose name begins with one of `kinds`, in mono at one rate and level."""
    paths = sorted(p for kind in kinds for p in (folder() / "audio").glob(f"{kind}*") if p.suffix.lower() in SUFFIXES)
    found = []
    for path in paths:
        x, rate = soundfile.read(path, always_2d=True)
        x = signal.resample_poly(x[: SECONDS * rate].mean(axis=1), RATE, rate)
        if x.any():
            found.append(0.5 * x / np.abs(x).max())
    if not found:
        raise Skipped(f"no recording named {' or '.join(f'audio/{kind}*' for kind in kinds)}")
    return found


def formants(voice: str, vowel: str) -> list[tuple[float, float]]:
    """Each formant's frequency in Hz and level in dB."""
    path = folder() / "formants.csv"
    if not path.is_file():
        raise Skipped("no formants.csv")
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    return [(float(r["hz"]), float(r["level_db"])) for r in rows if (r["voice"], r["vowel"]) == (voice, vowel)]
