"""A stiff hand lets go only part of the way. Its next movement starts from where it has stuck."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from streams.model import Floats
from streams.vocabulary import ATTEMPT

SUPPLE = 0.8  # a hand that comes back by less of a movement is stiff
LET_GO = 0.6  # of a movement's peak: a hand that stops above this is still holding
SLACK = 0.5  # a release that ends beyond this effort has more likely ended in a new rest
ELSEWHERE = 0.15  # in effort: two places further apart than this are not the same
STUCK_BLOCKS = 4  # half a second from the first to the last
STUCK = 0.06  # of the peak: a hand that travels less in that time has stopped


def is_stiff(model: Mapping[str, Any]) -> bool:
    """Whether a calibration of `finger` saw the hand come only part of the way back from most movements."""
    undone = list(model.get("undone", {}).values())
    return bool(undone) and bool(np.median(undone) < SUPPLE)


def origin(first: Floats, before: Floats, after: Floats) -> Floats:
    """What to measure a movement from, given the recording's first rest and the rests around the movement.

    The rest before it may still hold part of the last movement, the one after it part of this one, and the first may
    have drifted since. In each channel the middle one is trusted.
    """
    middle: Floats = np.median([first, before, after], axis=0)
    return middle


class Stiffness:
    """Counts the place where a release has ended as an effort of 0, and leaves a full movement its size.

    Rest itself stays where it is, so a hand that loosens later makes no movement the other way. No effort is ever
    raised, so a range is never overstated.
    """

    def __init__(self, commands: int) -> None:
        self._floors = np.zeros(commands)  # where each movement has stuck
        self._peaks = np.zeros(commands)  # the furthest since then
        self._tops = np.ones(commands)  # the effort from which the floor makes no difference
        self._wanted = np.zeros(commands, dtype=bool)  # a cue has asked for a movement ever since its peak
        self._stuck = False
        self._place: Floats | None = None  # where the last release ended
        self._stiff = False  # that place is owed to stiffness, and is no shifted rest
        self.relaxed = False  # the hand has let go as far as it can, so there is no new rest to find

    def begin_at(self, place: Floats) -> bool:
        """Take a stiff hand's first place, less its calibrated rest, as the end of a release, if it can be one."""
        if not ATTEMPT < place.max() < SLACK:
            return False
        self._floors, self._peaks = np.maximum(place, 0), np.maximum(place, 0)
        self._place, self._stuck, self._stiff = place, True, True
        return True

    def follow(self, away: Floats, asked: bool) -> None:
        """`away` (n, commands) holds the last blocks, less rest. While a cue is on, easing off is part of the task."""
        now = np.maximum(away[-1], 0)
        self._wanted = asked & (self._wanted | (now > self._peaks))
        self._peaks = np.maximum(self._peaks, now)
        stopped = np.ptp(away[-STUCK_BLOCKS:], axis=0) < STUCK * self._peaks
        let_go = (now < LET_GO * self._peaks) & (self._peaks > self._floors + 2 * ATTEMPT)
        stuck = let_go & stopped & ~self._wanted
        self._tops = np.where(stuck, np.maximum(self._peaks, 1), self._tops)
        self._floors = np.where(stuck, now, np.minimum(self._floors, now))
        self._peaks = np.where(stuck | (now < ATTEMPT / 2), now, self._peaks)
        self._stuck = bool(self._floors.any())
        self._judge(away[-1], bool(stuck.any()), bool(np.ptp(away[-STUCK_BLOCKS:], axis=0).max() < STUCK))

    def _judge(self, place: Floats, released: bool, still: bool) -> None:
        """A stiff hand sticks in each movement's own way. One that comes back from elsewhere has a new rest."""
        same = self._place is not None and np.abs(place - self._place).max() < ELSEWHERE
        effortless = (place - self._floors).max() < ATTEMPT / 2
        if released and not same:
            self._place, self._stiff = place, ATTEMPT < place.max() < SLACK
        elif same and still and not effortless:
            self._stiff = False
        self.relaxed = bool(self._stiff and effortless)

    def moves_at(self, away: Floats) -> bool:
        """Whether this place, less rest, is the far end of a movement that began where the hand had stuck."""
        return bool(((self._floors > ATTEMPT) & (away > self._floors + 2 * ATTEMPT)).any())

    def eased(self, efforts: list[float]) -> list[float]:
        """The efforts, measured from where the hand has stuck."""
        if not self._stuck:
            return efforts
        shares = (efforts - self._floors) * self._tops / (self._tops - self._floors)
        eased: list[float] = np.clip(shares, 0, efforts).tolist()
        return eased
