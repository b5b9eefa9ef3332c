"""Version 1 of the rules, so that its rounds replay event for event."""

from typing import Any

from game.flight.rules import Round
from streams.vocabulary import Command

_UNKNOWN_KEYS = {"round": ("game",), "input": ("repeat", "source", "time")}


class RoundOfVersion1(Round):
    """The bird flies and scores as today. Every press that it heeds is a repetition, and none has an event."""

    version = 1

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
