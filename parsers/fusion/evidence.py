"""What the quality measures remember. All of it is looked up by time, so chunking cannot matter."""

from collections import deque

import numpy as np

from streams.model import Floats


class Samples:
    """Rows in time order, kept until they have been judged. Rows that were handed out never change."""

    ROOM = 256  # rows to spare, at least

    def __init__(self) -> None:
        self.first, self.newest = np.inf, -np.inf
        self._times, self._values = np.empty(0), np.empty((0, 0))
        self._start = self._end = 0

    def add(self, times: Floats, values: Floats) -> None:
        """Append rows. One that is stamped before its predecessor counts at the predecessor's time."""
        if not len(times):
            return
        times = np.fmax.accumulate(np.fmax(times, self.newest))
        self.first, self.newest = min(self.first, float(times[0])), float(times[-1])
        if self._values.shape[1] != values.shape[1]:  # the stream is new, or came back with other channels
            self._times, self._values = np.empty(0), np.empty((0, values.shape[1]))
            self._start = self._end = 0
        if self._end + len(times) > len(self._times):
            self._make_room(len(times))
        rows = slice(self._end, self._end + len(times))
        self._times[rows], self._values[rows], self._end = times, values, rows.stop

    def between(self, start: float, stop: float) -> tuple[Floats, Floats]:
        """The rows with start <= time < stop."""
        low, high = self._times[self._start : self._end].searchsorted((start, stop)) + self._start
        return self._times[low:high], self._values[low:high]

    def forget(self, before: float) -> None:
        """Drop older rows."""
        self._start += int(self._times[self._start : self._end].searchsorted(before))

    def clear(self) -> None:
        """Drop all rows."""
        self._start = self._end

    def _make_room(self, count: int) -> None:
        kept = self._end - self._start
        size = 2 * kept + count + self.ROOM
        times, values = np.empty(size), np.empty((size, self._values.shape[1]))
        times[:kept], values[:kept] = self._times[self._start : self._end], self._values[self._start : self._end]
        self._times, self._values, self._start, self._end = times, values, 0, kept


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
