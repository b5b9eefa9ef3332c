"""Any amplifier's samples as windows at 128 Hz in microvolts, free of offset and mains; and the artefact gate."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from streams.errors import WingbeatError
from streams.model import Floats, Track
from streams.units import MICROVOLTS_PER_VOLT, VOLTS_BELOW

RATE = 128
GAP_SECONDS = 0.5
PIECE_SECONDS = 10
SETTLE = RATE // 2  # samples that the filters need after a start
FLAT = RATE // 4  # samples without any change that make a channel flat
Flags = NDArray[np.bool_]


def check_rate(rate: float) -> None:
    """Refuse a stream that cannot carry the beta band."""
    if rate < 100:
        raise WingbeatError(f"The EEG stream runs at {rate:g} Hz. Set the amplifier to a fixed 128 Hz or more.")


class Conditioner:
    """Causal 1–45 Hz filter with notches at 50 and 60 Hz, then resampling. It counts samples, so jitter is harmless."""

    def __init__(self, rate: float) -> None:
        from scipy import signal

        check_rate(rate)
        notches = [signal.tf2sos(*signal.iirnotch(mains, 10, rate)) for mains in (50, 60) if mains < rate / 2]
        edges = [signal.butter(2, 1, "high", fs=rate, output="sos"), signal.butter(6, 45, fs=rate, output="sos")]
        self._sections, self._filter, self._stride = np.vstack(edges + notches), signal.sosfilt, rate / RATE
        self._taken = self._given = 0

    def step(self, times: Floats, values: Floats) -> tuple[Floats, Floats, Flags]:
        """Take finite samples. Give the time of the newest sample used, the values, and where the input stood still."""
        if not self._taken:
            self._offset = self._raw = values[:1].copy()
            self._state = np.zeros((len(self._sections), 2, values.shape[1]))
            self._last = np.zeros_like(self._offset)
        clean, self._state = self._filter(self._sections, values - self._offset, axis=0, zi=self._state)
        clean, raw = np.concatenate([self._last, clean]), np.concatenate([self._raw, values])
        places = np.arange(self._given, int((self._taken + len(times)) / self._stride) + 2) * self._stride
        places = places[places <= self._taken + len(times) - 1]
        rows = np.ceil(places).astype(int)
        back, rows = (rows - places)[:, None], rows - self._taken
        self._taken, self._given = self._taken + len(times), self._given + len(rows)
        self._last, self._raw = clean[-1:], raw[-1:]
        return times[rows], clean[rows + 1] * (1 - back) + clean[rows] * back, raw[rows + 1] == raw[rows]


@dataclass(frozen=True)
class Windows:
    """`values` (n, samples, channels) that end at `times` (n,); `flat` (n, channels)."""

    times: Floats
    values: Floats
    flat: Flags
    lost: Flags | None = None  # (n, channels): failed electrodes, whose values are made from their neighbours'
    usual: Floats | None = None  # (n, 2, channels): the roughness that was usual by then


class Cutter:
    """Cuts a stream into overlapping windows. It starts afresh after a gap or a sample that is not a number."""

    def __init__(self, rate: float, seconds: float, hop: float) -> None:
        self._rate, self._size, self._hop = rate, round(seconds * RATE), max(1, round(hop * RATE))
        self._conditioner = Conditioner(rate)
        self._newest = -np.inf
        self._kept: list[NDArray[Any]] = []
        self._next = self._size + SETTLE
        self._held: list[tuple[Floats, Floats]] = []
        self._short = 0  # samples that are sure to complete no window

    def step(self, times: Floats, values: Floats) -> Windows:
        """The windows that these samples complete."""
        if len(times) < self._short:  # filtering many at once costs hardly more than a few, so they wait
            self._short -= len(times)
            self._held.append((times.copy(), values.copy()))
            return self._no_windows(values.shape[1])
        if self._held:
            times, values = map(np.concatenate, zip(*self._held, (times, values), strict=True))
            self._held = []
        whole = (np.abs(values) < 1e12).all(axis=1)  # false for NaN too
        times, values = times[whole], values[whole]
        # A few lost samples are closed up; what that leaves of a step is for the artefact gate.
        breaks = np.flatnonzero(np.abs(np.diff(times, prepend=self._newest)) > GAP_SECONDS).tolist()
        parts = [self._no_windows(values.shape[1])]
        for first, last in zip([0, *breaks], [*breaks, len(times)], strict=True):
            if first < last:
                if first in breaks and self._kept:
                    self._conditioner, self._kept, self._next = Conditioner(self._rate), [], self._size + SETTLE
                parts += self._cut(times[first:last], values[first:last])
                self._newest = times[last - 1]
        lacking = min(self._next - (len(self._kept[0]) if self._kept else 0), self._size)  # a gap starts a new one
        self._short = int((lacking - 1) * self._rate / RATE)
        return parts[-1] if len(parts) <= 2 else join(parts)

    def _no_windows(self, channels: int) -> Windows:
        return Windows(np.empty(0), np.empty((0, self._size, channels)), np.empty((0, channels), bool))

    def _cut(self, times: Floats, values: Floats) -> list[Windows]:
        new = self._conditioner.step(times, values)
        stamps: NDArray[Any]
        stamps, clean, still = map(np.concatenate, zip(self._kept, new, strict=True)) if self._kept else new
        ends = np.arange(self._next, len(stamps) + 1, self._hop)
        dropped = max(0, len(stamps) - max(self._size, FLAT))
        self._kept = [stamps[dropped:], clean[dropped:], still[dropped:]]
        self._next += len(ends) * self._hop - dropped
        if not len(ends):
            return []
        windows = clean[ends[:, None] + np.arange(-self._size, 0)]
        windows[np.median(np.abs(windows[:, ::4]), axis=(1, 2)) < VOLTS_BELOW] *= MICROVOLTS_PER_VOLT
        counts = np.concatenate([np.zeros((1, still.shape[1]), int), np.cumsum(still, axis=0)])
        stuck = counts[FLAT:] - counts[:-FLAT] == FLAT
        flat = np.array([stuck[max(0, end - max(self._size, FLAT)) : end - FLAT + 1].any(axis=0) for end in ends])
        return [Windows(stamps[ends - 1], windows, flat)]


def join(parts: list[Windows]) -> Windows:
    """One after the other."""
    return Windows(*(np.concatenate([getattr(part, name) for part in parts]) for name in ("times", "values", "flat")))


def pieces(track: Track, seconds: float, hop: float) -> Iterator[Windows]:
    """A recording's windows exactly as the live parser sees them, a few at a time to spare memory."""
    cutter, size = Cutter(track.spec.rate, seconds, hop), round(PIECE_SECONDS * track.spec.rate)
    for first in range(0, len(track.times), size):
        windows = cutter.step(track.times[first : first + size], track.values[first : first + size].astype(float))
        if len(windows.times):
            yield windows


def roughness(windows: Floats) -> Floats:
    """(n, 2, channels): each window's peak, which blinks and spikes raise, and its fast activity, which muscles do."""
    fast = np.diff(windows, n=3, axis=1)
    return np.stack([np.abs(windows).max(axis=1), np.sqrt((fast**2).mean(axis=1))], axis=1)


def spoiled(rough: Floats, flat: Flags, usual: Floats, limit: float) -> Flags:
    """The windows with a flat channel, or with one that is `limit` times rougher than `usual`."""
    return np.asarray((rough > limit * usual).any(axis=(1, 2)) | flat.any(axis=1))
