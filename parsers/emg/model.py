"""What `emg` knows of one person's gestures, and how it is stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from parsers.emg.features import Envelope, Raw, Signal
from streams.errors import WingbeatError
from streams.model import Floats

VERSION = 2
SHRINKAGE = 0.5
LEAST_SCATTER = 0.01  # of a logarithm: a smooth envelope hardly varies within a sitting, but it will tomorrow
EXAMPLES = 24
EXAMPLE_NUMBERS = 1200  # a gesture, at most: the model travels in every recording


@dataclass(frozen=True)
class GestureModel:
    """Gestures are in the order of the commands, then come the others.

    `examples` holds patterns of each gesture, and last of rest, from the calibration. No check changes them. `added`
    is the power that each gesture adds to rest at its calibrated strength. `shares` is the part of that amplitude
    which makes an effort of 1. `rest` is the pattern of rest to begin with, and `recent` has the last check's examples.
    """

    signal: Signal
    examples: Sequence[Floats]
    added: Floats
    shares: Floats
    rest: Floats
    recent: Sequence[Floats] = ()

    @classmethod
    def of(cls, signal: Signal, examples: Sequence[Floats]) -> "GestureModel":
        """The model of a calibration."""
        added = np.array([added_by(signal, gesture, examples[-1]) for gesture in examples[:-1]])
        return cls(signal, examples, added, np.ones(len(added)), examples[-1].mean(axis=0))

    @classmethod
    def read(cls, stored: dict[str, Any], channels: int) -> "GestureModel":
        """From `Calibration.model`. Version 1 has no examples but the mean of each gesture."""
        if stored.get("version", 1) > VERSION:
            raise WingbeatError("This `emg` calibration is from a newer Wingbeat. Update Wingbeat, or calibrate again.")
        floor = stored["floor"]
        signal = Envelope(channels, floor, stored.get("zero", 0.0)) if stored.get("envelope") else Raw(channels, floor)
        if "version" not in stored:
            return cls.of(signal, list(np.array(stored["means"])[:, None]))
        examples, recent = ([np.array(one) for one in stored[key]] for key in ("examples", "recent"))
        added, shares, rest = (np.array(stored[key]) for key in ("added", "shares", "rest"))
        return cls(signal, examples, added * signal.floor, shares, rest, recent)

    def stored(self) -> dict[str, Any]:
        """As JSON data, with the `means` and `weights` that a Wingbeat which knows only version 1 plays with.

        An envelope has none of those: that Wingbeat cannot parse one, and must stop rather than give wrong commands.
        """
        stored = {
            "version": VERSION,
            "envelope": isinstance(self.signal, Envelope),
            "floor": self.signal.floor,
            "examples": [_short(patterns) for patterns in self.examples],
            "recent": [_short(patterns) for patterns in self.recent],
            "added": _short(self.added / self.signal.floor),
            "shares": _short(self.shares, 3),
            "rest": _short(self.rest, 3),
        }
        if isinstance(self.signal, Raw):
            means = np.vstack([self.over(self.rest, self.shares[:, None])[:, 0], self.rest])
            stored |= {"means": _short(means, 3), "weights": _short(self.metric().weights(means), 3)}
        else:
            stored["zero"] = self.signal.zero
        return stored

    def over(self, rest: Floats, shares: Floats) -> Floats:
        """(gestures, k, pattern): each gesture at its k `shares` of the calibrated amplitude, over this rest."""
        powers = self.added[:, None] * shares[..., None] ** 2 + self.signal.powers(rest[None])
        return self.signal.patterns(powers.reshape(-1, len(rest))).reshape(powers.shape)

    @property
    def faintness(self) -> float:
        """0 for an arm with two fifths of its calibrated strength or more, up to 1 for one with a fifth or less."""
        return float(np.clip(2 - 5 * np.median(self.shares), 0, 1))

    def metric(self) -> "Metric":
        return Metric([patterns for patterns in (*self.examples, *self.recent) if len(patterns) > 1])


class Metric:
    """The inverse of the scatter of patterns about their class's mean, as in linear discriminant analysis."""

    def __init__(self, classes: Sequence[Floats]) -> None:
        deviations = np.concatenate([patterns - patterns.mean(axis=0) for patterns in classes])
        # By its principal axes, since many channels give far more features than there are examples.
        _, lengths, self._axes = np.linalg.svd(deviations, full_matrices=False)
        variances = lengths**2 / len(deviations)
        # Windows overlap and come from one sitting, so they vary less than tomorrow's will.
        self._ridge = max(SHRINKAGE * variances.sum() / deviations.shape[1], LEAST_SCATTER)
        self._damping = variances / (variances + self._ridge)

    def weights(self, patterns: Floats) -> Floats:
        """Each pattern times the inverse scatter."""
        return np.asarray((patterns - (patterns @ self._axes.T * self._damping) @ self._axes) / self._ridge)


def added_by(signal: Signal, gesture: Floats, rest: Floats) -> Floats:
    """The power that a gesture adds to rest, from patterns of each."""
    loud, quiet = signal.powers(np.array([gesture.mean(axis=0), rest.mean(axis=0)]))
    return np.asarray(signal.positive((loud - quiet)[None])[0])


def examples_of(patterns: Floats) -> Floats:
    """A few patterns, evenly spread over these."""
    count = int(np.clip(EXAMPLE_NUMBERS // patterns.shape[1], 4, EXAMPLES))
    return patterns[((np.arange(count) + 0.5) * len(patterns) / count).astype(int)]


def _short(numbers: Floats, decimals: int = 2) -> Any:
    return np.round(numbers, decimals).tolist()
