"""The channel test: after some seconds of movement, a sensor that works has shown many different values."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from streams.model import Track

SECONDS = 5.0
DEAD_BELOW, DOUBTFUL_BELOW = 3, 10
Verdict = Literal["dead", "doubtful", "good"]


@dataclass(frozen=True)
class Channel:
    """How one channel did."""

    label: str
    distinct: int

    @property
    def verdict(self) -> Verdict:
        """Dead, doubtful or good."""
        return "dead" if self.distinct < DEAD_BELOW else "doubtful" if self.distinct < DOUBTFUL_BELOW else "good"


def judge(track: Track) -> list[Channel]:
    """Each channel of a numeric track. NaN is not a value."""
    values = np.asarray(track.values, dtype=float).reshape(len(track.times), len(track.spec.labels))
    return [
        Channel(label, len(np.unique(column[np.isfinite(column)])))
        for label, column in zip(track.spec.labels, values.T, strict=True)
    ]
