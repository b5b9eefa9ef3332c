"""One patient over the weeks: adherence, flags and trends."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from recorder.analysis.measures import median
from recorder.analysis.sensors import CAMERA, sensor_in
from recorder.analysis.summary import Summary
from streams.games import KEYS_SOURCE
from streams.prescription import Prescription
from wingbeat.clinic.counting import counted

ADHERENCE_DAYS = 28
RECENT = 3  # sessions


@dataclass(frozen=True)
class Standing:
    """`adherence` is days played over days prescribed in the last four weeks, or since the first session."""

    last: date | None = None
    days_this_week: int = 0  # of the last seven
    adherence: float | None = None
    daily_repetitions: float | None = None
    success: float | None = None
    simulated: bool = False
    flags: tuple[str, ...] = ()
    daily_presses: float | None = None  # of keys or a switch, which no sensor saw


def pain_words(pain: int) -> str:
    """In the words that the patient chose, as the session's report has them."""
    return "Strong pain" if pain > 1 else "Some pain"


def by_keys(session: Summary) -> bool:
    """Whether keys or a switch gave the commands. A sensor whose parser is not installed shows no attempts either."""
    movements = {one["movement"] for one in session.get("exercises", ()) if one["repetitions"]}
    return not session["attempts"] and movements <= {KEYS_SOURCE}


def played(sessions: Sequence[Summary]) -> list[Summary]:
    """The sessions that count."""
    return counted(sessions)


def standing(sessions: Sequence[Summary], prescription: Prescription, today: date) -> Standing:
    """How the patient is doing, from sessions in time order."""
    trouble = ["Sensor trouble"] * _poor_signal(sessions)
    if not (sessions := played(sessions)):
        return Standing(flags=tuple(trouble))
    days = {day: count for day, count in _daily(sessions).items() if (today - day).days < ADHERENCE_DAYS}
    span = min(ADHERENCE_DAYS, max(1, (today - sessions[0]["when"].date()).days + 1))
    adherence = min(1.0, len(days) / max(1.0, span * prescription.days_per_week / 7))
    last, alike = sessions[-1]["when"].date(), _of_latest_sensor(sessions)
    recent, before = alike[-RECENT:], alike[-2 * RECENT : -RECENT]
    success = _success(recent)
    flags = []
    if pain := max(session["pain"] or 0 for session in sessions[-RECENT:]):
        flags.append(pain_words(pain))
    if (idle := (today - last).days) > 9 - prescription.days_per_week:  # two days beyond the longest planned break
        flags.append(f"No session for {idle} days")
    elif adherence < 0.5:
        flags.append("Under half the prescribed days")
    if success is not None and success < 0.6:
        flags.append("Low success")
    if len(before) == RECENT and len({session["calibration"] for session in [*before, *recent]}) == 1:
        old, new = (median(session["range"] for session in part) for part in (before, recent))
        if old is not None and new is not None and new < 0.85 * old:
            flags.append("Range falling (camera trend)" if _by_camera(recent[-1]) else "Range falling")
    if sum((session["fatigue"] or 0) < -0.2 or session["tiredness"] == 2 for session in sessions[-RECENT:]) >= 2:
        flags.append("Tiring")
    flags += ["Exercise passed over"] * bool(sessions[-1].get("passed_over"))
    flags += trouble
    this_week = sum((today - day).days < 7 for day in days)
    keyed = _daily([session for session in sessions if by_keys(session)], "commands")
    daily, presses = median(days.values()), median(count for day, count in keyed.items() if day in days)
    return Standing(last, this_week, adherence, daily, success, sessions[-1]["simulated"], tuple(flags), presses)


def weeks(sessions: Sequence[Summary]) -> list[dict[str, Any]]:
    """A row for each week with play, newest first, and within it for each sensor."""
    groups: dict[tuple[date, str], list[Summary]] = {}
    for session in played(sessions):
        monday = session["when"].date() - timedelta(session["when"].weekday())
        groups.setdefault((monday, sensor_words(session)), []).append(session)
    return [
        {
            "monday": monday,
            "sensor": sensor,
            "days": len(_daily(group)),
            "success": _success(group),
            **{key: sum(session[key] for session in group) for key in ("repetitions", "active_minutes")},
            **{key: median(session[key] for session in group) for key in ("range", "sparc", "reaction_seconds")},
        }
        for (monday, sensor), group in sorted(groups.items(), reverse=True)
    ]


def charts(sessions: Sequence[Summary]) -> dict[str, Any]:
    """The points of the trend charts. Range is in the sensor's unit, which a new calibration does not change."""
    sessions, ranges = played(sessions), dict[str, list[tuple[str, float]]]()
    latest, others = _of_latest_sensor(sessions), dict[str, list[tuple[str, float]]]()
    for session in sessions:
        sensor = sensor_words(session)
        if session["success"] is not None and sensor_in(session) != sensor_in(latest[-1]):
            others.setdefault(sensor or "other sensor", []).append((session["when"].isoformat(), session["success"]))
        for key, travel in session["travel"].items():
            name = f"{key}: {travel['channel']}, {travel['unit'] or 'counts'}" + (f" ({sensor})" if sensor else "")
            ranges.setdefault(name, []).append((session["when"].isoformat(), travel["size"]))
    return {
        "repetitions": [(day.isoformat(), count) for day, count in _daily(sessions).items()],
        "success": [(session["when"].isoformat(), session["success"]) for session in latest],
        "sensor": sensor_words(latest[-1]) if latest else "",
        "other_success": others,
        "ranges": ranges,
    }


def sensor_words(session: Summary) -> str:
    """What to write beside a session's measures; empty for a sensor that is no camera and names no side."""
    return sensor_in(session) + (", trend only" if _by_camera(session) else "")


def _by_camera(session: Summary) -> bool:
    return sensor_in(session).startswith(f"{CAMERA},")


def _of_latest_sensor(sessions: Sequence[Summary]) -> list[Summary]:
    """The sessions that can be held against the last in which a sensor saw movements."""
    latest = next((sensor_in(session) for session in reversed(sessions) if session["attempts"]), None)
    return [session for session in sessions if latest in (None, sensor_in(session))]


def _poor_signal(sessions: Sequence[Summary]) -> bool:
    """A session whose signal never came has no minutes of exercise, and still counts here."""
    unplayed = [one for one in sessions if one["is_session"] and not one["active_minutes"] and not one["simulated"]]
    starved = [session for session in unplayed if session["signal_share"] is not None]
    recent = sorted([*played(sessions), *starved], key=lambda session: session["when"])[-RECENT:]
    share = median(session["signal_share"] for session in recent)
    return share is not None and share < 0.9


def _daily(sessions: Sequence[Summary], key: str = "repetitions") -> dict[date, int]:
    days: dict[date, int] = {}
    for session in sessions:
        days[session["when"].date()] = days.get(session["when"].date(), 0) + session[key]
    return days


def _success(sessions: Sequence[Summary]) -> float | None:
    """As in a session's report. Version 1 of the summary called the attempts that gave a command `repetitions`."""
    attempts = sum(session["attempts"] for session in sessions)
    commanded = sum(session["gave_command" if "gave_command" in session else "repetitions"] for session in sessions)
    return commanded / attempts if attempts else None
