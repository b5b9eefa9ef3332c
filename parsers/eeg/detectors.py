"""The ways in which a switch scores a window. Each measures without labels, learns from them, and scores."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from parsers.eeg import montage
from parsers.eeg.features import band_powers, covariances, tangent, whiteners
from parsers.eeg.frontend import RATE, Flags
from parsers.eeg.maps import signed_r2
from streams.model import Floats

Model = dict[str, Any]


@dataclass(frozen=True)
class TrainingSet:
    """Clean windows to learn from, with the seconds since the last task cue began and since it ended."""

    features: Floats
    since_start: Floats
    since_stop: Floats
    hop: float


class Detector(ABC):
    """Scores rise with the task."""

    def __init__(self, labels: Sequence[str]) -> None:
        self.labels = labels

    @abstractmethod
    def measure(self, windows: Floats) -> Floats:
        """What is kept of each window."""

    def frame(self, measures: Floats) -> Model:
        """The part of the model that needs no labels."""
        return {}

    def features(self, measures: Floats, model: Model) -> Floats:
        """(n, features)."""
        return measures

    def needed(self, model: Model) -> Flags:
        """The channels that it cannot do without."""
        return np.zeros(len(self.labels), bool)

    @abstractmethod
    def learn(self, lesson: TrainingSet) -> Model:
        """`weights` and `bias` of a linear score, and whatever else describes it."""

    def score(self, features: Floats, model: Model) -> Floats:
        """(n,)."""
        return np.asarray(features @ model["weights"] + model["bias"])


class TangentDetector(Detector):
    """Filter-bank covariances in tangent space (Barachant et al. 2012), of the last 2 s and of the 2 s that ended
    1.5 s ago. One ridge classifier sees both, so it can use the fall of power, the rebound after it, or the two."""

    BANDS = ((8, 13), (13, 20), (20, 30))

    def measure(self, windows: Floats) -> Floats:
        halves = windows[:, : 2 * RATE], windows[:, -2 * RATE :]
        return np.concatenate([covariances(half, self.BANDS) for half in halves], axis=1)

    def frame(self, measures: Floats) -> Model:
        return {"whitening": whiteners(measures)}

    def features(self, measures: Floats, model: Model) -> Floats:
        return tangent(measures, model["whitening"], 0.1)

    def learn(self, lesson: TrainingSet) -> Model:
        from sklearn.linear_model import RidgeClassifier

        task = (lesson.since_start >= 2.5) & (lesson.since_stop < 1.6)
        idle = (lesson.since_start < 0.5) | (lesson.since_stop >= 2.5)
        rows = np.flatnonzero(task | idle)
        rows = rows[:: max(2, len(rows) // 1000)]  # neighbours overlap so much that more would only cost time
        features = lesson.features[rows]
        ridge = RidgeClassifier(10 * len(rows) * features.var(axis=0).mean() + 1e-9, class_weight="balanced")
        ridge.fit(features, task[rows])
        return {"weights": ridge.coef_.ravel(), "bias": float(np.ravel(ridge.intercept_)[0])}


class Rebound(Detector):
    """The beta rebound at Cz (Pfurtscheller and Solis-Escalante 2009): log power of a Laplacian in one 2 Hz band.

    The band, and the half second of the trial to learn from, are those where LDA does best in 10 × 10 folds.
    """

    BANDS = tuple((low, low + 2) for low in range(6, 39))

    def measure(self, windows: Floats) -> Floats:
        weights = montage.laplacian(self.labels, montage.nearest(self.labels, "Cz"))
        return np.log(band_powers(windows[:, -RATE // 2 :] @ weights[:, None], self.BANDS)[..., 0])

    def needed(self, model: Model) -> Flags:
        return montage.laplacian(self.labels, montage.nearest(self.labels, "Cz")) != 0

    def learn(self, lesson: TrainingSet) -> Model:
        idle = lesson.features[lesson.since_stop >= 3]
        idle = idle[:: max(1, len(idle) // 200)]
        best = (-1.0, 0, 0.0, idle)
        for end in np.arange(1, 7.1, 0.5):
            inside = (lesson.since_start >= end - lesson.hop) & (lesson.since_start < end) & (lesson.since_stop < 2)
            if len(task := lesson.features[inside]) >= 2:
                accuracy = (self._recall(task, idle) + self._recall(idle, task)) / 2
                best = max(best, (accuracy.max(), int(accuracy.argmax()), end, task), key=lambda item: item[0])
        _, band, end, task = best
        task, idle, weights = task[:, band], idle[:, band], np.zeros(len(self.BANDS))
        weights[band] = (task.mean() - idle.mean()) / ((task.var() + idle.var()) / 2 + 1e-9)
        bias = -weights[band] * (task.mean() + idle.mean()) / 2
        outputs = weights[band] * task + bias
        published = outputs.mean() - 2 * outputs.std()
        return {"weights": weights, "bias": bias, "band": self.BANDS[band], "segment": end, "published": published}

    @staticmethod
    def _recall(own: Floats, other: Floats) -> Floats:
        """For each band, the share of left-out `own` on its side. With one feature, LDA is the nearer class mean."""
        dice, right = np.random.default_rng(0), []
        for _ in range(10):
            folds, other_folds = dice.permutation(len(own)) % 10, dice.permutation(len(other)) % 10
            near, far = (
                (kept := np.arange(10)[:, None] != fold) @ values / kept.sum(axis=1, keepdims=True).clip(min=1)
                for fold, values in ((folds, own), (other_folds, other))
            )
            right.append(np.abs(own - near[folds]) < np.abs(own - far[folds]))
        return np.asarray(np.mean(right, axis=(0, 1)))


class Share(Detector):
    """The share of 12–18 Hz in all power, in a Hamming window of 250 ms, at the one channel where it tells most."""

    def measure(self, windows: Floats) -> Floats:
        size = RATE // 4
        power = band_powers(windows[:, -size:], [(12, 18), (0, RATE / 2)], np.hamming(size))
        return np.asarray(power[:, 0] * 7 / (power[:, 1] * (RATE / 2 + 1)))  # means over 7 bins and over all

    def needed(self, model: Model) -> Flags:
        return np.asarray(np.array(model["weights"]) != 0)

    def learn(self, lesson: TrainingSet) -> Model:
        task = (lesson.since_start >= 0.75) & (lesson.since_stop < 0)
        rows = task | (lesson.since_stop >= 1)
        r2 = signed_r2(lesson.features[rows], task[rows])
        channel = int(np.abs(r2).argmax())
        return {"weights": np.eye(len(r2))[channel] * (1 if r2[channel] > 0 else -1), "bias": 0.0}
