"""What the quality measures remember. All of it is looked up by time, so chunking cannot matter."""

from collections import deque

import numpy as np

from streams.model import Floats


class Samples:
    """Rows in time order, kept until they have been judged."""

    def __init__(self) -> None:
        self.first, self.newest = np.inf, -np.inf
        self._chunks: list[tuple[Floats, Floats]] = []

    def add(self, times: Floats, values: Floats) -> None:
        """Append rows. One that is stamped before its predecessor counts at the predecessor's time."""
        if len(times):
            times = np.fmax.accumulate(np.fmax(times, self.newest))
            self.first, self.newest = min(self.first, float(times[0])), float(times[-1])
            if self._chunks and self._chunks[-1][1].shape[1] != values.shape[1]:
                self._chunks.clear()  # the stream came back with other channels
            self._chunks.append((times, values))

    def between(self, start: float, stop: float) -> tuple[Floats, Floats]:
        """The rows with start <= time < stop."""
        if not self._chunks:
            return np.empty(0), np.empty((0, 0))
        if len(self._chunks) > 1:
            times, values = (np.concatenate(part) for part in zip(*self._chunks, strict=True))
            self._chunks = [(times, values)]
        times, values = self._chunks[0]
        low, high = np.searchsorted(times, (start, stop))
        return times[low:high], values[low:high]

    def forget(self, before: float) -> None:
        """Drop older rows."""
        if self._chunks:
            self._chunks = [self.between(before, np.inf)]


class Recent:
    """Counts the events of the last `seconds`."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._times: deque[float] = deque()

    def add(self, time: float) -> int:
        """Note an event and return the count with it."""
        self._times.append(time)
        return self.count(time)

    def count(self, now: float) -> int:
        """How many lie within the window that ends now."""
        while self._times and self._times[0] <= now - self._seconds:
            self._times.popleft()
        return len(self._times)


class Reversals(Recent):
    """Counts a value's changes of direction, ignoring those smaller than `swing`."""

    def __init__(self, seconds: float, swing: float) -> None:
        super().__init__(seconds)
        self._swing, self._direction = swing, 0
        self._extreme: float | None = None

    def follow(self, time: float, value: float) -> None:
        """Take the next value."""
        if self._extreme is None or (value - self._extreme) * self._direction > 0:
            self._extreme = value
        elif abs(value - self._extreme) >= self._swing:
            if self._direction:
                self.add(time)
            self._direction, self._extreme = (1 if value > self._extreme else -1), value
