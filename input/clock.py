"""Time stamps that follow the device's own pace, although samples arrive in bursts. Pure: the caller tells the time."""

from collections import deque

import numpy as np

from streams.model import Floats


class DeviceClock:
    """Moves a device's times to the LSL clock.

    Transport only ever delays, so the least delay of the last seconds is the best guess at the offset.
    Stamps always rise, and are never later than their arrival.
    """

    WINDOW_SECONDS = 2.0
    SLEW = 0.01  # the offset grows by at most this share of the time that passes
    JUMP_SECONDS = 0.05  # beyond this, samples were lost or the device's clock was set

    def __init__(self) -> None:
        self._least: deque[tuple[float, float]] = deque()  # (arrival, delay), delays rising
        self._offset = np.inf
        self._device = self._stamp = -np.inf

    def stamp(self, times: Floats, now: float) -> Floats:
        """LSL times for the rising device `times` (seconds, at least one) that arrived at `now`."""
        newest = float(times[-1])
        if newest < self._device:
            self._least.clear()
        delay = now - newest
        while self._least and self._least[-1][1] >= delay:
            self._least.pop()
        self._least.append((now, delay))
        while self._least[0][0] < now - self.WINDOW_SECONDS:
            self._least.popleft()
        best = self._least[0][1]
        if 0 < best - self._offset < self.JUMP_SECONDS:
            best = min(best, self._offset + self.SLEW * max(0.0, newest - self._device))
        self._offset, self._device = best, newest
        stamps = times + best
        if stamps[0] <= self._stamp:
            stamps = np.linspace(self._stamp, max(stamps[-1], self._stamp + 1e-6), len(stamps) + 1)[1:]
        self._stamp = float(stamps[-1])
        return stamps

    def stamp_one(self, time: float, now: float) -> float:
        """The same for one sample."""
        return float(self.stamp(np.array([time]), now)[0])


class SampleClock:
    """For a device that sends at a known rate, and no times."""

    def __init__(self, rate: float) -> None:
        self._rate, self._count, self._clock = rate, 0, DeviceClock()

    def stamp(self, count: int, now: float) -> Floats:
        """LSL times for the next `count` samples."""
        self._count += count
        return self._clock.stamp(np.arange(self._count - count, self._count) / self._rate, now)


class MeasuredClock:
    """For a device whose rate is not published: a burst is spread out at the rate measured so far."""

    def __init__(self) -> None:
        self._first: float | None = None
        self._count, self._last = 0, -np.inf

    def stamp(self, count: int, now: float) -> Floats:
        """LSL times for the next `count` samples."""
        if self._first is None:
            self._first, period = now, 0.001
        else:
            self._count += count
            period = (now - self._first) / self._count
        period = min(period, (now - self._last) / count)
        self._last = now
        return now - period * np.arange(count - 1, -1, -1, dtype=np.float64)
