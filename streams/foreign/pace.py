"""How long a live stream may be silent. One that sends half a second at a time is silent for that long."""

import math

from streams.model import Floats

SILENT_SECONDS = 0.4  # longer than a Bluetooth burst, short enough to pause within half a second
BURST_SECONDS = 0.12  # the samples of one chunk arrive closer together than this
FLOWING_SECONDS = 0.25  # and a burst that lasts longer is no chunk
LONGEST_CHUNK_SECONDS = 1.5
JITTER_SECONDS = 0.3


class Pace:
    """`patience` is the longest silence that is no loss of the signal."""

    def __init__(self) -> None:
        self.patience = SILENT_SECONDS
        self._began = self._heard = -math.inf  # the present burst, by arrival
        self._before = self._newest = math.nan  # stamps: the last before this burst, and the last of all
        self._count = 0
        self._length = self._earlier = 0.0  # the seconds of signal in this burst and in the one before

    def add(self, times: Floats, rate: float, now: float) -> None:
        """Samples have arrived."""
        if now - self._heard > BURST_SECONDS:
            self._began, self._count, self._earlier = now, 0, self._length
            self._before = self._newest if now - self._heard < self.patience else float(times[0])
        self._heard, self._newest, self._count = now, float(times[-1]), self._count + len(times)
        if now - self._began > FLOWING_SECONDS:  # it keeps flowing, so a large burst was a backlog
            self._length, self.patience = 0.0, SILENT_SECONDS
            return
        stamped = self._newest - self._before if self._count > 1 else 0.0
        self._length = min(max(self._count / rate if rate else 0.0, stamped), LONGEST_CHUNK_SECONDS)
        longest = max(self._length, self._earlier)
        self.patience = longest + JITTER_SECONDS if longest > SILENT_SECONDS / 2 else SILENT_SECONDS
