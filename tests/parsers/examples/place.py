import numpy as np

from parsers.place_fit import CUES
from streams import catalog
from streams.model import Run, Track
from tests.parsers.hands import ramp

REACH = {"left": (-20, 0), "right": (20, 0), "up": (0, 15), "down": (0, -15)}
SENSORS = {
    "hand": (catalog.CAMERA_HAND, ("Hand X", "Hand Y")),
    "arm": (catalog.CAMERA_ARM, ("Wrist X", "Wrist Y")),
    "leap": (catalog.LEAP, ("Palm Velocity X", "Palm Velocity Y")),
    "leap, sliding": (catalog.LEAP, ("Palm Velocity X", "Palm Velocity Z")),
}


def reaching(sensor="hand", reach=REACH, seed=0, rest=(45, 40), ways=tuple(CUES) * 2):
    """A hand that goes to each of `reach`, in percent of a picture. Over a Leap, a percent is 5 mm."""
    rng, times = np.random.default_rng(seed), np.arange(0, 4 + 6 * len(ways), 1 / 30)
    path, cues = np.zeros((len(times), 2)), [(0.0, "rest")]
    for number, way in enumerate(ways):
        asked = 3.0 + 6 * number
        cues += [(asked, CUES[way]), (asked + 3, "rest")]
        share = rng.normal(1, 0.03) * (ramp(times, asked + 0.6, 1.0) - ramp(times, asked + 3.4, 1.0))
        path += np.outer(share, reach.get(way, (0, 0)))
    spec, labels = SENSORS[sensor]
    values = rng.normal(0, 0.2, (len(times), len(spec.labels)))
    if spec is catalog.LEAP:
        values[:, spec.columns(labels)] += np.gradient(5 * path, times, axis=0) * (1, -1 if "Z" in labels[1] else 1)
    else:
        values[:, spec.columns(labels)] += path + rest
    return Run(Track(spec, times, values), [*cues, (times[-1], "end")])


def example(seed):
    return reaching(seed=seed)
