"""The true rate of a stream, and a time for each sample of a chunk that came with one stamp."""

import math
from collections import deque
from statistics import median

import numpy as np

from streams.model import Floats

USUAL_RATES = (
    10, 20, 25, 30, 50, 52, 60, 64, 100, 120, 125, 128, 160, 200, 220, 250, 256, 300, 400, 500, 512, 600, 1000, 1024,
    1200, 2000, 2048, 2400, 2500, 4000, 4096, 5000, 8000, 8192, 10000, 16384,
)  # fmt: skip
WINDOW_SECONDS = 1.0
LONGEST_WINDOW_SECONDS = 10.0  # of stamps that never leave the stated spacing
GAP_SECONDS = 1.6  # longer than any chunk
KEPT_WINDOWS = 30
STEADY = 0.1  # most windows are this near their median
WRONG = 0.1  # a stated rate that is off by this share is wrong
HALVED = 0.8  # and by this, if packets may have been lost: no usable link loses nearly half of them
SLIGHTLY_WRONG, SURE_WINDOWS = 0.015, 10  # as 250 for 256: believed of a usual rate, after this many windows
NEAR = 0.01
LEAST_CHUNK = 4  # fewer samples with one stamp are mere jitter
PATIENT_CHUNKS = 8
SLACK_SECONDS = 0.1


def _is_spaced(step: float, rate: float) -> bool:
    return abs(step * rate - 1) < 0.005


def _is_gap(step: float, run: int, stated: float) -> bool:
    """After a `run` of samples that were dated back by too low a rate, the next may be dated back as far."""
    return not -GAP_SECONDS - (run / stated if run else 0.0) < step < GAP_SECONDS


class RateMeter:
    """Counts samples between stamps a second apart. `rate` is the stated one until they steadily show another."""

    def __init__(self, stated: float) -> None:
        self.rate = self._stated = stated
        self._windows: deque[tuple[int, float]] = deque(maxlen=KEPT_WINDOWS)  # samples, seconds
        self._start = self._last = math.nan
        self._count = self._usual_steps = 0
        self._run = 0  # steps in a row at the stated spacing
        self._anchored = self._spaced = False

    def add(self, times: Floats) -> list[tuple[int, float]]:
        """Take stamps as they were sent. Returns each row at which the rate changed, with the new rate."""
        changes = []
        for row, time in enumerate(times.tolist()):
            step, before = time - self._last, self.rate
            usual = _is_spaced(step, self._stated)
            if _is_gap(step, self._run, self._stated):
                self._begin(time, anchored=False)
            else:
                # LSL dates a chunk back from its last sample at the stated rate, so only that stamp tells the time.
                if not usual or self._last - self._start > LONGEST_WINDOW_SECONDS:
                    self._reach(self._last)
                self._count, self._usual_steps = self._count + 1, self._usual_steps + usual
            self._last, self._run = time, self._run + 1 if usual else 0
            changes += [(row, self.rate)] if self.rate != before else []
        return changes

    def _begin(self, time: float, anchored: bool = True) -> None:
        self._start, self._count, self._usual_steps, self._anchored = time, 0, 0, anchored

    def _reach(self, time: float) -> None:
        """A window may begin or end at this stamp."""
        if not self._anchored:
            self._begin(time)
        elif time - self._start >= WINDOW_SECONDS:
            self._windows.append((self._count, time - self._start))
            self._spaced = self._usual_steps > self._count / 2
            self._begin(time)
            self._judge()

    def _judge(self) -> None:
        middle = median(count / seconds for count, seconds in self._windows)
        steady = [window for window in self._windows if abs(window[0] / window[1] / middle - 1) < STEADY]
        if len(steady) < max(2, 0.75 * len(self._windows)):
            return
        measured = sum(count for count, _ in steady) / sum(seconds for _, seconds in steady)
        usual = min(USUAL_RATES, key=lambda rate: abs(rate - measured))
        is_usual, error = abs(usual / measured - 1) < NEAR, abs(self.rate / measured - 1)
        # Too few samples at the stated spacing: packets were lost, or LSL dated each chunk back.
        lossy = self._spaced and measured < self._stated
        sure = len(steady) >= SURE_WINDOWS and (not lossy or _alike(steady))
        if abs(self._stated / measured - 1) < SLIGHTLY_WRONG:
            self.rate = self._stated
        elif is_usual and error > (SLIGHTLY_WRONG if sure else HALVED if lossy else WRONG):
            self.rate = float(usual)
        elif 0 < self._stated / measured - 1 < HALVED and not _even(steady):
            if error > 3 * NEAR and len(steady) >= SURE_WINDOWS:  # what was left had only passed a usual rate
                self.rate = self._stated
        elif error > WRONG and not lossy:
            self.rate = float(f"{measured:.3g}")


def _alike(windows: list[tuple[int, float]]) -> bool:
    """A few lost packets also lower the count a little, but not in every window alike."""
    rates = [count / seconds for count, seconds in windows]
    return max(rates) < min(rates) * (1 + NEAR)


def _even(windows: list[tuple[int, float]]) -> bool:
    """Where stamps jitter, lost packets show only in that the count varies from window to window."""
    rates = np.array([count / seconds for count, seconds in windows])
    return len(rates) >= SURE_WINDOWS and bool(rates.std() < NEAR * rates.mean())


class Respacer:
    """Undoes what a wrong stated rate does to stamps: LSL dates each chunk back from its last sample at that rate.

    Such chunks have holes between them, or overlap. Each is counted on from the end of the one before instead.
    """

    def __init__(self, stated: float) -> None:
        self._stated = stated
        self._sent = self._given = math.nan  # of the last sample
        self._due = math.nan  # the same by counting, while a chunk is being counted on
        self._run = 0

    def step(self, times: Floats, rate: float) -> Floats:
        """The times of these samples, whose true rate this is."""
        if not self._stated or rate == self._stated:
            return times
        return np.array([self._place(time, rate) for time in times.tolist()])

    def _place(self, sent: float, rate: float) -> float:
        step = sent - self._sent
        if _is_spaced(step, self._stated):
            self._run += 1
        else:
            follows = self._run + 1 >= LEAST_CHUNK and not _is_gap(step, self._run, self._stated)
            self._due = min(max(self._given, self._sent - SLACK_SECONDS), self._sent) if follows else math.nan
            self._run = 0
        self._sent, self._due = sent, self._due + 1 / rate
        if math.isnan(self._due):
            self._given = sent
        elif rate < self._stated:
            self._given = min(self._due, sent)
        else:
            self._given = max(self._due, self._given + 0.5 / rate)
        return self._given


class Spreader:
    """Counts the samples of a chunk on from the chunk before, up to their common stamp.

    A sample is never moved forward, so none seems fresher than it was sent. The first chunk keeps its stamp, as its
    size is not known until the next begins.
    """

    def __init__(self) -> None:
        self.used = False
        self._stamp = self._given = math.nan  # of the last sample: as sent, and as spread
        self._start = self._step = math.nan  # of the present chunk, if it is being spread
        self._count = self._size = 0  # samples so far in the present chunk; in the last chunk that was large
        self._since = PATIENT_CHUNKS  # chunks since then

    def step(self, times: Floats, rate: float) -> Floats:
        """The times of these samples."""
        tie = min(0.2 / rate, 5e-4) if rate else 5e-5  # a loop that pushes a packet's samples takes microseconds
        if len(times) == 1 and self._since >= PATIENT_CHUNKS and self._count < LEAST_CHUNK:  # as below, but quicker
            stamp, self._start = float(times[0]), math.nan
            self._count = self._count + 1 if abs(stamp - self._stamp) < tie else 1
            self._stamp = self._given = stamp
            return times
        firsts = np.flatnonzero(~(np.abs(np.diff(times, prepend=self._stamp)) < tie))
        edges = np.concatenate([[-self._count], firsts, [len(times)]])
        if self._since >= PATIENT_CHUNKS and np.diff(edges).max() < LEAST_CHUNK:
            self._count, self._start = len(times) - int(edges[-2]), math.nan
            self._stamp = self._given = float(times[-1])
            return times
        spread = times.copy()
        for index, (first, stop) in enumerate(zip([0, *firsts.tolist()], edges[1:].tolist(), strict=True)):
            if index:
                self._begin(float(times[first]), rate)
            if stop > first:
                self._place(spread[first:stop])
        return spread

    def _begin(self, stamp: float, rate: float) -> None:
        self._size, self._since = (self._count, 0) if self._count >= LEAST_CHUNK else (self._size, self._since + 1)
        self._count, self._start, waited = 0, math.nan, stamp - self._stamp
        if self._since < PATIENT_CHUNKS and waited > 0:
            self._step = 1 / rate if rate else min(waited, GAP_SECONDS) / self._size
            length = self._size * self._step
            after_gap = waited > 2 * length + 3 * SLACK_SECONDS
            self._start = stamp - length if after_gap else max(self._given, self._stamp - SLACK_SECONDS)

    def _place(self, times: Floats) -> None:
        self._stamp = float(times[-1])
        if not math.isnan(self._start):
            np.minimum(times, self._start + (self._count + 1 + np.arange(len(times))) * self._step, out=times)
            self.used = True
        self._count, self._given = self._count + len(times), float(times[-1])
