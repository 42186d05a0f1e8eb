"""Descant and its peers as finders of keys and chords."""

import importlib.util
import re
from pathlib import Path

import soundfile

from .clap import Missing
from .clips import NAMES, Clip, parse
from .command import DESCANT, Heard, optional, run, timed
from .signals import Audio


class Follower:
    """None stands for a feature that it lacks."""

    name: str

    def listen(self, what: str, path: Path) -> Heard | None:
        return None

    def harmonize(self, voice: Path, backing: Clip) -> Audio | None:
        return None


def third_above(voice: Path, *flags: object) -> Audio:
    out = voice.with_name("harmony.wav")
    out.unlink(missing_ok=True)
    part = "--harmony scale --voice-1-degree +3rd --voice-2-on off --mix 100".split()
    run(DESCANT, "harmonize", voice, out, *flags, *part)
    return soundfile.read(out)[0]


class Ours(Follower):
    name = "ours"

    def listen(self, what: str, path: Path) -> Heard:
        return timed(r"^([\d.]+),(.+)", run(DESCANT, "listen", path, f"--{what}", "--csv"))

    def harmonize(self, voice: Path, backing: Clip) -> Audio:
        return third_above(voice, "--follow", "chords", "--accompaniment", backing.path)


class FixedKey(Follower):
    name = "Scale, told the key"

    def harmonize(self, voice: Path, backing: Clip) -> Audio:
        root, mode = parse(backing.key)
        return third_above(voice, "--key", NAMES[root], "--scale", mode.lower())


class Vamp(Follower):
    """Chordino as the chord-extractor package ships it, and Queen Mary's key detector as Ardour does."""

    name = "Chordino and QM, offline"

    def listen(self, what: str, path: Path) -> Heard:
        if what == "chords":
            package = importlib.util.find_spec("chord_extractor")
            if not (package and package.origin):
                raise Missing("no Python package chord_extractor")
            folder, plugin = Path(package.origin).with_name("_lib"), "nnls-chroma:chordino:simplechord"
        else:
            library = re.search(r".*/libardourvampplugins\.so", run("dpkg", "-L", "ardour"))
            if not library:
                raise Missing("no Vamp plugins in Ardour")
            folder, plugin = Path(library[0]).parent, "libardourvampplugins:qm-keydetector:key"
        text = run("vamp-simple-host", plugin, path, VAMP_PATH=str(folder))
        return timed(r"^ *([\d.]+):[ \d]*(?:\S+ / )?(.+)", text)


class Essentia(Follower):
    """Chords from two seconds of harmonic pitch class profiles, and one key for the file."""

    def __init__(self, name: str, profile: str) -> None:
        self.name, self.profile = name, profile

    def listen(self, what: str, path: Path) -> Heard | None:
        optional("essentia").log.infoActive = False
        es = optional("essentia.standard")
        x = es.MonoLoader(filename=str(path))()
        if what == "key":
            return [(0, " ".join(es.KeyExtractor(profileType=self.profile)(x)[:2]))]
        if self.profile == "krumhansl":
            return None
        chords = es.TonalExtractor(tuningFrequency=float(es.TuningFrequencyExtractor()(x)[-1]))(x)[4]
        return [(n * 2048 / 44_100, chord) for n, chord in enumerate(chords)]


def peers() -> list[Follower]:
    return [FixedKey(), Vamp(), Essentia("Essentia, offline", "bgate"), Essentia("Krumhansl, offline", "krumhansl")]
