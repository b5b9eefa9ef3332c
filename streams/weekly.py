"""The weekly check's results, and when two of them differ by more than the measurement's noise."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Any, Literal

from pydantic import Field, ValidationError

from streams.drills import Side
from streams.files import Stored

EVENT = "weekly_check"
Measure = Literal["range", "hold", "speed"]
MEASURES: tuple[Measure, ...] = ("range", "hold", "speed")
DAYS = 7
HOLD_SECONDS = 10.0  # a longer hold is not asked for, and counts as this

# A check's few trials can agree by luck, and the sensor sits differently each week. So the scatter of one result is
# taken to be at least this share of it, and a change must pass the least one too.
_LEAST_SCATTER = {"range": 0.06, "hold": 0.15, "speed": 0.12}
_LEAST_CHANGE = {"range": 3.0, "hold": 1.5, "speed": 5.0}  # in the sensor's unit; seconds; that unit a second
_CAMERA_FACTOR = 2.0  # its angles are estimated from a picture
_SURE = 1.96


class Figure(Stored):
    """The best of some trials. `scatter` is their standard deviation."""

    value: float = Field(ge=0, lt=1e9)
    scatter: float = Field(0, ge=0, lt=1e9)
    trials: int = Field(1, ge=1)


class WeeklyCheck(Stored):
    """One movement on one day. `range` is in `unit`, `hold` in seconds, and `speed` in `unit` a second."""

    version: Literal[1] = 1
    day: date
    movement: str = Field(max_length=60)
    side: Side = ""
    sensor: str = Field(max_length=60)
    channels: tuple[str, ...] = Field(max_length=64)  # their mean is what was measured
    unit: str = Field("", max_length=60)
    range: Figure
    hold: Figure | None = None  # None if the check was broken off before it
    speed: Figure | None = None

    @property
    def series(self) -> tuple[object, ...]:
        """Only checks that agree in this can be compared."""
        return self.movement, self.side, self.sensor, self.channels, self.unit

    def figure(self, measure: Measure) -> Figure | None:
        """One of the three."""
        return {"range": self.range, "hold": self.hold, "speed": self.speed}[measure]


def change(now: WeeklyCheck, before: WeeklyCheck, measure: Measure) -> int:
    """1 if it has risen beyond the noise, -1 if it has fallen so, else 0."""
    new, old = now.figure(measure), before.figure(measure)
    if not new or not old or now.series != before.series:
        return 0
    scatters = [max(one.scatter, _LEAST_SCATTER[measure] * one.value) for one in (new, old)]
    least = _LEAST_CHANGE[measure] * (_CAMERA_FACTOR if now.sensor == "camera" and measure != "hold" else 1)
    if abs(new.value - old.value) <= max(least, _SURE * math.hypot(*scatters)):
        return 0
    return 1 if new.value > old.value else -1


def by_series(checks: Iterable[WeeklyCheck]) -> list[list[WeeklyCheck]]:
    """The checks that can be compared, each list oldest first."""
    found: dict[object, list[WeeklyCheck]] = {}
    for check in sorted(checks, key=lambda check: check.day):
        found.setdefault(check.series, []).append(check)
    return list(found.values())


def best(series: Sequence[WeeklyCheck], measure: Measure) -> float | None:
    """The personal best."""
    return max((figure.value for check in series if (figure := check.figure(measure))), default=None)


def recorded_checks(events: Iterable[Mapping[str, Any]]) -> list[WeeklyCheck]:
    """The checks in some events, or in a summary's list of them. One that cannot be read is passed over."""
    found = []
    for event in events:
        if event.get("event", EVENT) == EVENT:
            with suppress(ValidationError):
                found.append(WeeklyCheck.model_validate({k: event[k] for k in WeeklyCheck.model_fields if k in event}))
    return found
