"""One patient over the weeks: how they stand today, the weekly table, and the points of the charts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from operator import itemgetter
from typing import Any

from recorder.analysis.measures import median
from recorder.analysis.sensors import CAMERA, sensor_in
from recorder.analysis.summary import Summary
from streams.games import KEYS_SOURCE
from streams.prescription import Prescription
from wingbeat.clinic.adherence import Adherence, adherence
from wingbeat.clinic.counting import counted
from wingbeat.clinic.course import TherapyCourse
from wingbeat.clinic.flags import RECENT as RECENT
from wingbeat.clinic.flags import flags, of_latest_sensor, success
from wingbeat.clinic.flags import pain_words as pain_words
from wingbeat.clinic.index import Listing
from wingbeat.clinic.prescribed import Revision
from wingbeat.clinic.series import KEYS_WORDS, Series, exercise_series

ADHERENCE_DAYS = 28


@dataclass(frozen=True)
class Standing:
    """`adherence` is days with enough of their dose over days prescribed, in four weeks or since the first session."""

    last: date | None = None
    days_this_week: int = 0  # of the last seven, likewise
    adherence: float | None = None
    daily_repetitions: float | None = None
    success: float | None = None
    simulated: bool = False
    flags: tuple[str, ...] = ()
    daily_presses: float | None = None  # of keys or a switch, which no sensor saw
    reasons: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by flag
    days: Adherence | None = None  # the counts behind `adherence`
    daily_minutes: float | None = None


def by_keys(session: Summary) -> bool:
    """Whether keys or a switch gave the commands. A sensor whose parser is not installed shows no attempts either."""
    if session["attempts"]:
        return False
    return all(one["movement"] == KEYS_SOURCE for one in session.get("exercises", ()) if one["repetitions"])


def played(sessions: Sequence[Summary]) -> list[Summary]:
    """The sessions that count: with exercise, not simulated unless all are, and one copy where two recorders ran."""
    return counted(sessions)


def standing(
    sessions: Sequence[Summary], prescription: Prescription, today: date, course: TherapyCourse | None = None
) -> Standing:
    """How the patient is doing, from sessions in time order.

    Their `course` also knows the earlier prescriptions, and which pain has been acknowledged.
    """
    course = course or TherapyCourse(Listing(list(sessions)), [Revision.undated(prescription)])
    if not (sessions := course.sessions):
        reasons = flags(course, None, today)
        return Standing(flags=tuple(reasons), reasons=reasons)
    last = sessions[-1]["when"].date()
    until = max(today, last)  # home may be a time zone ahead
    since = max(sessions[0]["when"].date(), today - timedelta(ADHERENCE_DAYS - 1))
    lately = [session for session in sessions if session["when"].date() >= since]
    kept = adherence(lately, course.doses, since, until)
    reasons = flags(course, kept, today)
    return Standing(
        last=last,
        days_this_week=adherence(lately, course.doses, today - timedelta(6), until).days,
        adherence=kept.share,
        daily_repetitions=median(_daily(lately).values()),
        success=success(of_latest_sensor(sessions)[-RECENT:]),
        simulated=sessions[-1]["simulated"],
        flags=tuple(reasons),
        daily_presses=median(_daily([one for one in lately if by_keys(one)], itemgetter("commands")).values()),
        reasons=reasons,
        days=kept,
        daily_minutes=median(_daily(lately, itemgetter("active_minutes")).values()),
    )


def weeks(sessions: Sequence[Summary]) -> list[dict[str, Any]]:
    """A row for each week with play, newest first, and within it for each sensor.

    `range` is a share of whatever was calibrated at the time; `sizes` are in the sensor's unit.
    """
    groups: dict[tuple[date, str], list[Summary]] = {}
    for session in (sessions := played(sessions)):
        monday = session["when"].date() - timedelta(session["when"].weekday())
        groups.setdefault((monday, sensor_words(session)), []).append(session)
    series = exercise_series(sessions)
    return [
        {
            "monday": monday,
            "sensor": sensor,
            "days": len(_daily(group)),
            "success": success(group),
            "sizes": _sizes(series, group),
            **{key: sum(session[key] for session in group) for key in ("repetitions", "active_minutes")},
            **{key: median(session[key] for session in group) for key in ("range", "sparc", "reaction_seconds")},
        }
        for (monday, sensor), group in sorted(groups.items(), reverse=True)
    ]


def _sizes(series: Sequence[Series], sessions: Sequence[Summary]) -> list[tuple[Series, float]]:
    """The median range of each series in these sessions, where it has one."""
    times = {session["when"] for session in sessions}
    medians = [(one, median(point.size for point in one.points if point.when in times)) for one in series]
    return [(one, size) for one, size in medians if size is not None]


def charts(sessions: Sequence[Summary]) -> dict[str, Any]:
    """The points of the trend charts. Range is in the sensor's unit, which a new calibration does not change."""
    sessions = played(sessions)
    keyed = [session for session in sessions if _pressed(session)]
    sensed = [session for session in sessions if not _pressed(session)]
    latest, others = of_latest_sensor(sensed), dict[str, list[tuple[str, float]]]()
    for session in sensed:
        if session["success"] is not None and sensor_in(session) != sensor_in(latest[-1]):
            name = sensor_words(session) or "other sensor"
            others.setdefault(name, []).append((session["when"].isoformat(), session["success"]))
    if keyed:
        others[f"{KEYS_WORDS}: coins taken"] = [(one["when"].isoformat(), one["coin_success"]) for one in keyed]
    return {
        "repetitions": _dated(_daily(sessions)),
        "key_repetitions": _dated(_daily(sessions, _key_repetitions)),
        "presses": _dated(_daily(keyed, itemgetter("commands"))),
        "success": [(session["when"].isoformat(), session["success"]) for session in latest],
        "sensor": sensor_words(latest[-1]) if latest else "",
        "other_success": others,
        "ranges": {_line_name(one): line for one in exercise_series(sessions) if (line := _line(one))},
    }


def range_charts(course: TherapyCourse) -> list[dict[str, Any]]:
    """A chart for each movement, side and sensor, the latest first: its play, weekly checks and recalibrations."""
    groups: dict[tuple[str, ...], list[tuple[Series, bool]]] = {}
    for series, is_check in [*((one, False) for one in course.series), *((one, True) for one in course.checks)]:
        if _line(series):
            groups.setdefault((series.movement, series.side, series.sensor, series.unit), []).append((series, is_check))
    ordered = sorted(groups.values(), key=lambda group: max(one.points[-1].when for one, _ in group), reverse=True)
    return [_range_chart(group) for group in ordered]


def _range_chart(group: Sequence[tuple[Series, bool]]) -> dict[str, Any]:
    first = group[0][0]
    lines = []
    for series, is_check in group:
        name = ", ".join(filter(None, [series.channel, series.sized_by and f"in {series.sized_by}"]))
        lines.append({"name": "weekly check" if is_check else name, "points": _line(series), "check": is_check})
    return {
        "title": Series(first.movement, first.side, first.sensor).title + (", trend only" * (first.sensor == CAMERA)),
        "unit": first.unit or "counts",
        "lines": lines,
        "recalibrations": sorted({point.when.isoformat() for one, _ in group for point in one.recalibrations}),
    }


def sensor_words(session: Summary) -> str:
    """What to write beside a session's measures; empty for a sensor that is no camera and names no side."""
    if _pressed(session):
        return KEYS_WORDS
    return sensor_in(session) + (", trend only" if sensor_in(session).startswith(f"{CAMERA},") else "")


def _pressed(session: Summary) -> bool:
    """A sensor that saw no movement leaves no commands either, and that is no play by keys."""
    return bool(session.get("commands")) and by_keys(session)


def _key_repetitions(session: Summary) -> int:
    return sum(one["repetitions"] for one in session.get("practised", ()) if one["sensor"] == KEYS_SOURCE)


def _line_name(series: Series) -> str:
    return f"{series.title}: {series.channel}, {series.unit or 'counts'}"


def _line(series: Series) -> list[tuple[str, float]]:
    return [(point.when.isoformat(), point.size) for point in series.points if point.size is not None]


def _dated(days: Mapping[date, int]) -> list[tuple[str, int]]:
    return [(day.isoformat(), count) for day, count in days.items()]


def _daily(sessions: Sequence[Summary], count: Callable[[Summary], int] = itemgetter("repetitions")) -> dict[date, int]:
    days: dict[date, int] = {}
    for session in sessions:
        days[session["when"].date()] = days.get(session["when"].date(), 0) + count(session)
    return days
