"""Keeps the artefact gate from shutting for good: on a failed electrode, or on someone who blinks all the time."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from parsers.eeg import montage
from parsers.eeg.frontend import RATE, Flags, Windows, roughness
from streams.model import Floats

PEAK, FAST = 0, 1  # the rows of `roughness`
DEAD = 0.02  # of the usual fast activity
LOST_SECONDS, PEAK_SECONDS, LEAST_SECONDS = 11, 30, 3


def failed(ratios: Floats, flat: Flags, limit: float) -> Flags:
    """The electrodes to do without, from how many times rougher than usual they are: all (..., channels).

    A fault of one electrode stands out from the cap. If most are at fault, there is nothing to put in their place.
    """
    lost = flat | ((ratios > limit) & (ratios > 2 * np.median(ratios, axis=-1, keepdims=True)))
    return np.asarray(lost & (lost.mean(axis=-1, keepdims=True) <= 0.5))


def bridged(windows: Windows, lost: Flags, labels: Sequence[str]) -> Windows:
    """The windows with a mean of its working neighbours in place of each `lost` (n, channels) electrode."""
    if not lost.any():
        return windows
    places = np.array([montage.position(label) or (0, 0) for label in labels])
    nearness = 1 / (0.1 + ((places[:, None] - places) ** 2).sum(axis=-1)) ** 2
    values = windows.values.copy()
    for row in np.flatnonzero(lost.any(axis=1)):
        weights = nearness[np.ix_(~lost[row], lost[row])]
        values[row][:, lost[row]] = values[row][:, ~lost[row]] @ (weights / weights.sum(axis=0))
    return Windows(windows.times, values, windows.flat & ~lost, lost, windows.usual)


def usual_by_run(rough: Floats, runs: Floats) -> Floats:
    """The usual roughness for each window of a calibration, so that a run on a noisier day is not thrown away."""
    usual = np.broadcast_to(np.median(rough, axis=0), rough.shape).copy()
    for run in np.unique(runs):
        usual[runs == run] = np.maximum(usual[runs == run], np.median(rough[runs == run], axis=0))
    return usual


class Gate:
    """Tells a lasting state from a passing artefact, by one look a second at the newest second.

    An electrode that stays dead or noisy is bridged, unless it is `needed`. Peaks that keep coming, such as blinks,
    become usual, for they hold little of the rhythms. Fast activity of the whole head never does: muscles drown
    the rhythms, and a switch had better be silent than click while its owner chews.
    """

    def __init__(self, labels: Sequence[str], usual: Floats, limit: float, needed: Flags) -> None:
        self._labels, self._calibrated, self._limit, self._needed = labels, usual, limit, needed
        self._seconds: deque[Floats] = deque([np.ones_like(usual)] * PEAK_SECONDS, PEAK_SECONDS)
        self._looks, self._looked = 0, -np.inf
        self._lost, self._usual = np.zeros(len(labels), bool), usual

    def step(self, windows: Windows) -> Windows:
        """The windows with lost electrodes bridged, and with the roughness that was usual at each."""
        lost, usual = [], []
        for time, values in zip(windows.times.tolist(), windows.values, strict=True):
            if abs(time - self._looked) >= 0.95:  # time stamps jitter
                self._looked = time
                self._look(values[-RATE:])
            lost.append(self._lost)
            usual.append(self._usual)
        judged = Windows(windows.times, windows.values, windows.flat, usual=np.array(usual))
        return bridged(judged, np.array(lost), self._labels)

    def _look(self, second: Floats) -> None:
        self._seconds.append(roughness(second[None])[0] / (self._calibrated + 1e-12))
        self._looks += 1
        ratios = np.array(self._seconds)
        if self._looks >= LEAST_SECONDS:
            lately = np.median(ratios[-min(self._looks, LOST_SECONDS) :], axis=0)
            self._lost = failed(lately.max(axis=0), lately[FAST] < DEAD, self._limit) & ~self._needed
        frequent = np.sort(ratios[:, PEAK], axis=0)[-PEAK_SECONDS // 4]  # reached in a quarter of the seconds
        self._usual = self._calibrated.copy()
        self._usual[PEAK] *= np.maximum(frequent / 2, 1)
