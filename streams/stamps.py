"""Stamps that leap ahead. Whatever keeps samples in time order would wait for that moment, and ignore all until then.

Live, a leap shows against this computer's clock. In a recording it shows when the stamps come back.
"""

import math

import numpy as np

from streams.model import Floats

LEAP_SECONDS = 1.0
STEADY_SECONDS = 1.0  # stamps that stay ahead this long are a clock that was set, not strays
RECENT_SECONDS = 0.4


def without_strays(times: Floats) -> Floats:
    """`times`, with each run that leaps ahead and then returns moved back between its neighbours."""
    if len(times) < 2 or not (returns := times[1:] < times[:-1] - LEAP_SECONDS).any():
        return times
    mended = times.copy()
    for stop in (np.flatnonzero(returns) + 1).tolist():
        start = int(np.searchsorted(mended[:stop], mended[stop], side="right"))
        if _strayed(mended, start, stop):
            before = mended[start - 1] if start else mended[stop]
            moved = np.nan_to_num(mended[start:stop]) - np.nan_to_num(mended[start]) + before
            mended[start:stop] = moved.clip(before, mended[stop])
    return mended


def _strayed(times: Floats, start: int, stop: int) -> bool:
    """Whether this run is out of place. If not, the stamp after it is too early, or the clock was set back."""
    if start >= stop or (start and times[start] - times[start - 1] <= LEAP_SECONDS):
        return False
    if stop - start == 1:
        return True
    stays_back = stop + 1 < len(times) and times[stop + 1] < times[stop - 1] - LEAP_SECONDS
    length = times[stop - 1] - times[start]
    fits = times[stop] - times[start - 1] <= length + LEAP_SECONDS if start else length < LEAP_SECONDS
    return bool(stays_back and fits)


class LiveStamps:
    """Keeps one live stream's stamps from leaping past the present. `lead` is how far its clock is steadily ahead."""

    def __init__(self) -> None:
        self.lead = 0.0
        self.mended_at = -math.inf  # when a stamp last had to be changed
        self._last = -math.inf
        self._ahead_since: float | None = None

    def mend(self, times: Floats, now: float) -> Floats:
        """The stamps of a chunk that has just arrived."""
        newest = times[0] if len(times) == 1 else times.max()  # most chunks are one sample, and `max` is slow
        if self.lead or not newest <= now + LEAP_SECONDS:
            return np.array([self._mend_one(stamp, now) for stamp in times.tolist()])
        self._last, self._ahead_since = float(times[-1]), None
        return times

    def _mend_one(self, stamp: float, now: float) -> float:
        if stamp - self.lead < now - LEAP_SECONDS and stamp <= now + LEAP_SECONDS:
            self.lead = 0.0  # the clock is right again
        time = stamp - self.lead
        if time <= max(now, self._last) + LEAP_SECONDS:
            self._ahead_since = None
        elif self._ahead_since is not None and now - self._ahead_since >= STEADY_SECONDS and math.isfinite(stamp):
            self.lead, self._ahead_since, time = stamp - now, None, now
        else:
            self._ahead_since = now if self._ahead_since is None else self._ahead_since
            time = self._last if now - self._last < RECENT_SECONDS else now
        if time != stamp:
            self.mended_at = now
        self._last = time
        return time
