"""The unit of a signal whose header gives none, from its size. Units differ by a thousand, and signals by far less."""

import math
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from streams.model import Floats

BLOCK_SECONDS = 0.25
KEPT_BLOCKS = 120
# EEG swings by 2 to some hundred microvolts. Each row: below this size, the microvolts in one unit, and its name.
EEG_UNITS = ((7e-4, 1e6, "volts"), (0.7, 1e3, "millivolts"), (2500, 1.0, "microvolts"), (math.inf, 1e-3, "nanovolts"))
QUIETEST = 1 / 50  # of the calibrated rest: a muscle is often far louder than that rest, and seldom much quieter
LOUDEST = 300.0
Measure = Callable[[NDArray[Any]], float]


def block_rows(rate: float) -> int:
    """The samples of which one size is taken."""
    return max(16, round(BLOCK_SECONDS * rate))


def size_of(block: NDArray[Any]) -> float:
    """The swing of the middle channel about its own drift. 0 if all are flat or missing."""
    whole = block[:, np.isfinite(block).all(axis=0)].astype(float)
    whole = whole[:, np.ptp(whole, axis=0) > 0]
    if not whole.size:
        return 0.0
    ramp = np.linspace(-1, 1, len(whole))
    centred = whole - whole.mean(axis=0)
    return float(np.median((centred - np.outer(ramp, ramp @ centred / (ramp @ ramp))).std(axis=0)))


def level_of(block: NDArray[Any]) -> float:
    """What `size_of` is to raw EMG, for an envelope: the mean of the middle channel."""
    means = np.abs(block.mean(axis=0, dtype=float))
    return float(np.median(known)) if len(known := means[np.isfinite(means)]) else 0.0


def quiet_size(values: NDArray[Any], rate: float, columns: list[int], measure: Measure = size_of) -> float:
    """The lower quartile of the sizes in a recording, of which a few hundred blocks are enough."""
    rows = block_rows(rate)
    firsts = range(0, len(values) - rows + 1, rows * max(1, len(values) // rows // KEPT_BLOCKS))
    sizes = [size for first in firsts if (size := measure(values[first : first + rows, columns]))]
    return float(np.quantile(sizes, 0.25)) if sizes else 0.0


def eeg_scale(size: float) -> float:
    """The microvolts in one unit of EEG of this size."""
    return next((scale for below, scale, _ in EEG_UNITS if 0 < size < below), 1.0)


class EegScale:
    """`eeg_scale` for live samples. A cap may be put on, or come off, long after its stream has begun."""

    def __init__(self, rate: float, columns: list[int]) -> None:
        self.scale = 1.0
        self._rows, self._columns = block_rows(rate), columns
        self._waiting = np.empty((0, len(columns)))
        self._sizes: deque[float] = deque(maxlen=KEPT_BLOCKS)

    def add(self, values: NDArray[Any]) -> None:
        """Take samples with all their channels."""
        self._waiting = np.concatenate([self._waiting, values[:, self._columns]])
        while len(self._waiting) >= self._rows:
            block, self._waiting = self._waiting[: self._rows], self._waiting[self._rows :]
            if size := size_of(block):
                self._judge(size)

    def _judge(self, size: float) -> None:
        self._sizes.append(size)
        scale = eeg_scale(sorted(self._sizes)[len(self._sizes) // 4])
        # The noise of a cap that has come off must not be scaled down until it passes for EEG.
        if len(self._sizes) == 1 or scale > self.scale or scale == 1:
            self.scale = scale


def muscle_scale(size: float, rest: float) -> float:
    """The power of a thousand that brings EMG of this size to the unit in which its rest was `rest`."""
    return float(1000.0 ** math.ceil(math.log(QUIETEST * rest / size, 1000))) if size and rest else 1.0


class MuscleScale:
    """Brings EMG to the unit of its calibration. Only the first block is held back, as it sets the scale."""

    def __init__(self, rate: float, rest: float, channels: int, measure: Measure = size_of) -> None:
        self._rest, self._rows, self._measure = rest, block_rows(rate), measure
        self._scale: float | None = None
        self._times, self._values = np.empty(0), np.empty((0, channels))  # the block that is not yet whole

    def step(self, times: Floats, values: Floats) -> tuple[Floats, Floats]:
        """The samples that are ready. Each block is scaled as the blocks before it tell."""
        if self._scale == 1:
            return times, values
        given = 0 if self._scale is None else len(self._times)
        times, values = np.concatenate([self._times, times]), np.concatenate([self._values, values])
        scales, whole = np.ones(len(times)), len(times) // self._rows * self._rows
        for first in range(0, whole, self._rows):
            block, before = slice(first, first + self._rows), self._scale
            after = self._judged(self._measure(values[block]))
            scales[block] = before or after
        scales[whole:] = self._scale or 1.0
        self._times, self._values = times[whole:], values[whole:]
        ready = slice(given, whole if self._scale is None else None)
        return times[ready], values[ready] * scales[ready, None]

    def _judged(self, size: float) -> float:
        if not size or self._scale == 1:
            return self._scale or 1.0
        scale = muscle_scale(size, self._rest)
        if self._scale is None or self._scale < scale <= 1:  # it began in a contraction, or off the skin
            self._scale = scale
        elif self._scale > 1 and size * self._scale > LOUDEST * self._rest:  # it began almost flat
            self._scale = max(scale, 1.0)
        return self._scale
