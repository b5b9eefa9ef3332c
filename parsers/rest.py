"""Where a hand rests, as that wanders or shifts at once. Positions are in shares of each calibrated movement."""

import math
from collections import deque

import numpy as np

from parsers.stiffness import Stiffness
from streams.model import Floats
from streams.vocabulary import ATTEMPT

TREMOR_SECONDS = 1 / 6  # a mean over one period of a 6 Hz tremor is free of it; such a mean is called a block
SECOND = 6  # blocks
STILL = 0.1  # blocks this close are a hand that keeps still
NEAR = 0.15  # and these are at the same place
OUTBOUND = 0.03  # a hand that has gone this much further from rest in a second is on its way
RESTLESS_PERIODS = 18  # a hand that is never still gets its median posture as rest after this many
ELSEWHERE = 0.7  # this far the wrong way, the hand is making some other movement, such as a fist
DOUBT_SECONDS = 7.5
LONG_HOLD_SECONDS = 9.25
RENEW_SECONDS = 0.5  # still at rest, to earn a whole long hold again: passing through a wrong rest must not confirm it
OVERSHOOT = 1.5  # movements this large suggest that they do not start where rest is thought to be
DWELLING = 0.2  # of the time: a place where the hand is less often is not its rest


class RestFollower:
    """Turns positions into efforts, by taking off the rest position.

    Slow drift is followed only while the hand is near rest and not on its way out, so a slow or held movement keeps
    its size. A hand that has not been at rest for some seconds gets a new rest where it dwells. That may have been
    a long hold, so the rest before is remembered, and going back to it gives no effort. `Stiffness` tells a hand
    that has only stuck on its way back.
    """

    def __init__(self, lag: float, stiff: bool = False) -> None:
        """`lag` is how slowly drift is followed, in seconds. A hold may last that long, if that is longer.

        A `stiff` hand may at first lie where its last movement has stuck, which is not its rest.
        """
        self.lag, self._stiff = lag, stiff
        self._patience = max(0.0, lag - LONG_HOLD_SECONDS)
        self.rest: list[float] | None = None
        self.shifts, self.in_doubt = 0, False
        self._former: Floats | None = None  # the rest before what may have been a long hold
        self._abandoned: Floats | None = None  # a new rest that was given up again
        self.restart(-math.inf)

    def restart(self, time: float) -> None:
        """The signal begins, or is back after a gap."""
        self._block_began = self._rested = time
        self._samples: list[list[float]] = []
        self._blocks: deque[Floats] = deque(maxlen=round(DOUBT_SECONDS * SECOND))
        self._base: Floats | None = None  # where the movements now start from, if that is not rest
        self._withheld: list[float] | None = None
        self._stiffness: Stiffness | None = None

    def efforts(self, time: float, position: list[float], smoothed: list[float], asked: bool) -> list[float]:
        """`smoothed` is `position` after the tremor filter. While a movement is `asked` for, it may last any time."""
        self._samples.append(position)
        if time - self._block_began >= TREMOR_SECONDS:
            self._block_began += TREMOR_SECONDS * math.floor((time - self._block_began) / TREMOR_SECONDS)
            self._blocks.append(np.mean(self._samples, axis=0))
            self._samples = []
            self._take_block(time, asked)
        if self.rest is None:
            return [0.0] * len(position)
        efforts = [max(0.0, now - rest) for now, rest in zip(smoothed, self.rest, strict=True)]
        if self._stiffness:
            efforts = self._stiffness.eased(efforts)
        return efforts if self._former is None else self._unless_letting_go(np.array(smoothed), efforts)

    def _take_block(self, time: float, asked: bool) -> None:
        blocks = np.array(self._blocks)
        if self.rest is None:
            self.rest, self._rested = _first_rest(blocks), time
            self._stiffness = Stiffness(blocks.shape[1])
            if self.rest and self._stiff and self._stiffness.begin_at(np.array(self.rest)):
                self.rest = [0.0] * len(self.rest)
            return
        away = blocks - self.rest
        self._stiffness = self._stiffness or Stiffness(len(self.rest))
        self._stiffness.follow(away, asked)
        resting = away[-1].max() < ATTEMPT and away[-1].min() > -ELSEWHERE
        if resting and _still(blocks, 2) and not _outbound(away):
            self.rest = (self.rest + away[-1] * min(1.0, TREMOR_SECONDS / self.lag)).tolist()
        if asked or ((resting or self._stiffness.relaxed) and _still(blocks, round(RENEW_SECONDS * SECOND))):
            self._rested, self._base = time, None
        unrested = time - self._rested - self._patience
        self.in_doubt = unrested >= DOUBT_SECONDS and _still(blocks, 2 * SECOND)
        if not (resting or asked) and len(blocks) == self._blocks.maxlen:
            self._seek_new_rest(time, blocks, unrested)
        if self._base is not None and time - self._rested - self._patience >= LONG_HOLD_SECONDS:
            # With no movement toward the old rest, these may have been tries on top of one long hold.
            way = self.rest - self._base
            held = ((blocks - self._base) @ way).max() < 0.4 * (way @ way)
            self._shift(time, self._base, former=np.array(self.rest) if held else None)

    def _seek_new_rest(self, time: float, blocks: Floats, unrested: float) -> None:
        """Whether the place where the hand is now is its new rest."""
        assert self.rest is not None
        overshoots = (blocks - self.rest).max() > OVERSHOOT
        if not _still(blocks, 2) or (unrested < DOUBT_SECONDS and not overshoots):
            return
        here = _near(blocks, blocks[-1])
        place = np.median(blocks[here], axis=0)
        if here.mean() > 0.9:
            if unrested >= LONG_HOLD_SECONDS:
                again = self._abandoned is not None and bool(_near(place, self._abandoned))
                self._shift(time, place, former=None if again else np.array(self.rest))
        elif self._stiffness and self._stiffness.moves_at(place - self.rest):
            return
        elif unrested >= DOUBT_SECONDS:
            if _is_base(blocks, place):
                self._base = place
        elif _is_base(blocks, place) and _visits(here) > _visits(_near(blocks, np.array(self.rest))) + 1:
            self._shift(time, place)  # what looked like rest was the far end of the opposite movement

    def _shift(self, time: float, place: Floats, former: Floats | None = None) -> None:
        self.rest, self._former, self._withheld = place.tolist(), former, None
        self._rested, self._base, self.in_doubt = time, None, False
        self._stiffness = None
        self.shifts += 1

    def _unless_letting_go(self, position: Floats, efforts: list[float]) -> list[float]:
        """The first move toward the former rest ends a long hold if it stays there, and else it was a movement."""
        assert self._former is not None
        assert self.rest is not None
        way, moved = self._former - self.rest, position - self.rest
        share = float(moved @ way / (way @ way + 1e-9))
        aside = float(np.abs(moved - np.clip(share, 0, 1.2) * way).max())
        if aside > 2 * NEAR * max(1.0, float(np.abs(way).max())):
            self._former = self._withheld = None
            return efforts
        if share > 0.7 and _still(np.array(self._blocks), SECOND - 1):
            self._abandoned, self.rest = np.array(self.rest), self._blocks[-1].tolist()
            self._former = self._withheld = None
        elif share > 0.4:
            self._withheld = max(self._withheld or efforts, efforts, key=max)
        elif self._withheld and share < 0.25:
            late, self._former, self._withheld = self._withheld, None, None
            return late
        return [0.0] * len(efforts) if share > 0 else efforts


def _first_rest(blocks: Floats) -> list[float] | None:
    """Today's rest is where the hand first keeps still, unless that looks like one of the calibrated movements."""
    still = _still(blocks, 2)
    if not still and len(blocks) < RESTLESS_PERIODS:
        return None
    start: list[float] = np.median(blocks[-2:] if still else blocks, axis=0).tolist()
    return [0.0] * len(start) if 0.7 < max(start) < 1.4 else start


def _still(blocks: Floats, count: int) -> bool:
    return len(blocks) >= count and bool(np.ptp(blocks[-count:], axis=0).max() < STILL)


def _outbound(away: Floats) -> bool:
    return bool(np.abs(away[-1]).max() > np.abs(away[-SECOND - 1 :][0]).max() + OUTBOUND)


def _near(blocks: Floats, place: Floats) -> np.ndarray:
    near: np.ndarray = np.abs(blocks - place).max(axis=-1) < NEAR
    return near


def _visits(there: np.ndarray) -> int:
    """How often the hand came to a place and stayed for two blocks or more."""
    stays = there[1:] & there[:-1]
    return int(np.count_nonzero(stays & ~np.r_[False, stays[:-1]]))


def _is_base(blocks: Floats, place: Floats) -> bool:
    """Rest lies between each two movements: the hand is there most often, and goes from there in a known way."""

    def merit(candidate: Floats) -> tuple[bool, float]:
        there, away = _near(blocks, candidate), blocks - candidate
        unknown_way = (away.max(axis=1) < ATTEMPT) & (away.min(axis=1) < -2 * ATTEMPT)
        return bool(unknown_way.mean() < 0.1), _visits(there) + 4 * float(there.mean())

    here = _near(blocks, place)
    if _visits(here) < 2 or here.mean() < DWELLING or np.abs(blocks - place).max() < 2 * ATTEMPT:
        return False
    rivals = [block for block in blocks[~here] if _near(blocks, block).mean() >= DWELLING]
    own = merit(place)
    return all(own >= merit(rival) for rival in rivals if np.abs(rival - place).max() > 2 * NEAR)
