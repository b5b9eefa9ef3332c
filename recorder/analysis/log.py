"""The game's own account of a session, from `WingbeatEvents`. Nothing in it is trusted to be well formed."""

import math
from collections.abc import Sequence
from typing import Any

from recorder.analysis.signals import Span
from streams.games import finite

Event = dict[str, Any]


def number(value: Any) -> float | None:
    """The value if it is a number of a size that can be meant."""
    return finite(value)


def table(value: Any) -> dict[str, Any]:
    """The value if it is a JSON object, else an empty one."""
    return value if isinstance(value, dict) else {}


class Log:
    """`exercise` is the time inside rounds and not paused; `pauses` is the rest of the session, with reasons."""

    def __init__(self, events: Sequence[tuple[float, Event]], span: Span) -> None:
        self.span = span
        self.events = sorted(((t, e) for t, e in events if math.isfinite(t)), key=lambda item: item[0])
        self.is_session = bool(self.all("start"))
        self.start: Event = next((event for _, event in self.all("start")), {})
        self.end: Event = next((event for _, event in reversed(self.all("end"))), {})
        self.exercise: list[Span] = []
        self.pauses: list[tuple[float, float, str]] = []
        if self.is_session:
            self._divide()

    def all(self, name: str) -> list[tuple[float, Event]]:
        """The events of one kind."""
        return [(time, event) for time, event in self.events if event.get("event") == name]

    def numbers(self, name: str, field: str) -> list[tuple[float, float]]:
        """One numeric field of the events of one kind."""
        return [(time, value) for time, event in self.all(name) if (value := number(event.get(field))) is not None]

    def exercising(self, time: float) -> bool:
        """Whether a movement at this time was exercise, and not the working of a menu."""
        return any(start <= time <= stop for start, stop in self.exercise)

    def exercised(self, time: float = math.inf) -> float:
        """Seconds of exercise before this time."""
        return sum(min(stop, time) - start for start, stop in self.exercise if start < time)

    def _divide(self) -> None:
        first, last = self.span
        state, since = "menu" if self.all("round") else "", first  # the reason for not exercising
        in_round = not state
        for time, event in [*self.events, (last, {"event": "end"})]:
            match event.get("event"):
                case "round":
                    in_round, after = True, ""
                case "round_end":
                    in_round, after = False, "rest"
                case "pause":
                    after = str(event.get("reason") or "user")
                case "resume" if in_round:
                    after = ""
                case "end":
                    in_round, after = False, "ended"
                case _:
                    continue
            time = min(max(time, first), last)
            if after == state:
                continue
            if time > since and not state:
                self.exercise.append((since, time))
            elif time > since and state != "ended":
                self.pauses.append((since, time, state))
            state, since = after, time
