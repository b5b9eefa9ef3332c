"""From patterns to efforts: which gesture it is, and how far the muscles have come from rest toward it."""

from typing import Any

import numpy as np

from parsers.emg.model import GestureModel
from streams.model import Floats

SHARES = np.array([1.0, 0.5, 0.25, 0.12])  # a gesture is known at each of these shares of its amplitude
# Each pair is for an arm at its calibrated strength, and for a faint one.
OTHER_STRENGTH = (6.0, 0.7)  # log odds against a gesture for each factor of e from its usual amplitude
CURVE = (1.5, 1.0)  # the logarithm alone would put a mere change of posture half way to a strong gesture
LEAST_DISTANCE = 9.0  # squared, in standard deviations: a shorter way from rest would be travelled by noise
NEAR = 2.0  # added to each squared distance, since all gestures meet at rest


class Reader:
    """Compares patterns with how each gesture would look over the present rest.

    Adding a gesture's power to that of rest is parallel model combination (Gales and Young 1996).
    """

    def __init__(self, model: GestureModel) -> None:
        self._model, self._metric = model, model.metric()
        self._shares = np.column_stack([model.shares, np.tile(SHARES, (len(model.shares), 1))])
        odds, self._curve = (np.interp(model.faintness, (0, 1), pair) for pair in (OTHER_STRENGTH, CURVE))
        self._priors = -odds * np.abs(np.log(self._shares / model.shares[:, None])).ravel()
        self.rest_at(model.rest)

    def rest_at(self, rest: Floats) -> None:
        """Take this pattern as rest from now on."""
        self._rest = rest
        centres = self._model.over(rest, self._shares).reshape(-1, len(rest)) - rest
        self._axes = self._metric.weights(centres)
        products = self._axes @ centres.T
        own = np.diag(products)
        self._offsets = self._priors - own / 2
        self._distances = own[:, None] + own - 2 * products + NEAR
        self.spans = own.reshape(self._shares.shape)[:, 0]  # from rest to an effort of 1, squared

    def read(self, patterns: Floats) -> tuple[Floats, Floats]:
        """Sizes and leads, each (n, gestures).

        A size is 0 at rest and 1 in the full gesture. A lead is 0 halfway to the nearest rival, and 0.5 at the gesture.
        """
        gestures, shares = self._shares.shape
        along = (patterns - self._rest) @ self._axes.T
        sizes = along[:, ::shares] / np.sqrt(np.maximum(self.spans, LEAST_DISTANCE) * np.maximum(self.spans, 1e-9))
        scores = (along + self._offsets).reshape(len(patterns), gestures, shares)
        best, nearest = scores.max(axis=2), scores.argmax(axis=2) + np.arange(gestures) * shares
        leads = (best[:, :, None] - best[:, None]) / self._distances[nearest[:, :, None], nearest[:, None]]
        return np.maximum(sizes, 0) ** self._curve, (leads + np.eye(gestures)).min(axis=2)


class FirstVersionReader:
    """For a model of version 1, which holds a mean and weights for each gesture and for rest. Its rest stays put."""

    def __init__(self, stored: dict[str, Any]) -> None:
        means, self._weights = np.array(stored["means"]), np.array(stored["weights"])
        # For each gesture and class: where the class lies on the axis between the two, and that axis' length.
        axes = self._weights[:-1, None] - self._weights
        self._origins = (axes * means).sum(axis=2)
        self._lengths = (axes * means[:-1, None]).sum(axis=2) - self._origins + 1e-9

    def rest_at(self, rest: Floats) -> None:
        """Does nothing: these weights hold for the calibrated rest alone."""

    def read(self, patterns: Floats) -> tuple[Floats, Floats]:
        """As `Reader.read`."""
        scores = patterns @ self._weights.T
        ways = (scores[:, :-1, None] - scores[:, None] - self._origins) / self._lengths  # 0 there, 1 here
        return ways[:, :, -1], (ways[:, :, :-1] - 0.5 + np.eye(len(self._origins))).min(axis=2)
