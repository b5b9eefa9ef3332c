"""Version 1 of the rules, so that its rounds replay event for event."""

from typing import Any

from game.flight.rules import Round
from game.rules.base import RATE
from streams.vocabulary import Command

_UNKNOWN_KEYS = {"round": ("game",), "input": ("repeat", "source", "time"), "round_end": ("tries",)}


class RecountOfVersion1(Round):
    """The course and the score of version 1, with repetitions counted as today."""

    def _time_press(self, command: Command, asked_for: bool) -> None:
        if command == self.wanted and self.level.mode == "free":
            self.now = self.now.timed((self.tick - self._due_since) / RATE)


class RoundOfVersion1(RecountOfVersion1):
    """Every press that the bird heeds is a repetition, and none has an event. Stars go by their number."""

    version = 1

    @property
    def stars(self) -> int:
        effort = self.repetitions / max(len(self.results), 4)
        return 1 + (effort >= 0.3) + (effort >= 0.6 and self.whole)

    def on_press(self, command: Command) -> None:
        self.repetitions += self.level.mode == "free" or self.due
        super().on_press(command)

    def count(self, movement: str, late: bool = False) -> None:
        """Counted in `on_press` and `_count_steering`."""

    def event(self, name: str, /, **fields: Any) -> None:
        unknown = _UNKNOWN_KEYS.get(name, ())
        super().event(name, **{key: value for key, value in fields.items() if key not in unknown})

    def _count_steering(self, asked: Command, pressed_for: bool) -> None:
        self.repetitions += 1
