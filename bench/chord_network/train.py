"""Makes the clips, trains the chord network on them, and writes its weights into the DSP crate."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

import jax
import jax.numpy as jnp
import network
import numpy as np
import optax
import sounds
from features import KEYS, features
from jax import Array
from network import State, Weights
from numpy.typing import NDArray
from songs import TRIADS

WEIGHTS = Path(__file__).parents[2] / "dsp/src/harmonizer/follow/weights.bin"
CLIPS, STEPS, BATCH, FRAMES = 1400, 6000, 16, 64
LEVELS = 128  # features are kept as bytes


def examples() -> tuple[NDArray[np.uint8], NDArray[np.int8]]:
    fonts, inputs, labels = [sounds.sample_font(font) for font in sounds.FONTS], [], []
    for seed in range(CLIPS):
        sound, label = sounds.clip(seed, fonts)
        inputs.append(np.round(LEVELS * features(sound, Random(seed).gauss(0, 0.05))).astype(np.uint8))
        labels.append(label.astype(np.int8))
    return np.array(inputs), np.array(labels)


def equalized(inputs: Array, gains: Array) -> Array:
    """The features as they would be through an equaliser, with each frame's highest level kept."""
    levels = jnp.expm1(inputs * (2 / LEVELS))
    changed = levels * gains[..., None]
    return jnp.log1p(changed * levels.max((2, 3), keepdims=True) / (changed.max((2, 3), keepdims=True) + 1e-6)) / 2


def loss(weights: Weights, state: State, inputs: Array, labels: Array) -> tuple[Array, State]:
    state, (triads, sevenths, presence) = network.run(weights, state, inputs)
    root, triad, seventh, sounding, counts = jnp.moveaxis(labels.astype(int), -1, 0)
    entropy = optax.softmax_cross_entropy_with_integer_labels
    chord = entropy(triads.reshape(*root.shape, -1), root * len(TRIADS) + triad)
    chord += 0.3 * entropy((sevenths * jax.nn.one_hot(root, 12)[..., None]).sum(2), seventh)
    # A chord heard in drums is the worse error. Short rests between chords may go either way.
    silence = optax.sigmoid_binary_cross_entropy(presence, sounding) * jnp.where(counts, 0.6 * sounding, 1.5)
    return jnp.mean(chord * counts + silence), state


def train(
    inputs: NDArray[np.uint8], labels: NDArray[np.int8], weights: Weights, steps: int = STEPS, rate: float = 8e-3
) -> Iterator[tuple[float, Weights]]:
    """Truncated backpropagation through time. Each row of the batch plays clip after clip, at times from reset."""
    schedule = optax.warmup_cosine_decay_schedule(0, rate, 60, steps, rate / 100)
    optimizer = optax.chain(optax.clip_by_global_norm(1), optax.adamw(schedule, b2=0.98, weight_decay=0.02))

    @jax.jit
    def step(
        weights: Weights, moments: optax.OptState, state: State, x: Array, y: Array, gains: Array, kept: Array
    ) -> tuple[Weights, optax.OptState, State, Array]:
        state = (state[0] * kept[:, None, None], state[1] * kept[:, None, None])
        (value, state), gradient = jax.value_and_grad(loss, has_aux=True)(weights, state, equalized(x, gains), y)
        updates, moments = optimizer.update(gradient, moments, weights)
        return optax.apply_updates(weights, updates), moments, state, value

    rng, moments, state = np.random.default_rng(steps), optimizer.init(weights), network.initial_state(BATCH)
    parts, height = inputs.shape[1] // FRAMES, np.linspace(0, 1, KEYS)
    clip, part, gains = rng.integers(len(inputs), size=BATCH), rng.integers(parts, size=BATCH), np.ones((BATCH, KEYS))
    for _ in range(steps):
        part = (part + 1) % parts
        for row in np.flatnonzero(part == 0):
            db = rng.normal(0, 3, 6) + rng.uniform(-20, 3) * np.array([0, 0, 0, 0.4, 0.8, 1])
            clip[row], gains[row] = rng.integers(len(inputs)), 10 ** (np.interp(height, np.linspace(0, 1, 6), db) / 20)
        frames = part * FRAMES + np.arange(FRAMES)[:, None]
        kept = rng.random(BATCH) > np.where(part == 0, 0.7, 0.01)
        weights, moments, state, value = step(
            weights, moments, state, inputs[clip, frames], labels[clip, frames], gains, kept
        )
        yield float(value), weights


def save(weights: Weights) -> None:
    np.concatenate([np.ravel(weights[name]) for name in network.LAYERS]).astype("<f4").tofile(WEIGHTS)


if __name__ == "__main__":
    for n, (value, weights) in enumerate(train(*examples(), network.initial_weights()), 1):
        if n % 500 == 0:
            print(f"step {n}: loss {value:.3f}")
            save(weights)
