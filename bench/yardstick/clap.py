"""A small CLAP host: sets parameters by the names and texts that a musician sees, and renders."""

import ctypes as c
import io
import itertools
import os
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import clap_abi as abi
from .peers import Take, rows
from .signals import RATE, Audio

BUNDLES = Path(os.environ.get("YARDSTICK_BUNDLES", "target/bundled"))
MAX_BLOCK = 8192

Settings = dict[str, str]
Timed = tuple[int, c.Structure]  # the frame an event happens on, and the event


class Missing(Exception):
    """The product lacks something that a row needs."""


def bundle(word: str, suffix: str = "clap") -> Path:
    found = sorted(p for p in BUNDLES.glob(f"*.{suffix}") if word.lower() in p.name.lower())
    if not found:
        raise Missing(f"no *{word}*.{suffix} in {BUNDLES}")
    return found[0].resolve()


def event(kind: type[c.Structure], code: int, **fields: Any) -> c.Structure:
    return kind(size=c.sizeof(kind), type=code, **fields)


def note(key: int, start: int, stop: int, velocity: float = 0.8) -> list[Timed]:
    where = {"note_id": -1, "key": key}
    return [
        (start, event(abi.NoteEvent, abi.EVENT_NOTE_ON, velocity=velocity, **where)),
        (stop, event(abi.NoteEvent, abi.EVENT_NOTE_OFF, **where)),
    ]


def midi(frame: int, *data: int) -> Timed:
    return frame, event(abi.MidiEvent, abi.EVENT_MIDI, data=(c.c_uint8 * 3)(*data))


class Instance:
    """One plugin. `feature` picks it from a bundle that holds several."""

    def __init__(self, word: str, settings: Settings | None = None, feature: str = "audio-effect") -> None:
        path = bundle(word)
        entry = abi.Entry.in_dll(c.CDLL(str(path)), "clap_entry")
        entry.init(bytes(path))
        handle = entry.get_factory(b"clap.plugin-factory")
        factory = abi.Factory.from_address(handle)
        offered = [factory.describe(handle, i).contents for i in range(factory.count(handle))]
        wanted = [d for d in offered if feature.encode() in itertools.takewhile(bool, d.features)]
        if not wanted:
            raise Missing(f"{path.name} holds no {feature}")

        self.host = self._host()
        self.handle = factory.create(handle, c.addressof(self.host), wanted[0].id)
        self.plugin = abi.Plugin.from_address(self.handle)
        self.plugin.init(self.handle)
        self.rate: int | None = None
        self.queue: list[c.Structure] = []
        size, get = abi.EventCount(lambda _: len(self.queue)), abi.EventAt(lambda _, i: c.addressof(self.queue[i]))
        self.events = abi.InEvents(None, size, get), abi.OutEvents(None, abi.EventPush(lambda *_: True))
        self.param_api = self._extension("params", abi.Params)
        infos = [abi.ParamInfo() for _ in range(self.param_api.count(self.handle))]
        for index, info in enumerate(infos):
            self.param_api.info(self.handle, index, c.addressof(info))
        self.params = {info.name.decode(): info for info in infos}
        self.flush([self.change(name, text) for name, text in (settings or {}).items()])

    def __del__(self) -> None:
        if hasattr(self, "events"):
            self.deactivate()
            self.plugin.destroy(self.handle)

    def _host(self) -> c.Structure:
        ignore = abi.Request(lambda _: None)
        latency = abi.HostLatency(ignore)
        extension = abi.GetExtension(lambda _, name: c.addressof(latency) if name == b"clap.latency" else None)
        return abi.Host(abi.Version(1, 2, 0), None, b"yardstick", b"", b"", b"1", extension, ignore, ignore, ignore)

    def _extension(self, name: str, kind: type[c.Structure]) -> Any:
        return kind.from_address(self.plugin.get_extension(self.handle, f"clap.{name}".encode()))

    def _ports(self, is_input: bool) -> list[int]:
        api, info, channels = self._extension("audio-ports", abi.AudioPorts), abi.PortInfo(), []
        for index in range(api.count(self.handle, is_input)):
            api.get(self.handle, index, is_input, c.addressof(info))
            channels.append(info.channels)
        return channels

    def change(self, name: str, to: str | float) -> c.Structure:
        """The event that sets a parameter to a typed text, or to a raw host value."""
        if name not in self.params:
            raise Missing(f'no parameter "{name}"')
        param, value = self.params[name].id, c.c_double(0 if isinstance(to, str) else to)
        if isinstance(to, str) and not self.param_api.from_text(self.handle, param, to.encode(), c.addressof(value)):
            raise Missing(f'"{name}" does not accept "{to}"')
        return event(
            abi.ParamEvent, abi.EVENT_PARAM_VALUE, id=param, note_id=-1, port=-1, channel=-1, key=-1, value=value
        )

    def value(self, name: str) -> float:
        value = c.c_double()
        self.param_api.value(self.handle, self.params[name].id, c.addressof(value))
        return value.value

    def text(self, name: str, value: float) -> str:
        text = c.create_string_buffer(256)
        self.param_api.to_text(self.handle, self.params[name].id, value, c.addressof(text), len(text))
        return text.value.decode()

    def flush(self, changes: Iterable[c.Structure]) -> None:
        self.queue[:] = changes
        self.param_api.flush(self.handle, *map(c.addressof, self.events))
        self.queue.clear()

    def save(self) -> bytes:
        sink = io.BytesIO()
        stream = abi.Stream(None, abi.Transfer(lambda _, data, size: sink.write(c.string_at(data, size))))
        self._extension("state", abi.State).save(self.handle, c.addressof(stream))
        return sink.getvalue()

    def load(self, state: bytes) -> bool:
        source = io.BytesIO(state)
        read = abi.Transfer(lambda _, data, size: source.readinto((c.c_char * size).from_address(data)))
        stream = abi.Stream(None, read)
        return bool(self._extension("state", abi.State).load(self.handle, c.addressof(stream)))

    def activate(self, rate: int = RATE) -> None:
        self.deactivate()
        if not self.plugin.activate(self.handle, rate, 1, MAX_BLOCK):
            raise Missing(f"refused to run at {rate} Hz")
        self.plugin.start_processing(self.handle)
        self.rate = rate

    def deactivate(self) -> None:
        if self.rate:
            self.plugin.stop_processing(self.handle)
            self.plugin.deactivate(self.handle)
        self.rate = None

    def reset(self) -> None:
        self.plugin.reset(self.handle)

    def render(self, x: Audio, events: Iterable[Timed] = (), block: int | Sequence[int] = 256) -> Take:
        """Runs `x` through the main ports, in blocks of one size or of the given sizes in turn."""
        if not self.rate:
            self.activate()
        latency = self._extension("latency", abi.Latency).get(self.handle)
        total = x.shape[1] + latency
        ins, outs = ([np.zeros((n, total), np.float32) for n in self._ports(side)] for side in (True, False))
        if ins:
            ins[0][:, : x.shape[1]] = x[: len(ins[0])]
        buffers = (abi.Buffer * (len(ins) + len(outs)))(*(abi.Buffer(channels=len(port)) for port in ins + outs))
        first = c.addressof(buffers)
        process = abi.Process(
            0,
            0,
            None,
            first,
            first + len(ins) * c.sizeof(abi.Buffer),
            len(ins),
            len(outs),
            *map(c.addressof, self.events),
        )
        pending, sizes = sorted(events, key=lambda timed: timed[0])[::-1], itertools.cycle(np.atleast_1d(block))
        run, start, seconds = self.plugin.process, 0, []
        while start < total:
            process.steady_time, process.frames = start, min(int(next(sizes)), total - start)
            pointers = [rows(port, start) for port in ins + outs]
            for buffer, pointer in zip(buffers, pointers):
                buffer.data32 = c.addressof(pointer)
            self.queue.clear()
            while pending and pending[-1][0] < start + process.frames:
                frame, due = pending.pop()
                due.time = frame - start
                self.queue.append(due)
            began = time.perf_counter()
            run(self.handle, c.addressof(process))
            if start < x.shape[1]:
                seconds.append(time.perf_counter() - began)
            start += process.frames
        self.queue.clear()
        return Take(outs[0][:, latency:], latency, np.array(seconds))
