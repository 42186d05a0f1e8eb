"""Running the `descant` command and the peers' programs, on files in a scratch folder."""

import importlib
import os
import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from types import ModuleType

import soundfile

from .clap import Missing
from .signals import RATE, Audio

DESCANT = os.environ.get("DESCANT", "target/release/descant")

Heard = list[tuple[float, str]]  # seconds, and what is reported from then on


def optional(name: str) -> ModuleType:
    """A peer's Python package that `run` does not install."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise Missing(f"no Python package {name}") from None


@cache
def scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()


def save(name: str, mono: Audio, rate: int = RATE) -> Path:
    soundfile.write(path := Path(scratch().name) / f"{name}.wav", mono, rate, "PCM_16")
    return path


def run(*words: object, **variables: str) -> str:
    try:
        done = subprocess.run(list(map(str, words)), capture_output=True, text=True, env=os.environ | variables)
    except FileNotFoundError:
        raise Missing(f"no {words[0]}") from None
    if done.returncode:
        raise Missing(done.stderr.strip().partition("\n")[0])
    return done.stdout


def timed(pattern: str, text: str) -> Heard:
    return [(float(time), name.strip()) for time, name in re.findall(pattern, text, re.M)]
