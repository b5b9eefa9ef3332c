"""One command for one movement. Letting go of a gesture takes a burst of the opposite muscles, which is no command."""

import math

CLEAR_MARGIN = 0.2  # beyond halfway from the nearest other gesture: a false command costs more than a late one
MOST_EFFORT = 1.25
BURST_SECONDS = 0.6  # letting go is over sooner, so what lasts this long is meant
FIRM = 0.7  # a lesser effort straight after another gesture may be a stiff arm's new rest
SETTLING_SECONDS = 2.5  # by then, rest has been followed there
RELAXED = 0.15  # the share of a movement's level over rest under which the arm has let go
LONGEST_SECONDS = 8.0  # an arm that has not relaxed by then has a new rest


class LettingGo:
    """Turns sizes and leads into efforts. From a command until the arm has relaxed, another gesture must last.

    Gestures are given by their number. `gesturing` is whether the last window was a gesture, and so no rest.
    """

    def __init__(self, commands: int, seconds: float, faint: float) -> None:
        """The arm has relaxed after `seconds` near its rest. A gesture must always last `faint` seconds."""
        self._commands, self._seconds, self._faint = commands, seconds, faint
        self.gesturing = False
        self.begin(-math.inf, None, 0.0)

    def begin(self, time: float, command: int | None, rest: float) -> None:
        """A command was given over this level of rest. With None, the signal has begun, perhaps within a gesture."""
        self._command, self._held, self._relaxed = command, command, False
        self._began = self._ended = self._tense = time
        self._rest, self._peak = rest, rest + 1 if command is None else rest
        self._leader: tuple[int, float] | None = None

    def efforts(
        self, time: float, level: float, sizes: list[float], leads: list[float], lows: list[float]
    ) -> list[float]:
        """One for each command. `lows` holds, for each gesture, the size under which it is not being made."""
        clear = [_within(lead / CLEAR_MARGIN, 1) for lead in leads]
        efforts = [_within(size, MOST_EFFORT) * share for size, share in zip(sizes, clear, strict=True)]
        if self._command is None and time == self._began:
            self._held = leads.index(max(leads))  # reported from the first, so that it never arms its command
        lasted = self._lasted(time, efforts, lows)
        if self._held is not None and (sizes[self._held] < lows[self._held] or lasted >= BURST_SECONDS):
            self._held, self._ended = None, time
        self._follow(time, level)
        firm = self._command is None or max(efforts) >= FIRM or time - self._ended > SETTLING_SECONDS
        if self._relaxed or (lasted >= BURST_SECONDS and firm):
            self.gesturing = any(size >= low for size, low in zip(sizes, lows, strict=True))
        else:
            efforts = [effort * (number == self._command) for number, effort in enumerate(efforts)]
            self.gesturing = self._held is not None
        if lasted < self._faint:
            efforts = [min(effort, low) for effort, low in zip(efforts, lows, strict=True)]
        if self._held is not None:  # a held gesture stays the same one while its pattern wavers
            efforts[self._held] = _within(sizes[self._held], MOST_EFFORT)
        return efforts[: self._commands]

    def _lasted(self, time: float, efforts: list[float], lows: list[float]) -> float:
        """For how many seconds one gesture has led, other than the one that is held."""
        leader = efforts.index(max(efforts))
        if efforts[leader] < lows[leader] or leader == self._held:
            self._leader = None
            return 0.0
        if not self._leader or self._leader[0] != leader:
            self._leader = (leader, time)
        return time - self._leader[1]

    def _follow(self, time: float, level: float) -> None:
        self._peak = max(self._peak, level)
        if level > self._rest + RELAXED * (self._peak - self._rest):
            self._tense = time
        if time - self._tense > self._seconds or (self._held is None and time - self._began > LONGEST_SECONDS):
            self._relaxed = True


def _within(value: float, most: float) -> float:
    return min(max(value, 0.0), most)
