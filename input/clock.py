"""Time stamps that follow the device's own pace, although samples arrive in bursts. Pure: the caller tells the time."""

from dataclasses import replace

import numpy as np

from input.loss import LeastDelay, NumberedLoss, Numbering, UnnumberedLoss
from streams.model import Floats, StreamSpec


def counted(spec: StreamSpec) -> StreamSpec:
    """The same stream, with a header that says that a `SampleClock` stamps it. See `HiddenAge` for why."""
    return replace(spec, meta={**spec.meta, "stamps": "counted"})


def is_counted(spec: StreamSpec) -> bool:
    """Whether its header says so."""
    return spec.meta.get("stamps") == "counted"


class DeviceClock:
    """Moves a device's times to the LSL clock.

    Transport only ever delays, so the least delay of the last seconds is the best guess at the offset.
    Stamps always rise, and are never later than their arrival.
    """

    WINDOW_SECONDS = 2.0
    SLEW = 0.01  # the offset grows by at most this share of the time that passes
    JUMP_SECONDS = 0.05  # beyond this, samples were lost or the device's clock was set

    def __init__(self) -> None:
        self._least = LeastDelay(self.WINDOW_SECONDS)
        self._offset = np.inf
        self._device = self._stamp = -np.inf

    @property
    def offset(self) -> float:
        """What was last added to the device's times, in seconds. Infinite before the first sample."""
        return self._offset

    def stamp(self, times: Floats, now: float) -> Floats:
        """LSL times for the rising device `times` (seconds, at least one) that arrived at `now`."""
        newest = float(times[-1])
        if newest < self._device:
            self._least.clear()
        best = self._least.add(now - newest, now)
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
    """For a device that sends at a known rate, and no times. Samples are counted, and lost ones leave a gap.

    `numbering` is for a device that numbers its packets. `packet` is how many samples it sends at once, if known.
    Publish the stream as `counted(spec)`.
    """

    def __init__(self, rate: float, numbering: Numbering | None = None, packet: int = 0) -> None:
        self._rate, self._clock = rate, DeviceClock()
        self._numbered = NumberedLoss(numbering, rate) if numbering else None
        self._unnumbered = UnnumberedLoss(rate, packet, DeviceClock.WINDOW_SECONDS)
        self._count = 0.0  # with those that the numbers show to be lost
        self._gaps = 0.0  # the seconds of loss that no number showed

    def stamp(self, count: int, now: float, numbers: Floats | None = None) -> Floats:
        """LSL times for the next `count` samples (at least one). With a `numbering`, give each one's packet number."""
        places = self._count + np.arange(count)
        numbered = self._numbered
        if numbered and numbers is not None:
            missing = numbered.before_each(numbers, now)
            places += missing.cumsum()
            if missing.any():
                self._unnumbered.expect(now)
        self._count = places[-1] + 1
        times = places / self._rate
        if not (numbered and numbered.trusted and numbered.complete):
            self._gaps += self._gap_before(times, now)
        return self._clock.stamp(times + self._gaps, now)

    def _gap_before(self, times: Floats, now: float) -> float:
        """The seconds by which plain counting would date these samples too far back."""
        earliest = self._unnumbered.earliest(len(times), now - times[-1], now)
        if earliest == -np.inf:
            return 0.0
        shift = self._gaps + self._clock.offset
        too_early, room = earliest - (times[0] + shift), now - (times[-1] + shift)
        return float(max(0.0, min(too_early, room)))


class HiddenAge:
    """For the reader of a counted stream: how much older its samples may be than their stamps say.

    A link that is falling behind looks just like one that loses samples, so `SampleClock` leaves gaps for both.
    If the gaps of the last seconds were no loss, the samples are older by their sum.
    `regained` is the time that the link has made up in those seconds. Only a backlog can do that.
    """

    def __init__(self, rate: float) -> None:
        self._rate, self._count = rate, 0
        self._least, self._most = LeastDelay(DeviceClock.WINDOW_SECONDS), LeastDelay(DeviceClock.WINDOW_SECONDS)
        self.regained = 0.0

    def after(self, times: Floats, now: float) -> float:
        """The seconds for these next samples, which arrived at `now`."""
        self._count += len(times)
        gaps = float(times[-1]) - self._count / self._rate
        least = self._least.add(gaps, now)
        self.regained = -self._most.add(-least, now) - least  # by the least, which a link's bursts do not move
        return gaps - least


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
