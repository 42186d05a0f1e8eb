"""Compares the Choir's defaults with recordings of people, and prints the tables of docs/choir-and-people.md.

The recordings are in YARDSTICK_DATA: solo singers as audio/voice*, and an ensemble as audio/choir*.
The Choir sings each note or chord that they hold, and both are measured in the same way.
"""

import argparse
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
from matplotlib.figure import Figure
from scipy import ndimage, signal
from yardstick import data
from yardstick import signals as s
from yardstick.clap import Instance, Missing, Settings, note
from yardstick.signals import RATE, Audio

SOLOIST = {"Singers": "1", "Room": "0"}
OCTAVES_HZ = 125 * 2.0 ** np.arange(7)
VOWEL_BANDS_HZ = 350 * 2 ** (np.arange(5) / 2)  # where the first two formants are
PITCH_RATE = 200  # points a second on a pitch curve
SHORTEST_NOTE_SECONDS = 0.6  # three cycles of a slow vibrato
SETTLING_SECONDS = 1  # the Choir is measured once its vibrato has faded in


@dataclass(frozen=True)
class Held:
    """A note or a chord, from the middle of which onset and release have been cut."""

    audio: Audio
    keys: Sequence[float]


def read(kind: str) -> dict[str, Audio]:
    found = {}
    for path in sorted((data.folder() / "audio").glob(f"{kind}*")):
        if path.suffix.lower() in data.SUFFIXES:
            x, rate = soundfile.read(path, always_2d=True)
            found[path.stem] = signal.resample_poly(x.mean(axis=1), RATE, rate)
    if not found:
        raise data.Skipped(f"no recording named audio/{kind}*")
    return found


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


def sung(keys: Sequence[float], frames: int, settings: Settings) -> Held:
    whole, start = [round(key) for key in keys], SETTLING_SECONDS * RATE
    events = [event for key in whole for event in note(key, 0, start + frames)]
    take = Instance("choir", settings, "instrument").render(np.zeros((2, start + frames)), events)
    return Held(take.audio.mean(axis=0)[start:].astype(float), whole)


def imitate(held: Held, settings: Settings) -> Held:
    """The same keys for as long, on the vowel whose spectrum under 2 kHz is nearest."""
    takes = [sung(held.keys, len(held.audio), settings | {"Vowel": vowel}) for vowel in "AEIOU"]
    wanted = band_levels([held], VOWEL_BANDS_HZ)
    return min(takes, key=lambda take: np.square(band_levels([take], VOWEL_BANDS_HZ) - wanted).sum())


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


def print_table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in (head, ["---"] * len(head), *rows):
        print("|", " | ".join(row), "|")
    print()


def solo_row(name: str, takes: Sequence[Held]) -> list[str]:
    rate, extent, clarity, width = np.median([(*vibrato(t), harmonicity(t), partial_width(t)) for t in takes], axis=0)
    return [name, str(len(takes)), f"{rate:.1f}", f"{extent:.0f}", f"{clarity:.1f}", f"{width:.0f}"]


def chord_row(name: str, take: Held) -> list[str]:
    return [name, f"{chord_harmonicity(take):.1f}", f"{partial_width(take):.0f}", f"{unevenness(take):.1f}"]


def plot(groups: Sequence[dict[str, list[Held]]], path: Path) -> None:
    """For each group: a spectrogram of its first and its last member, and the spectra of all."""
    figure = Figure((12, 3.2 * len(groups)), layout="constrained")
    thirds = 100 * 2 ** (np.arange(21) / 3)
    for group, (left, right, spectra) in zip(groups, figure.subplots(len(groups), 3)):
        names = list(group)
        longest = int(np.argmax([len(take.audio) for take in group[names[0]]]))
        for axes, name in ((left, names[0]), (right, names[-1])):
            hz, seconds, power = signal.spectrogram(group[name][longest].audio, RATE, "hann", 2400, 2160, 4096)
            level = 10 * np.log10(power[hz < 6000] / power.max() + 1e-12)
            axes.pcolormesh(seconds, hz[hz < 6000] / 1000, level, vmin=-80, vmax=0, cmap="magma")
            axes.set(title=name, xlabel="s", ylabel="kHz")
        for name, takes in group.items():
            spectra.semilogx(thirds, band_levels(takes, thirds, 1 / 3), label=name)
        spectra.set(xlabel="Hz", ylabel="third-octave level (dB)", ylim=(-70, 0))
        spectra.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=80)


def compare(seconds: Sequence[float], keys: Sequence[int], picture: Path | None) -> None:
    voices = {name: notes for name, x in read("voice").items() if (notes := list(held_notes(x)))}
    if not voices:
        raise data.Skipped(f"no singer holds a note for {SHORTEST_NOTE_SECONDS} s")
    notes = [held for notes in voices.values() for held in notes]
    solos = {"Solo singers": notes, "Choir, one singer": [imitate(held, SOLOIST) for held in notes]}

    ensemble = next(iter(read("choir").values()))
    chord = Held(ensemble[int(seconds[0] * RATE) : int(seconds[1] * RATE)], keys)
    if len(chord.audio) < SHORTEST_NOTE_SECONDS * RATE:
        raise data.Skipped(f"the chord must last {SHORTEST_NOTE_SECONDS} s, and lie within the recording")
    chords = {"Ensemble, held chord": chord, "Choir, one a part": imitate(chord, {"Singers": "1"})}
    chords["Choir, defaults"] = imitate(chord, {})
    passages = {
        "Ensemble, whole recording": [Held(ensemble, keys)],
        "Choir, defaults, five vowels": [sung(keys, 2 * RATE, {"Vowel": vowel}) for vowel in "AEIOU"],
    }

    print_table(
        ["", "Notes", "Vibrato, Hz", "Extent, ± cents", "Harmonicity, dB", "Partial width, cents"],
        (solo_row(name, takes) for name, takes in (voices | solos).items()),
    )
    print_table(
        ["", "Harmonicity, dB", "Partial width, cents", "Unevenness, dB"],
        (chord_row(name, take) for name, take in chords.items()),
    )
    groups = [solos, {name: [take] for name, take in chords.items()}]
    print_table(
        ["", *(f"{hz:.0f} Hz" for hz in OCTAVES_HZ)],
        (
            [name, *(f"{level:.0f}" for level in band_levels(takes))]
            for group in (*groups, passages)
            for name, takes in group.items()
        ),
    )
    if picture:
        plot(groups, picture)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--held", type=float, nargs=2, metavar=("FROM", "TO"), required=True,
                        help="the seconds between which the ensemble holds a chord")  # fmt: skip
    parser.add_argument("--keys", type=int, nargs="+", required=True, help="that chord's MIDI keys")
    parser.add_argument("--plot", type=Path, help="a PNG file to draw")
    arguments = parser.parse_args()
    try:
        compare(arguments.held, arguments.keys, arguments.plot)
    except (data.Skipped, Missing) as reason:
        sys.exit(f"people.py: {reason}")


if __name__ == "__main__":
    main()
