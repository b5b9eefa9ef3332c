"""Stamps that leap ahead, and live stamps on another clock.

Whatever keeps samples in time order would wait for the moment of a leap, and ignore all until then.
Live, a leap shows against this computer's clock. In a recording it shows when the stamps come back.
"""

import math

import numpy as np

from streams.foreign.pace import BURST_SECONDS
from streams.model import Floats

LEAP_SECONDS = 1.0
STEADY_SECONDS = 1.0  # stamps that stay off this long are another clock, not strays or a backlog
WOBBLE_SECONDS = 0.4  # how much the lead of such stamps may vary meanwhile
UNSTEADY_SECONDS = 3.0  # stamps that have not come back to their lead by then are judged afresh
UNIX_SECONDS = 1e9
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


def clock_words(lead: float) -> str:
    """What a stream's stamps are like, which lie this many seconds after the present."""
    if abs(lead) > UNIX_SECONDS:
        return "Its time stamps are in Unix time." if lead > 0 else "The other time stamps are in Unix time."
    return f"Its time stamps run {abs(lead):.1f} s {'ahead' if lead > 0 else 'behind'}."


class LiveStamps:
    """Brings one live stream's stamps to this computer's clock. `lead` is how far they are steadily ahead of it.

    Stamps that are steadily behind have a negative lead. A backlog is not steady: it gets younger as it is worked off.
    """

    def __init__(self) -> None:
        self.lead = 0.0
        self.mended_at = -math.inf  # when a stamp last had to be changed
        self._last = -math.inf
        self._off: tuple[float, float, float] | None = None  # since when stamps are off, and their first and most lead

    def mend(self, times: Floats, now: float) -> Floats:
        """The stamps of a chunk that has just arrived."""
        newest = times[0] if len(times) == 1 else times.max()  # most chunks are one sample, and `max` is slow
        if not self.lead and abs(newest - now) <= LEAP_SECONDS:
            self._last, self._off = float(times[-1]), None
            return times
        self._follow(float(times[-1]) - now, now)
        mended = np.array([self._mend_one(stamp - self.lead, now) for stamp in times.tolist()])
        if not np.array_equal(mended, times):
            self.mended_at = now
        return mended

    def _follow(self, lead: float, now: float) -> None:
        """`lead` is that of the newest sample."""
        if abs(lead - self.lead) <= LEAP_SECONDS and abs(lead) > WOBBLE_SECONDS and self.lead:
            self.lead, self._off = max(self.lead, lead), None  # the sample that waited least tells the clock best
        elif abs(lead) <= LEAP_SECONDS:
            self.lead, self._off = 0.0, None  # the clock is right again
        elif math.isfinite(lead):
            self._watch(lead, now)

    def _watch(self, lead: float, now: float) -> None:
        """Only the greatest leads count. A chunk may come in pieces, and all but its last piece have waited."""
        since, first, most = self._off or (now, lead, lead)
        most = max(most, lead)
        first = most if now - since < BURST_SECONDS else first
        if most - first > WOBBLE_SECONDS or now - since > UNSTEADY_SECONDS:
            self._off = now, lead, lead
        elif now - since >= STEADY_SECONDS and most - lead <= WOBBLE_SECONDS:
            self.lead, self._off = most, None
        else:
            self._off = since, first, most

    def _mend_one(self, time: float, now: float) -> float:
        if not time <= now + LEAP_SECONDS:
            time = self._last if now - self._last < RECENT_SECONDS else now
        self._last = time
        return time
