import numpy as np

from streams.catalog import MYO_GESTURE
from streams.model import Run, Track


def example(seed):
    codes = {"rest": 0, "up": 5, "down": 1, "shoot": 4}
    cues = [(2.0 * n, cue) for n, cue in enumerate(["rest", "up", "rest", "down", "rest", "shoot"] * 4 + ["rest"])]
    times = np.array([time for time, _ in cues]) + np.random.default_rng(seed).uniform(0.2, 0.6, len(cues))
    return Run(Track(MYO_GESTURE, times, np.array([[codes[cue]] for _, cue in cues])), cues)
