"""How much a sound is like singing, to YAMNet: Google's classifier of the 521 kinds of sound in AudioSet.

The model is Qualcomm's 8-bit ONNX export, YamNet_w8a8. It needs the packages onnx and onnxruntime.
"""

from pathlib import Path

import numpy as np
from scipy import signal, special
from yardstick.command import optional
from yardstick.signals import RATE, Audio

# Singing, Choir, Yodeling, Chant, Mantra, Child singing, Humming, Vocal music and A capella. Not Synthetic singing.
SINGING = [24, 25, 26, 27, 28, 29, 32, 249, 250]
# The features that the model was trained on.
MODEL_RATE, WINDOW, HOP, FFT_SIZE = 16_000, 400, 160, 512
BANDS, LOWEST_HZ, HIGHEST_HZ, LOG_OFFSET = 64, 125, 7500, 0.001
PATCH_FRAMES = 96
LEVEL = 0.1  # every sound is brought to this RMS, because the scores depend on it


def log_mel(x: Audio) -> Audio:
    x = signal.resample_poly(x, MODEL_RATE, RATE)
    frames = np.lib.stride_tricks.sliding_window_view(LEVEL * x / x.std(), WINDOW)[::HOP]
    spectra = np.abs(np.fft.rfft(frames * signal.get_window("hann", WINDOW), FFT_SIZE))
    bins = np.log1p(np.fft.rfftfreq(FFT_SIZE, 1 / MODEL_RATE) / 700)
    edges = np.linspace(np.log1p(LOWEST_HZ / 700), np.log1p(HIGHEST_HZ / 700), BANDS + 2)
    bands = np.array([np.interp(bins, edges[band : band + 3], [0, 1, 0]) for band in range(BANDS)])
    return np.log(spectra @ bands.T + LOG_OFFSET)


class Yamnet:
    def __init__(self, path: Path) -> None:
        onnx, runtime = optional("onnx"), optional("onnxruntime")
        model = onnx.load(path)
        self.constants = {
            tensor.name: float(onnx.numpy_helper.to_array(tensor))
            for tensor in model.graph.initializer
            if tensor.name in ("audio_scale", "audio_zero_point", "class_scores_scale", "class_scores_zero_point")
        }
        options = runtime.SessionOptions()
        options.intra_op_num_threads = 1
        self.session = runtime.InferenceSession(model.SerializeToString(), options)

    def scores(self, x: Audio) -> Audio:
        """Each class's score from 0 to 1, for patches of 0.96 s that overlap by half."""
        steps = log_mel(x) / self.constants["audio_scale"] + self.constants["audio_zero_point"]
        features = np.clip(np.round(steps), 0, 255).astype(np.uint8)
        starts = range(0, len(features) - PATCH_FRAMES + 1, PATCH_FRAMES // 2)
        patches = (features[None, None, start : start + PATCH_FRAMES] for start in starts)
        steps = np.concatenate([self.session.run(None, {"audio": patch})[0] for patch in patches]).astype(float)
        return special.expit(self.constants["class_scores_scale"] * (steps - self.constants["class_scores_zero_point"]))

    def singing(self, x: Audio) -> float:
        """The highest score of a kind of singing, averaged over the patches."""
        return float(self.scores(x)[:, SINGING].max(axis=1).mean())
