"""A simulated hand in a glove, whose joints stick on their way back."""

from dataclasses import dataclass

import numpy as np

from streams.model import Run, StreamSpec, Track

RATE = 40
GLOVE = StreamSpec("CyberGlove0001", "Glove", RATE, tuple(f"Sensor {number}" for number in range(10)))
RESTING = np.array([90, 120, 80, 70, 110, 95, 60, 100, 85, 130])
SHAPES = {
    "up": np.array([0, -1, -19, -14, -6, -4, -2, 0, 0, 0]),
    "down": np.array([2, 3, 34, 41, 18, 8, 6, 3, 1, 0]),
    "shoot": np.array([20, 25, 38, 50, 30, 44, 52, 40, 45, 8]),
}
MOVING_SECONDS, LOOSENING_SECONDS = 0.4, 30  # time constants


@dataclass(frozen=True)
class StiffHand:
    """It answers after 1 to 2 s. Each movement ends at the same place, and `sticks` is the share of it that stays."""

    sticks: float
    size: float = 1.0
    able: tuple = tuple(SHAPES)

    def follow(self, cues, seed=0, period=5.0):
        dice = np.random.default_rng(seed)
        times = np.arange(0, 9 + period * len(cues), 1 / RATE)
        aims, shown = np.zeros((len(times), len(RESTING))), [(0.0, "rest")]
        for number, cue in enumerate(cues):
            asked = 4 + period * number
            shown += [(asked, cue), (asked + 2.5, "rest")]
            start, size = asked + dice.uniform(1, 2), self.size * dice.normal(1, 0.08)
            if cue in self.able:
                aims[(times >= start) & (times < start + dice.uniform(1.5, 2))] = size * SHAPES[cue]
        values = RESTING + self._postures(aims) + dice.normal(0, 0.5, aims.shape)
        return Run(Track(GLOVE, times, np.round(values)), [*shown, (times[-1], "end")])

    def _postures(self, aims):
        postures, posture, stuck = [], np.zeros(len(RESTING)), np.zeros(len(RESTING))
        for aim in aims:
            stuck = self.sticks * posture if aim.any() else stuck * (1 - 1 / RATE / LOOSENING_SECONDS)
            posture = posture + ((aim if aim.any() else stuck) - posture) / RATE / MOVING_SECONDS
            postures.append(posture)
        return np.array(postures)
