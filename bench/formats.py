"""Compares what `descant` reads with what FFmpeg reads, for each codec at each rate and channel count.

FFmpeg encodes a chirp for each channel. A row fails if the two decoders differ, if the length is not the
source's, or if a pipe gives other samples than the file. Run it as `python bench/formats.py [CODEC...]`.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

DESCANT = os.environ.get("DESCANT", "target/release/descant")
LAYOUTS = {1: "mono", 2: "stereo", 6: "5.1", 8: "7.1"}
MPEG_RATES = [8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000]
LOSSLESS_RATES = [8000, 44100, 48000, 96000, 192000, 384000]
# Each encoder's containers, rates and channel counts. Containers after the first are tried at 48 kHz.
CODECS = {
    "aac": ("m4a mov mkv aac", [7350, *MPEG_RATES, 64000, 88200, 96000], [1, 2, 6, 8]),
    "alac": ("m4a caf mkv", LOSSLESS_RATES, [1, 2, 6, 8]),
    "flac": ("flac oga mkv", LOSSLESS_RATES, [1, 2, 6, 8]),
    "libmp3lame": ("mp3 mp4 mkv", MPEG_RATES, [1, 2]),
    "libopus": ("opus mp4 webm", [8000, 12000, 16000, 24000, 48000], [1, 2, 6, 8]),
    "libvorbis": ("ogg webm", [*MPEG_RATES, 96000, 192000], [1, 2, 6, 8]),
    "mp2": ("mp2", MPEG_RATES[3:], [1, 2]),
    "adpcm_ms": ("wav", [8000, 48000], [1, 2]),
    "adpcm_ima_wav": ("wav", [8000, 48000], [1, 2]),
}
# FFmpeg 5.1 does not record the encoder's delay or padding in these, so its own length is the right one.
UNTRIMMED = {"aac.mkv", "aac.aac", "libmp3lame.mkv", "libvorbis.webm", "mp2.mp2", "adpcm_ms.wav", "adpcm_ima_wav.wav"}
LIMIT_DB = -100.0

Samples = NDArray[np.float32]


def run(command: list[str], stdin: bytes = b"") -> bytes:
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, check=True).stdout


def chirps(channels: int, rate: int) -> Samples:
    time = np.arange(rate * 3 // 10)[:, None] / rate
    hz = np.array([300, 470, 640, 60, 980, 1150, 1320, 1490][:channels])
    return np.asarray(0.25 * np.sin(2 * np.pi * hz * (time + time**2)) * (time > 0.05), dtype="<f4")


def descant(path: str, stdin: bytes = b"") -> Samples:
    wave = run([DESCANT, "shift", path, "-", "--mix", "0", "--no-tail", "--bits", "32"], stdin)
    return np.frombuffer(wave[wave.index(b"data") + 8 :], "<f4")


def compare(folder: Path, codec: str, container: str, rate: int, channels: int) -> tuple[float, int, bool]:
    """The difference from FFmpeg in dB, the frames too many, and whether a pipe gives the same."""
    source, path = chirps(channels, rate), folder / f"test.{container}"
    layout = "7.1(wide)" if (codec, channels) == ("alac", 8) else LAYOUTS[channels]
    ffmpeg = ["ffmpeg", "-v", "error", "-y"]
    raw = ["-f", "f32le", "-ar", str(rate), "-channel_layout", layout, "-i", "-"]
    # FFmpeg's default bit rate for MP2 is one that the standard forbids in mono.
    encoder = ["-c:a", codec, *(["-b:a", "128k"] if codec == "mp2" else [])]
    run([*ffmpeg, *raw, *encoder, str(path)], source.tobytes())
    decoder = ["-c:a", "libopus", "-request_sample_fmt", "flt"] if codec == "libopus" else []
    decoder += ["-c:a", "mp2float"] if codec == "mp2" else []
    theirs = np.frombuffer(run([*ffmpeg, *decoder, "-i", str(path), "-f", "f32le", "-"]), "<f4")
    ours = descant(str(path))
    common = min(len(ours), len(theirs))
    error = np.sum((ours[:common] - theirs[:common]) ** 2.0) / np.sum(theirs[:common] ** 2.0)
    length = source.size * (48000 if codec == "libopus" else rate) // rate
    extra = len(ours) - (len(theirs) if f"{codec}.{container}" in UNTRIMMED else length)
    is_same = np.array_equal(ours, descant("-", path.read_bytes()))
    return float(10 * np.log10(error + 1e-20)), extra // channels, is_same


def cases(codecs: list[str]) -> Iterator[tuple[str, str, int, int]]:
    for codec in codecs:
        containers, rates, counts = CODECS[codec]
        first, *others = containers.split()
        yield from product([codec], [first], rates, counts)
        yield from product([codec], others, [48000], counts)


def main() -> int:
    has_failed = False
    with tempfile.TemporaryDirectory() as folder:
        for case in cases(sys.argv[1:] or list(CODECS)):
            error_db, extra, is_same = compare(Path(folder), *case)
            fails = not (error_db < LIMIT_DB and extra == 0 and is_same)
            has_failed |= fails
            print(*case, f"{error_db:.0f} dB, {extra:+} frames", "FAILS" if fails else "", flush=True)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
