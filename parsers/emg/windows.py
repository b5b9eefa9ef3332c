"""Cutting a stream into overlapping windows, and the size of the muscles' activity in each."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from parsers.activity import MovementSignal
from parsers.emg.features import sizes, without_hum
from streams.model import Floats, StreamSpec

GAP_SECONDS = 0.25
BATCH = 256  # windows described at once, which bounds the memory that a long recording takes
ENVELOPE_RISE = 0.12  # of its level: an envelope rises by more in a gesture, and an offset wanders by less


class Batch(NamedTuple):
    """Windows (n, channels, samples) that end at these rows of a chunk. `broken` rows follow them."""

    rows: list[int]
    windows: Floats
    broken: list[int]


class EmgWindows:
    """A window ends at every hop, counted from the last break: a missing sample, or the first one after a gap."""

    def __init__(self, rate: float, channels: int) -> None:
        size, self._hop = sizes(rate)
        self._offsets = np.arange(1 - size, 1)
        self._gap = max(GAP_SECONDS, 2.5 / rate)
        self._recent = np.empty((0, channels))
        self._unbroken, self._last = 0, -math.inf

    def step(self, times: Floats, values: Floats) -> Iterator[Batch]:
        """The windows that end in this chunk, in time order."""
        kept, size = len(self._recent), len(self._offsets)
        samples = np.concatenate([self._recent, values])
        self._recent = samples[-size:]
        rows: list[int] = []
        wholes = [math.isfinite(total) for total in values.sum(axis=1).tolist()]
        for row, (time, whole) in enumerate(zip(times.tolist(), wholes, strict=True)):
            broken = not whole or abs(time - self._last) > self._gap
            if broken or len(rows) == BATCH:
                yield self._batch(samples, kept, rows, [row] if broken else [])
                rows = []
            if broken:
                self._unbroken = 0
            if whole:
                self._unbroken, self._last = self._unbroken + 1, time
                if self._unbroken >= size and self._unbroken % self._hop == 0:
                    rows.append(row)
        if rows:
            yield self._batch(samples, kept, rows, [])

    def _batch(self, samples: Floats, kept: int, rows: list[int], broken: list[int]) -> Batch:
        ends = np.array(rows, dtype=int) + kept
        return Batch(rows, samples[ends[:, None] + self._offsets].swapaxes(1, 2), broken)


class MuscleSignal(MovementSignal):
    """The square root of each channel's amplitude: of the swing of raw EMG, or of the level of an envelope.

    A gesture begins with a burst and then sags. By the root, the sagging part is still over half of the gesture.
    Where it is not known yet which of the two the stream is, as before the first gesture, it gives both.
    """

    def __init__(self, spec: StreamSpec, envelope: bool | None = None) -> None:
        super().__init__(spec)
        self._rate = spec.rate or 50.0
        self._swings = not envelope and self._rate >= 100
        self._levels = bool(envelope) or envelope is None or not self._swings
        self._windows = EmgWindows(self._rate, len(spec.labels))
        self._latest = np.full(len(spec.labels) * (self._swings + self._levels), np.nan)

    def of(self, times: Floats, values: Floats) -> Floats:
        known, amplitudes = [-1], [self._latest[None]]
        for rows, windows, broken in self._windows.step(times, values):
            known += rows + broken
            if rows:
                amplitudes.append(self._amplitudes(windows))
            if broken:
                amplitudes.append(np.full((1, len(self._latest)), np.nan))
        table = np.concatenate(amplitudes)
        self._latest = table[-1]
        return table[np.searchsorted(known, np.arange(len(times)), side="right") - 1]

    def smallest(self, seen: Floats) -> Floats:
        quiet = np.where(np.isfinite(seen), seen, np.inf).min(axis=0)
        share = ENVELOPE_RISE if self._swings else 0.0  # a known envelope may sit on an offset of any size
        return np.asarray(share * np.where(np.isfinite(quiet), quiet, 0.0) + 1e-12)

    def _amplitudes(self, windows: Floats) -> Floats:
        levels = windows.mean(axis=2)
        if not self._swings:
            return np.sqrt(np.maximum(levels, 0))
        swings = without_hum(windows, self._rate)[0].std(axis=2)
        return np.sqrt(np.hstack([swings, np.maximum(levels - swings, 0)]) if self._levels else swings)
