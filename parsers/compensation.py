"""Leaning the trunk or lifting the shoulder in place of moving the arm, as `CameraArm` shows it."""

import math
from dataclasses import dataclass

import numpy as np

from streams.model import Floats, Track

LEAN, SHRUG = "lean", "shrug"
CHANNELS = ("Shoulder Angle", "Trunk Lean", "Trunk Forward", "Shoulder Lift")
LIMITS = np.array([10.0, 15.0, 6.0])  # degrees from rest: sideways, forward (a rough estimate), and the shoulder
LIFT_A_DEGREE = 0.15  # the shoulder blade turns with a rising arm, which tilts the shoulders by itself
REST_SECONDS = 3.0
HOLD_SECONDS = 0.5  # shorter is a glitch of the tracking
RELEASE = 0.6  # of the limit
DRIFT_SECONDS = 60.0
SETTLED_SECONDS = 30.0  # a posture that lasts so long is another way of sitting
LONGEST_STEP = 0.25


@dataclass(frozen=True)
class Episode:
    """One lean or shrug. `time` is when it had lasted long enough to count."""

    time: float
    kind: str


class Compensation:
    """Finds episodes as samples come. Rest is how the patient sits in the first seconds, and follows slow drift."""

    def __init__(self) -> None:
        self._first: list[Floats] = []
        self._rests: list[Floats] = []  # the first, and a later way of sitting
        self._seen, self._last = 0.0, -math.inf
        self._held = {LEAN: 0.0, SHRUG: 0.0}

    def step(self, track: Track) -> list[Episode]:
        """The episodes that begin in these samples. Those that it has had before are passed over."""
        found = []
        for time, row in zip(track.times.tolist(), track.pick(CHANNELS).values.astype(float), strict=True):
            if time > self._last and np.isfinite(row).all():
                elapsed, self._last = min(time - self._last, LONGEST_STEP), time
                found += [Episode(time, kind) for kind in self._sample(elapsed, row)]
        return found

    def _sample(self, elapsed: float, row: Floats) -> list[str]:
        if not self._rests:
            self._learn_rest(elapsed, row)
            return []
        rest = min(self._rests, key=lambda one: _shares(row, one).max())
        sideways, forward, lift = _shares(row, rest)
        if max(sideways, forward, lift) < RELEASE:
            rest += (row - rest) * elapsed / DRIFT_SECONDS
        shares = {LEAN: max(sideways, forward), SHRUG: lift}
        begun = [kind for kind, share in shares.items() if self._begins(kind, share, elapsed)]
        if max(self._held.values()) > SETTLED_SECONDS:
            self._rests[1:] = [row.copy()]
        return begun

    def _learn_rest(self, elapsed: float, row: Floats) -> None:
        self._first.append(row)
        self._seen += elapsed
        if self._seen >= REST_SECONDS:
            rows = np.array(self._first)
            lowest = rows[rows[:, 0] <= np.median(rows[:, 0])]  # the arm may be moving already
            self._rests = [np.median(lowest, axis=0)]

    def _begins(self, kind: str, share: float, elapsed: float) -> bool:
        before = self._held[kind]
        counted = before >= HOLD_SECONDS
        self._held[kind] = before + elapsed if share >= (RELEASE if counted else 1) else 0.0
        return not counted and self._held[kind] >= HOLD_SECONDS


def _shares(row: Floats, rest: Floats) -> Floats:
    """How far the trunk and the shoulder are from rest, as shares of their limits."""
    raised, sideways, forward, lift = row - rest
    return np.array([abs(sideways), abs(forward), lift - LIFT_A_DEGREE * max(raised, 0.0)]) / LIMITS


def trunk_travel(track: Track, rested: tuple[float, float], cued: tuple[float, float]) -> float:
    """The degrees of the largest lean or shrug in the `cued` span, against the `rested` one; 0 if none is plain."""
    if not track.spec.has(CHANNELS):
        return 0.0
    before, during = (track.between(*span).pick(CHANNELS).values.astype(float) for span in (rested, cued))
    before, during = (rows[np.isfinite(rows).all(axis=1)] for rows in (before, during))
    if not len(before) or not len(during):
        return 0.0
    rest = np.median(before, axis=0)
    shares = np.quantile([_shares(row, rest) for row in during], 0.85, axis=0)
    return float(np.where(shares >= 0.5, shares * LIMITS, 0.0).max())
