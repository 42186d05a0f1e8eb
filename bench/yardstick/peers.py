"""What a user would pick instead, driven block by block as a plugin would drive it."""

import ctypes as c
import os
import time
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
import parselmouth
from parselmouth.praat import call
from scipy import signal

from .signals import RATE, Audio, ratio

CACHE = Path(os.environ.get("YARDSTICK_CACHE", Path.home() / ".cache/descant-yardstick"))


@dataclass
class Take:
    """One render: audio with the latency taken out, the latency, and each block's seconds."""

    audio: Audio
    latency: float
    seconds: Audio


class PitchShifter(Hashable, Protocol):
    name: str

    def shift(self, x: Audio, semitones: list[float], formants: bool, block: int = 256) -> Take: ...


def pad(x: Audio, extra: int, block: int) -> Audio:
    frames = -(-(x.shape[1] + extra) // block) * block
    return np.ascontiguousarray(np.pad(x, ((0, 0), (0, frames - x.shape[1]))), np.float32)


def rows(x: Audio, start: int) -> c.Array[c.c_void_p]:
    return (c.c_void_p * len(x))(*(row.ctypes.data + 4 * start for row in x))


class OneVoicePeer:
    """A library that shifts one voice: a harmonizer runs one instance for each."""

    def voice(self, x: Audio, semitones: float, formants: bool, block: int) -> Take:
        raise NotImplementedError

    def shift(self, x: Audio, semitones: list[float], formants: bool, block: int = 256) -> Take:
        takes = [self.voice(x, s, formants, block) for s in semitones]
        audio, seconds = np.sum([t.audio for t in takes], axis=0), np.sum([t.seconds for t in takes], axis=0)
        return Take(audio, max(t.latency for t in takes), seconds)


class RubberBand(OneVoicePeer):
    """Real-time mode. Its latency is how far its output falls behind its input at worst."""

    REAL_TIME, CONSISTENT, TOGETHER, FORMANTS = 0x1, 0x4000000, 0x10000000, 0x1000000
    FINER, SHORT = 0x20000000, 0x100000

    def __init__(self, name: str, options: int) -> None:
        self.name, self.options = name, options | self.REAL_TIME | self.CONSISTENT | self.TOGETHER
        self.lib = c.CDLL("librubberband.so.2")
        self.lib.rubberband_new.restype = c.c_void_p

    def voice(self, x: Audio, semitones: float, formants: bool, block: int) -> Take:
        lib, options = self.lib, self.options | (self.FORMANTS if formants else 0)
        state = c.c_void_p(lib.rubberband_new(RATE, len(x), options, c.c_double(1), c.c_double(ratio(semitones))))
        lead = np.zeros((len(x), lib.rubberband_get_preferred_start_pad(state)), np.float32)
        delay = lib.rubberband_get_start_delay(state)
        lib.rubberband_process(state, rows(lead, 0), lead.shape[1], 0)
        source = pad(x, RATE // 2, block)
        out = np.zeros((len(x), 2 * source.shape[1]), np.float32)
        done, latency, seconds = 0, 0, []
        for start in range(0, source.shape[1], block):
            into, onto = rows(source, start), rows(out, done)
            began = time.perf_counter()
            lib.rubberband_process(state, into, block, 0)
            done += lib.rubberband_retrieve(state, onto, lib.rubberband_available(state))
            seconds.append(time.perf_counter() - began)
            latency = max(latency, start + block - (done - delay))
        lib.rubberband_delete(state)
        return Take(out[:, delay : delay + x.shape[1]], latency, np.array(seconds[: x.shape[1] // block]))


class Signalsmith(OneVoicePeer):
    """Signalsmith Stretch at its default preset, compiled for this processor."""

    name = "Signalsmith"

    def __init__(self) -> None:
        self.lib = c.CDLL(str(CACHE / "signalsmith.so"))
        self.lib.signalsmith_stretch_create_preset_default.restype = c.c_void_p

    def voice(self, x: Audio, semitones: float, formants: bool, block: int) -> Take:
        lib = self.lib
        state = c.c_void_p(lib.signalsmith_stretch_create_preset_default(len(x), c.c_float(RATE)))
        lib.signalsmith_stretch_set_transpose_factor_semitones(state, c.c_float(semitones), c.c_float(0))
        if formants:
            lib.signalsmith_stretch_set_formant_factor(state, c.c_float(1), 1)
        latency = lib.signalsmith_stretch_input_latency(state) + lib.signalsmith_stretch_output_latency(state)
        source = np.ascontiguousarray(pad(x, latency, block).T)
        out, frames, seconds = np.zeros_like(source), c.c_size_t(block), []
        for start in range(0, len(source), block):
            into, onto = c.c_void_p(source[start:].ctypes.data), c.c_void_p(out[start:].ctypes.data)
            began = time.perf_counter()
            lib.signalsmith_stretch_process(state, into, frames, onto, frames)
            seconds.append(time.perf_counter() - began)
        lib.signalsmith_stretch_destroy(state)
        return Take(out.T[:, latency : latency + x.shape[1]], latency, np.array(seconds[: x.shape[1] // block]))


class Praat(OneVoicePeer):
    """Praat's pitch-synchronous overlap-add. It sees the whole file, so it has no latency to compare."""

    name = "Praat (offline)"

    def voice(self, x: Audio, semitones: float, formants: bool, block: int) -> Take:
        edit = call(parselmouth.Sound(x[0].astype(float), RATE), "To Manipulation", 0.01, 70, 1100)
        tier = call(edit, "Extract pitch tier")
        call(tier, "Multiply frequencies", 0, 1e6, ratio(semitones))
        call([tier, edit], "Replace pitch tier")
        y = call(edit, "Get resynthesis (overlap-add)").values
        return Take(np.repeat(y, len(x), axis=0), np.nan, np.full(x.shape[1] // block, np.nan))


def pitch_shifters() -> list[PitchShifter]:
    return [
        RubberBand("RB R3", RubberBand.FINER),
        RubberBand("RB R3 short", RubberBand.FINER | RubberBand.SHORT),
        Signalsmith(),
    ]


class FrequencyShifter(Protocol):
    name: str

    def move(self, x: Audio, hz: float, rate: int) -> Take: ...


class Niemitalo:
    """The textbook shifter: Olli Niemitalo's pair of four-section allpass chains."""

    name = "Niemitalo"
    DELAYED = (0.6923878, 0.9360654322959, 0.9882295226860, 0.9987488452737)
    LEADING = (0.4021921162426, 0.8561710882420, 0.9722909545651, 0.9952884791278)

    def move(self, x: Audio, hz: float, rate: int) -> Take:
        late, early = (
            signal.sosfilt([[a * a, 0, -1, 1, 0, -a * a] for a in chain], x) for chain in (self.DELAYED, self.LEADING)
        )
        analytic = early + 1j * np.pad(late, ((0, 0), (1, 0)))[:, :-1]
        return Take((analytic * np.exp(2j * np.pi * hz * np.arange(x.shape[1]) / rate)).real, 0, np.array([np.nan]))


class Bode:
    """Steve Harris's Bode frequency shifter (LADSPA), one instance for each channel."""

    name = "SWH Bode"
    SHIFT, INPUT, DOWN, UP, LATENCY = range(5)
    BLOCK = 256

    def __init__(self) -> None:
        self.lib = c.CDLL("/usr/lib/ladspa/bode_shifter_1431.so")
        self.lib.ladspa_descriptor.restype = c.POINTER(c.c_void_p)
        self.descriptor = words = self.lib.ladspa_descriptor(0)
        self.create = c.CFUNCTYPE(c.c_void_p, c.c_void_p, c.c_ulong)(words[11])
        self.connect = c.CFUNCTYPE(None, c.c_void_p, c.c_ulong, c.c_void_p)(words[12])
        self.run = c.CFUNCTYPE(None, c.c_void_p, c.c_ulong)(words[14])

    def move(self, x: Audio, hz: float, rate: int) -> Take:
        source, controls = pad(x, 0, self.BLOCK), np.array([abs(hz), 0], np.float32)
        down, up, seconds = np.zeros_like(source), np.zeros_like(source), np.zeros(source.shape[1] // self.BLOCK)
        for channel in range(len(x)):
            plugin = self.create(self.descriptor, rate)
            self.connect(plugin, self.SHIFT, controls.ctypes.data)
            self.connect(plugin, self.LATENCY, controls[1:].ctypes.data)
            for index in range(len(seconds)):
                for port, audio in ((self.INPUT, source), (self.DOWN, down), (self.UP, up)):
                    self.connect(plugin, port, audio[channel, index * self.BLOCK :].ctypes.data)
                began = time.perf_counter()
                self.run(plugin, self.BLOCK)
                seconds[index] += time.perf_counter() - began
        return Take((up if hz >= 0 else down)[:, : x.shape[1]], controls[1], seconds)
