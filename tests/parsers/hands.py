"""Simulated hands that are slow, weak or stiff, in front of a Leap. They follow cues that do not wait for them."""

from dataclasses import dataclass, field

import numpy as np

from streams import catalog
from streams.model import Run, Track

FINGERS = ("Index", "Middle", "Ring", "Pinky")
THREE = ("up", "down", "shoot")


def posture(angles):
    return np.array([angles.get(label, 0.0) for label in catalog.LEAP_LABELS])


def fingers(proximal, distal, which=FINGERS):
    return posture({f"{f} Proximal": proximal for f in which} | {f"{f} Distal": distal for f in which})


SHAPES = {"up": fingers(-28, -26, ["Index"]), "down": fingers(35, 45, ["Index"]), "shoot": fingers(50, 85)}


def ramp(times, start, seconds):
    phase = np.clip((times - start) / seconds, 0, 1)
    return phase**3 * (10 - 15 * phase + 6 * phase**2)


@dataclass
class Hand:
    """Times are in seconds. `reaction` is a range, and `stays` is the share of a movement that fades only slowly."""

    reaction: tuple = (0.25, 0.35)
    rise: float = 0.4
    hold: float = 2.0
    release: float = 0.4
    size: float = 1.0
    stays: float = 0.0
    tremor: float = 0.8
    shapes: dict = field(default_factory=lambda: SHAPES)
    skips: tuple = ()  # the numbers of the trials that it misses

    def follow(self, cues=THREE * 3, seed=0, period=5.0):
        rng = np.random.default_rng(seed)
        times = np.arange(0, 3 + period * len(cues) + 5, 0.02)
        sway = self.tremor * np.sin(2 * np.pi * rng.uniform(4, 7) * times) + 1.5 * np.sin(times / 7.5 + seed)
        values = fingers(22, 30) + np.outer(sway, fingers(1, 1)) + rng.normal(0, 0.3, (len(times), 20))
        shown, free = [(0.0, "rest")], 0.0
        for number, cue in enumerate(cues):
            asked = 3 + period * number
            shown += [(asked, cue), (asked + 2.5, "rest")]
            if cue in self.shapes and number not in self.skips:
                start = max(asked + rng.uniform(*self.reaction), free)
                back = start + self.rise + self.hold
                free = back + 0.8 * self.release
                gone = (1 - self.stays) * ramp(times, back, self.release) + self.stays * ramp(times, back, 15)
                share = self.size * rng.normal(1, 0.08) * (ramp(times, start, self.rise) - gone)
                values += np.outer(share, self.shapes[cue])
        return Run(Track(catalog.LEAP, times, values), [*shown, (times[-1], "end")])


HANDS = {
    "quick": Hand(),
    "reaction 1 s": Hand((0.9, 1.1)),
    "reaction 2 s": Hand((1.8, 2.2)),
    "reaction 3 s": Hand((2.8, 3.2)),
    "reaction 4 s": Hand((3.8, 4.2)),
    "reaction 1 to 4 s": Hand((1, 4), rise=0.8, hold=1),
    "release over 3 s": Hand((0.8, 1.2), hold=1.2, release=3),
    "brief": Hand((0.5, 1.5), rise=0.3, hold=0.1, release=0.3),
    "range of 5 degrees": Hand((0.8, 1.2), size=5 / 28),
    "tremor of 4 degrees": Hand(size=0.6, tremor=4),
    "stiff": Hand((1, 2), rise=1.2, hold=1, release=2, size=0.5, stays=0.25),
    "bending only": Hand((1, 2), shapes={"down": SHAPES["down"]}),
}
