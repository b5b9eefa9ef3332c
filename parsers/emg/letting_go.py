"""One command for one movement. Letting go of a gesture takes a burst of the opposite muscles, which is no command."""

import math

CLEAR_MARGIN = 0.2  # beyond halfway from the nearest other gesture: a false command costs more than a late one
MOST_EFFORT = 1.25
BURST_SECONDS = 0.6  # letting go is over sooner, so what lasts this long is meant
RELAXED = 0.15  # the share of a movement's level over rest under which the arm has let go
LONGEST_SECONDS = 8.0  # an arm that has not relaxed by then has a new rest


class LettingGo:
    """Turns sizes and leads into efforts. From a command until the arm has relaxed, a new gesture must last."""

    def __init__(self, commands: int, seconds: float, faint: float) -> None:
        """The arm has relaxed after `seconds` near its rest. A gesture must always last `faint` seconds."""
        self._commands, self._seconds, self._faint = commands, seconds, faint
        self._owner: int | None = None
        self._began: float | None = None
        self._rest = self._peak = self._tense = -math.inf
        self._leader: tuple[int, float] | None = None

    def begin(self, time: float, command: int | None, rest: float) -> None:
        """A command was given over this level of rest. With None, the signal has begun, perhaps within a gesture."""
        self._owner, self._began, self._tense = command, time, time
        self._rest, self._peak, self._leader = rest, rest + 1 if command is None else rest, None

    def efforts(
        self, time: float, level: float, sizes: list[float], leads: list[float], lows: list[float]
    ) -> list[float]:
        """One for each command. `lows` holds, for each gesture, the size under which it is not being made."""
        clear = [_within(lead / CLEAR_MARGIN, 1) for lead in leads]
        efforts = [_within(size, MOST_EFFORT) * share for size, share in zip(sizes, clear, strict=True)]
        leader = efforts.index(max(efforts))
        if efforts[leader] < lows[leader] or leader == self._owner:
            self._leader = None
        elif not self._leader or self._leader[0] != leader:
            self._leader = (leader, time)
        lasted = time - self._leader[1] if self._leader else 0.0
        self._follow(time, level)
        if self._owner is not None and (sizes[self._owner] < lows[self._owner] or lasted >= BURST_SECONDS):
            self._owner = None
        if self._began is not None and lasted < BURST_SECONDS:
            efforts = [0.0] * len(efforts)
        elif lasted < self._faint:
            efforts = [min(effort, low) for effort, low in zip(efforts, lows, strict=True)]
        if self._owner is not None:  # a held gesture stays the same one while its pattern wavers
            efforts[self._owner] = _within(sizes[self._owner], MOST_EFFORT)
        return efforts[: self._commands]

    def _follow(self, time: float, level: float) -> None:
        if self._began is None:
            return
        self._peak = max(self._peak, level)
        if level > self._rest + RELAXED * (self._peak - self._rest):
            self._tense = time
        if time - self._tense > self._seconds or (self._owner is None and time - self._began > LONGEST_SECONDS):
            self._began = None


def _within(value: float, most: float) -> float:
    return min(max(value, 0.0), most)
