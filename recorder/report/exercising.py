"""Words for a programme's exercises and for weekly checks, on the session's page and the patient's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from markupsafe import Markup

from recorder.report.rendering import templates
from streams.drills import all_drills
from streams.movements import find_movement
from streams.sensors import SENSORS
from streams.weekly import HOLD_SECONDS, MEASURES, Measure, WeeklyCheck, best, by_series, change, recorded_checks

_REASONS = {
    "sensor": "no sensor that was connected can see that movement on that side",
    "calibration": "the movement could not be calibrated",
    "game": "the patient's control cannot give what the game needs",
    "level": "the patient's computer does not have that level",
    "patient": "the patient left it out",
}


@dataclass(frozen=True)
class Cell:
    """One figure. `share` is of the series' best."""

    text: str = "–"
    change: str = ""
    share: float = 0.0


def title(movement: str, side: str) -> str:
    """An exercise's movement and side; empty if it names neither."""
    drill = all_drills().get(movement)
    return ", ".join(filter(None, [drill.title if drill else movement, side and f"{side} side"]))


def passed_over(one: Mapping[str, Any]) -> str:
    """One of a summary's `passed_over`, as a sentence."""
    what = ", ".join(filter(None, [title(one["movement"], one["side"]), one["level"]]))
    why = _REASONS.get(one["reason"], one["reason"])
    return f"Exercise {one['number']}{f' ({what})' if what else ''} was passed over: {why}."


def checks_card(sessions: Sequence[Mapping[str, Any]]) -> Markup:
    """The weekly checks of some summaries, as a part of a page. One that two recorders have is there once."""
    checks = recorded_checks(check for session in sessions for check in session.get("weekly_checks", ()))
    template = templates(Path(__file__).with_name("templates")).get_template("weekly.html")
    return Markup(template.render(check_series=by_series(dict.fromkeys(checks)), title=check_title, rows=_rows))


def check_title(check: WeeklyCheck) -> str:
    """Its movement, side and sensor."""
    movement, sensor = find_movement(check.movement), SENSORS.get(check.sensor)
    parts = [movement.label if movement else check.movement, check.side and f"{check.side} side"]
    return f"{', '.join(filter(None, parts))} ({sensor.title if sensor else check.sensor})"


def _rows(series: Sequence[WeeklyCheck]) -> list[tuple[WeeklyCheck, list[Cell]]]:
    """Newest first."""
    return [(series[at], [check_cell(series, at, one) for one in MEASURES]) for at in reversed(range(len(series)))]


def check_cell(series: Sequence[WeeklyCheck], at: int, measure: Measure) -> Cell:
    """One measure of the check at this place, held against the one before it."""
    check = series[at]
    if not (figure := check.figure(measure)):
        return Cell()
    unit = "°" if check.unit == "degrees" else f" {check.unit or 'counts'}"
    if measure == "hold":
        text = f"{HOLD_SECONDS:g} s or more" if figure.value >= HOLD_SECONDS else f"{figure.value:.1f} s"
    else:
        text = f"{figure.value:.0f}{unit}{'/s' if measure == 'speed' else ''}"
    moved = change(check, series[at - 1], measure) if at else 0
    return Cell(text, {1: "rose", -1: "fell"}.get(moved, ""), figure.value / (best(series, measure) or 1))
