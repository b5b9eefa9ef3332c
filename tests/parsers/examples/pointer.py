import numpy as np

from streams import catalog
from streams.model import Run, Track


def example(seed):
    """A stroke up, a stroke down and a puff, three times."""
    times, random = np.arange(1000) / 50, np.random.default_rng(seed)
    values, cues = np.zeros((1000, 4)), [(0.0, "rest")]
    for trial, cue in enumerate(["up", "down", "shoot"] * 3):
        row = 75 + 100 * trial
        cues += [(times[row - 10], cue), (times[row + 40], "rest")]
        if cue == "shoot":
            values[row : row + 8, 2] = 1
        else:
            values[row : row + 20, 1] = random.integers(3, 7, 20) * (-1 if cue == "up" else 1)
    return Run(Track(catalog.MOUSE, times, values), [*cues, (times[-1], "end")])
