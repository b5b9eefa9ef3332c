"""Each exercise over the weeks. Only what shares movement, side and sensor stands in one series."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

from recorder.analysis.sensors import sensor_in
from recorder.analysis.summary import Summary
from streams.games import KEYS_SOURCE
from streams.movements import find_movement
from streams.sensors import SENSORS

KEYS_WORDS = "keys or a switch"
SHARE = "% of the calibrated range"  # the unit where a recording tells none of the sensor's


class Point(NamedTuple):
    """One session's part in a series. `size` is the median range; None for muscles, EEG, keys and reaching."""

    when: datetime
    size: float | None
    attempts: int = 0
    gave_command: int = 0
    repetitions: int = 0
    calibration: str = ""
    file: str = ""


@dataclass
class Series:
    """`sized_by` names a game that sets the movements' sizes. Every `size` is of `channel`, in `unit`."""

    movement: str
    side: str
    sensor: str
    sized_by: str = ""
    channel: str = ""
    unit: str = ""
    points: list[Point] = field(default_factory=list)  # oldest first

    @property
    def label(self) -> str:
        """The movement alone, in the therapist's words."""
        movement = find_movement(self.movement)
        return movement.label if movement else self.movement or "Movement"

    @property
    def title(self) -> str:
        """Such as "Index up, left side (Leap Motion)"."""
        if self.sensor == KEYS_SOURCE:
            return KEYS_WORDS.capitalize()
        sensor = SENSORS.get(self.sensor)
        parts = [self.label, self.side and f"{self.side} side"]
        notes = [sensor.title if sensor else self.sensor, self.sized_by and f"in {self.sized_by}"]
        name, note = (", ".join(filter(None, words)) for words in (parts, notes))
        return f"{name} ({note})" if note else name

    @property
    def recalibrations(self) -> list[Point]:
        """The first point with each new calibration."""
        known = [point for point in self.points if point.calibration]
        return [point for before, point in pairwise(known) if point.calibration != before.calibration]

    def amount(self, size: float | None) -> str:
        """A size with its unit."""
        if size is None:
            return "–"
        unit = {"degrees": "°", SHARE: SHARE}.get(self.unit, f" {self.unit or 'counts'}")
        return f"{as_shown(size):.10g}{unit}"


def as_shown(size: float) -> float:
    """Whole units, but two digits under 10: half a degree is much for a hand that has five."""
    return round(size) if size >= 10 else float(f"{size:.2g}")


def exercise_series(sessions: Sequence[Summary]) -> list[Series]:
    """The series in some counted sessions, in the order in which they began."""
    found: dict[tuple[str, ...], list[Series]] = {}
    for session in sessions:
        for one in session["practised"] if "practised" in session else _by_share(session):
            key = one["movement"], one["side"], one["sensor"], one["sized_by"]
            series = _continued(found.setdefault(key, []), key, one)
            size = one["sizes"].get(series.channel) if "sizes" in one else None
            counts = one["attempts"], one["gave_command"], one["repetitions"]
            series.points.append(
                Point(session["when"], size, *counts, one.get("calibration", ""), session.get("file", ""))
            )
    return sorted((series for alike in found.values() for series in alike), key=lambda one: one.points[0].when)


def check_series(sessions: Sequence[Summary]) -> list[Series]:
    """The largest range at each weekly check. Give all sessions: one with a check may hold no play."""
    found: dict[tuple[str, ...], Series] = {}
    seen = set()
    for session in sessions:
        for check in session.get("weekly_checks", ()):
            key = check["movement"], check["side"], check["sensor"], "", ", ".join(check["channels"]), check["unit"]
            if (result := (key, check["day"], check["range"]["value"])) not in seen:  # two recorders may have it
                seen.add(result)
                point = Point(session["when"], result[-1], check["range"]["trials"], file=session.get("file", ""))
                found.setdefault(key, Series(*key)).points.append(point)
    return list(found.values())


def _continued(alike: list[Series], key: tuple[str, str, str, str], one: dict[str, Any]) -> Series:
    """A series keeps to its first channel, also when a later calibration prefers the next joint."""
    for series in alike:
        if "sizes" not in one:
            return series
        if not series.channel:
            series.channel, series.unit = one["channel"], one["unit"]
        if series.channel in one["sizes"] and series.unit == one["unit"]:
            return series
    alike.append(Series(*key, one.get("channel", ""), one.get("unit", "")))
    return alike[-1]


def _by_share(session: Summary) -> list[dict[str, Any]]:
    """Summaries that an earlier Wingbeat printed name no movement. Their shares hold for one calibration alone."""
    if session["range"] is None:
        return []
    channel = f"calibration {session['calibration']}"
    names = {"movement": "", "side": "", "sensor": sensor_in(session), "sized_by": "", "channel": channel}
    counts = {key: session.get(key, session["repetitions"]) for key in ("attempts", "gave_command", "repetitions")}
    return [names | counts | {"unit": SHARE, "sizes": {channel: 100 * session["range"]}}]
