"""How far a signal is from rest, before there is a calibration: for the live gauge, and for waiting on a patient."""

import math
from collections import deque
from enum import StrEnum

import numpy as np

from streams.model import Floats, StreamSpec

BLOCK_SECONDS = 0.05
SMOOTHING = np.array([1, 2, 3, 4, 5, 4, 3, 2, 1]) / 25  # over blocks; leaves a twentieth of a tremor of 4 Hz or more
CLEAR = 6.0  # a movement is this many times the noise
SMALLEST_DEGREES = 2.0  # a resting joint wanders by less in a few seconds
SMALLEST_STEPS = 3.0  # of a sensor that counts in whole numbers
SECOND = round(1 / BLOCK_SECONDS)  # in blocks
REST_MEMORY_SECONDS = 2.0
STEADY = 0.08  # of the movement's size
BACK = 0.2  # under this share of its size, a movement is over
PARTLY_BACK = 0.7  # or under this, once a stiff hand has stopped there


class Phase(StrEnum):
    """Where the movement that was last asked for stands. A brief one may go from `MOVING` straight to `RELEASED`."""

    WAITING = "waiting"
    MOVING = "moving"
    HELD = "held"
    RELEASED = "released"


class MovementSignal:
    """A stream as numbers that stay put at rest and move away in a movement. This one takes the values as they are.

    Subclass it where that is not so, as in raw EMG. Both the live meter and the search for trials read through it.
    """

    posture = False  # the numbers are a body's joints, which may stick and whose way tells one movement from another

    def __init__(self, spec: StreamSpec) -> None:
        self.spec = spec

    def of(self, times: Floats, values: Floats) -> Floats:
        """All the stream's channels (n, channels) as (n, k) numbers; causal, with NaN where the signal is missing."""
        return values

    def smallest(self, seen: Floats) -> Floats:
        """The least change of each of the k numbers that can be a movement, given some rows of `of`."""
        whole = (np.nan_to_num(seen) % 1 == 0).all(axis=0) & (np.nan_to_num(np.abs(seen)).max(axis=0) > 10)
        smallest = np.where(whole, SMALLEST_STEPS, 1e-6)
        if len(self.spec.units) == len(smallest):
            angles = [unit.casefold().startswith(("deg", "°")) for unit in self.spec.units]
            smallest[angles] = SMALLEST_DEGREES
        return smallest


def beyond_noise(changes: Floats, least: Floats) -> Floats:
    """The length of each change (..., k), with every channel's noise taken off. `least` is a clear movement."""
    lengths: Floats = np.linalg.norm(np.maximum(np.nan_to_num(np.abs(changes)) - least / 2, 0), axis=-1)
    return lengths


class ActivityMeter:
    """Call `step` with new samples, and `ask` whenever a movement is asked for. Then read `phase` and `level`.

    `level` is 0 at rest and 1 at the furthest that this movement has gone. `ready` is False until rest has been seen
    for about a second, and `present` while the signal is missing.
    """

    def __init__(self, signal: MovementSignal) -> None:
        self.signal = signal
        self.phase, self.level = Phase.WAITING, 0.0
        self.ready = self.present = False
        self._block, self._rows = -1, list[Floats]()
        self._blocks: deque[Floats] = deque(maxlen=len(SMOOTHING))
        self._postures: deque[Floats] = deque(maxlen=SECOND)
        self._spreads: deque[Floats] = deque(maxlen=60 * SECOND)
        self._distances: deque[float] = deque(maxlen=SECOND)
        self._smallest = self._least = self._rest = self._home = self._top = np.empty(0)
        self._peak, self._cue, self._peaks = 0.0, "", dict[str, float]()

    def ask(self, cue: str = "") -> None:
        """A movement is asked for now: it is measured from wherever the hand has come to lie."""
        if self.ready:
            self._home = self._rest if self.phase != Phase.WAITING else self._postures[-1]
            self._rest = self._postures[-1]
        if self._peak:
            self._peaks[self._cue] = self._peak
        self.phase, self.level, self._peak, self._cue = Phase.WAITING, 0.0, 0.0, cue
        self._distances.clear()

    def step(self, times: Floats, values: Floats) -> None:
        """Take `times` (n,) and `values` (n, all the stream's channels), each sample once."""
        if not len(times):
            return
        rows = self.signal.of(times, np.asarray(values, dtype=np.float64))
        for time, row in zip(times.tolist(), rows, strict=True):
            if (block := math.floor(time / BLOCK_SECONDS)) != self._block:
                self._end_block()
                self._block = block
            self.present = bool(np.isfinite(row).any())
            if self.present:
                self._rows.append(row)

    def _end_block(self) -> None:
        if not self._rows:
            return
        rows, self._rows = np.array(self._rows), []
        known = np.isfinite(rows)
        mean = np.where(known, rows, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
        self._blocks.append(np.where(known.any(axis=0), mean, self._blocks[-1] if self._blocks else np.nan))
        smallest = self.signal.smallest(rows)
        self._smallest = np.minimum(self._smallest, smallest) if len(self._smallest) else smallest
        if len(self._blocks) == len(SMOOTHING):
            self._postures.append(SMOOTHING @ np.array(self._blocks))
        if len(self._postures) == SECOND:
            self._judge(self._postures[-1])

    def _judge(self, posture: Floats) -> None:
        self._spreads.append(np.nan_to_num(np.std(self._postures, axis=0)))
        if not self.ready:
            self.ready, self._rest, self._home = True, posture, posture
        if self.phase == Phase.WAITING:
            self._wait(posture)
        else:
            self._follow(posture)

    def _wait(self, posture: Floats) -> None:
        # The quieter seconds tell the noise, whatever the hand did in the others.
        noise = np.quantile(list(self._spreads)[:: 1 + len(self._spreads) // 60], 0.3, axis=0)
        self._least = np.maximum(1.5 * CLEAR * noise, self._smallest)
        self._rest = np.where(np.isnan(self._rest), posture, self._rest)
        self._creep_home(posture)
        change = np.nan_to_num(posture - self._rest)
        clearness = float(np.max(np.abs(change) / self._least))
        distance = float(beyond_noise(change, self._least))
        if self._cue and clearness >= 1 and distance >= BACK * self._peaks.get(self._cue, 0.0):
            self.phase = Phase.MOVING
            self._follow(posture)
            return
        self.level = min(clearness, 1.0) * BACK
        self._rest = self._rest + change * BLOCK_SECONDS / REST_MEMORY_SECONDS

    def _creep_home(self, posture: Floats) -> None:
        """The tail of a slow release is no new movement: rest goes along with it, as far as the rest before."""
        way = np.nan_to_num(self._home - self._rest)
        if length := float(way @ way):
            self._rest = self._rest + way * np.clip(np.nan_to_num(posture - self._rest) @ way / length, 0, 1)

    def _follow(self, posture: Floats) -> None:
        change = np.nan_to_num(posture - self._rest)
        distance = float(beyond_noise(change, self._least))
        if distance > self._peak:
            if self.phase == Phase.RELEASED or distance > 2 * self._peak:  # what came before was only a twitch
                self.phase = Phase.MOVING
            self._peak, self._top = distance, change
        share = float(change @ self._top / (self._top @ self._top))
        self._distances.append(distance)
        self.level = float(np.clip(share * self._peak / max(self._peak, self._peaks.get(self._cue, 0.0)), 0, 1))
        if share < BACK or (share < PARTLY_BACK and self._steady(SECOND, STEADY / 2)):
            self.phase = Phase.RELEASED
        elif self.phase == Phase.MOVING and share >= PARTLY_BACK and self._steady(SECOND // 2, 2 * STEADY):
            self.phase = Phase.HELD

    def _steady(self, blocks: int, share: float) -> bool:
        recent = list(self._distances)[-blocks:]
        return len(recent) == blocks and max(recent) - min(recent) < share * self._peak
