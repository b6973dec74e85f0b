"""BeatNet (Heydari, Cwitkowitz and Duan 2021; CC BY 4.0), with its input computed here.

Its package takes the input from madmom, which also holds weights that we may not use.
"""

from importlib.resources import files

import numpy as np
import torch
from BeatNet.model import BDA
from scipy.fft import rfft

RATE = 22050
HOP = 441  # the frames of our own network
WINDOW = 1411
USUAL_LEVEL = 0.15  # of the records that it learnt from
# The package's other two models were trained on GTZAN, which we score on.
WEIGHTS = "models/model_1_weights.pt"


def filters() -> np.ndarray:
    """Triangles of unit area a quarter tone apart from 30 Hz, or a bin apart where that is more."""
    hertz = 440 * 2 ** (np.arange(-92, 127) / 24)
    bins = np.arange(WINDOW // 2)
    corners = np.unique(np.minimum(np.round(hertz * (WINDOW - 1) / RATE), bins[-1]))
    triangles = np.array([np.interp(bins, corners[at : at + 3], [0, 1, 0]) for at in range(len(corners) - 2)])
    return (triangles.T / triangles.sum(axis=1)).astype(np.float32)


class BeatNet:
    def __init__(self) -> None:
        self.filters = filters()
        self.network = BDA(2 * self.filters.shape[1], 150, 2, "cpu").eval()
        with (files("BeatNet") / WEIGHTS).open("rb") as weights:
            self.network.load_state_dict(torch.load(weights, weights_only=True))

    def features(self, samples: np.ndarray) -> np.ndarray:
        frames = np.lib.stride_tricks.sliding_window_view(np.pad(samples, WINDOW // 2), WINDOW)[::HOP]
        spectrum = np.abs(rfft(frames * np.hanning(WINDOW).astype(np.float32)))[:, : WINDOW // 2]
        levels = np.log10(1 + spectrum @ self.filters)
        return np.hstack([levels, np.diff(levels, axis=0, prepend=levels[:1]).clip(0)])

    def hear(self, samples: np.ndarray) -> np.ndarray:
        """For each frame, the logits of a beat, and of a beat there starting a bar."""
        features = self.features(samples * np.float32(USUAL_LEVEL / (samples.std() + 1e-6)))
        with torch.inference_mode():
            self.network.hidden, self.network.cell = torch.zeros(2, 2, 1, 150)
            other_beat, downbeat, no_beat = self.network(torch.from_numpy(features)[None])[0].numpy()
        return np.column_stack([np.logaddexp(other_beat, downbeat) - no_beat, downbeat - other_beat])
