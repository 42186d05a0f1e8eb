"""A second opinion on sung words: the letters that wav2vec 2.0 (Baevski et al., 2020) gets wrong.

It spells what it hears, with no language model, and knows only read speech. The Choir was not tuned on it.
The lines and tunes are those of the yardstick's `lyrics` table.
"""

import argparse
import itertools
import json
from functools import cache
from pathlib import Path

import numpy as np
from huggingface_hub import hf_hub_download
from numpy.lib.stride_tricks import sliding_window_view
from safetensors.numpy import load_file
from scipy import signal, special
from yardstick.listener import HEARS, words
from yardstick.lyrics import Descant, Espeak, Singer, songs
from yardstick.peers import CACHE
from yardstick.signals import Audio

MODEL = "facebook/wav2vec2-base-960h"
STRIDES, LAYERS, HEADS, POSITION_GROUPS = (5, 2, 2, 2, 2, 2, 2), 12, 12, 16
TONICS = {"bass": 45, "tenor": 52, "alto": 59, "soprano": 65}
MARGIN_SECONDS = 0.25


def fetch(file: str) -> Path:
    return Path(hf_hub_download(MODEL, file, cache_dir=CACHE / "hub"))


@cache
def weights() -> dict[str, Audio]:
    return {name.removeprefix("wav2vec2."): value for name, value in load_file(fetch("model.safetensors")).items()}


def linear(x: Audio, name: str) -> Audio:
    return x @ weights()[f"{name}.weight"].T + weights()[f"{name}.bias"]


def norm(x: Audio, name: str, axis: int = 1) -> Audio:
    x = (x - x.mean(axis, keepdims=True)) / np.sqrt(x.var(axis, keepdims=True) + 1e-5)
    return x * weights()[f"{name}.weight"] + weights()[f"{name}.bias"]


def gelu(x: Audio) -> Audio:
    """In its tanh form, which is several times quicker in NumPy."""
    return 0.5 * x * (1 + np.tanh(x * (0.79788456 + 0.03567741 * x * x)))


def convolve(x: Audio, kernel: Audio, stride: int = 1) -> Audio:
    """(frames, inputs) by a kernel of (outputs, inputs, taps)."""
    return np.tensordot(sliding_window_view(x, kernel.shape[2], axis=0)[::stride], kernel, ((1, 2), (1, 2)))


def embed(mono: Audio) -> Audio:
    """A vector for each 20 ms, with its position."""
    x = ((mono - mono.mean()) / mono.std()).astype(np.float32)[:, None]
    for index, stride in enumerate(STRIDES):
        layer = f"feature_extractor.conv_layers.{index}"
        x = convolve(x, weights()[f"{layer}.conv.weight"], stride)
        x = gelu(x if index else norm(x, f"{layer}.layer_norm", axis=0))
    x = linear(norm(x, "feature_projection.layer_norm"), "feature_projection.projection")
    gain, kernel, bias = (weights()[f"encoder.pos_conv_embed.conv.{n}"] for n in ("weight_g", "weight_v", "bias"))
    kernels = np.split(gain * kernel / np.sqrt((kernel**2).sum((0, 1))), POSITION_GROUPS)
    groups = np.split(np.pad(x, ((64, 63), (0, 0))), POSITION_GROUPS, axis=1)
    return norm(x + gelu(np.hstack(list(map(convolve, groups, kernels))) + bias), "encoder.layer_norm")


def spell(mono: Audio) -> str:
    """The letters in audio at 16 kHz, by greedy CTC decoding."""
    x = embed(mono)
    for layer in (f"encoder.layers.{index}" for index in range(LAYERS)):
        q, k, v = (linear(x, f"{layer}.attention.{n}_proj").reshape(len(x), HEADS, -1).swapaxes(0, 1) for n in "qkv")
        heard = special.softmax(q @ k.swapaxes(1, 2) / q.shape[2] ** 0.5, axis=2) @ v
        x = x + linear(heard.swapaxes(0, 1).reshape(x.shape), f"{layer}.attention.out_proj")
        x = norm(x, f"{layer}.layer_norm")
        wide = gelu(linear(x, f"{layer}.feed_forward.intermediate_dense"))
        x = norm(x + linear(wide, f"{layer}.feed_forward.output_dense"), f"{layer}.final_layer_norm")
    letters = {index: token for token, index in json.loads(fetch("vocab.json").read_bytes()).items() if token.isalpha()}
    return "".join(letters.get(index, "") for index, _ in itertools.groupby(linear(x, "lm_head").argmax(1))).lower()


def edit_distance(said: str, heard: str) -> int:
    row = list(range(len(heard) + 1))
    for letter in said:
        above, row = row, [row[0] + 1]
        for at, other in enumerate(heard):
            row.append(min(row[at] + 1, above[at + 1] + 1, above[at] + (letter != other)))
    return row[-1]


def misspelt(singer: Singer, section: str) -> float:
    """Letters changed, lost or added, in % of those of the lines. Spaces do not count."""
    errors = letters = 0
    for song in songs(TONICS[section], chords=False):
        audio, rate = singer.sing(song, f"--singers 1 --room 0 --section {section}")
        mono = signal.resample_poly(np.atleast_2d(audio).mean(axis=0), HEARS, rate)
        for text, notes in song:
            start, end = notes[0].start - MARGIN_SECONDS, notes[-1].end + MARGIN_SECONDS
            said = "".join(words(text))
            errors += edit_distance(said, spell(mono[int(start * HEARS) : int(end * HEARS)]))
            letters += len(said)
    return 100 * errors / letters


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="+", choices=TONICS)
    parser.add_argument("--peer", action="store_true", help="measure eSpeak NG too")
    arguments = parser.parse_args()
    singers: list[Singer] = [Descant(), Espeak()]
    for section, singer in itertools.product(arguments.sections, singers[: 1 + arguments.peer]):
        print(f"{section}, {singer.name}: {misspelt(singer, section):.1f} % of letters wrong", flush=True)


if __name__ == "__main__":
    main()
