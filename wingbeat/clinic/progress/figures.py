"""What a patient did between two dates. What counts is decided by `TherapyCourse`, as on the patient's page."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

from recorder.analysis.measures import median
from recorder.analysis.summary import Summary
from streams.errors import WingbeatError
from streams.games import KEYS_SOURCE
from streams.weekly import WeeklyCheck, by_series, recorded_checks
from wingbeat.clinic.adherence import ENOUGH, Adherence, adherence
from wingbeat.clinic.course import TherapyCourse
from wingbeat.clinic.prescribed import Dose
from wingbeat.clinic.progress.dates import day_words
from wingbeat.clinic.record import Record, Score, plain
from wingbeat.clinic.series import Point, Series

WEEK = timedelta(7)


@dataclass(frozen=True)
class Week:
    """An exercise over seven days at most. `size` is the median of its sessions' ranges, in the sensor's unit."""

    first: date
    last: date
    days: int
    size: float | None
    success: float | None
    daily_repetitions: float

    @classmethod
    def of(cls, points: Sequence[Point]) -> "Week":
        """From at least one point, oldest first."""
        days, attempts = len({one.when.date() for one in points}), sum(one.attempts for one in points)
        return cls(
            points[0].when.date(),
            points[-1].when.date(),
            days,
            median(one.size for one in points),
            sum(one.gave_command for one in points) / attempts if attempts else None,
            sum(one.repetitions for one in points) / days,
        )


@dataclass(frozen=True)
class FirstAndLast:
    """One exercise's first week against its last. They share no day, so a single week has no `last`."""

    series: Series
    first: Week
    last: Week | None

    @classmethod
    def of(cls, series: Series) -> "FirstAndLast":
        """From a series with at least one point."""
        begun, ended = series.points[0].when.date(), series.points[-1].when.date()
        early = [one for one in series.points if one.when.date() - begun < WEEK]
        late = [one for one in series.points[len(early) :] if ended - one.when.date() < WEEK]
        return cls(series, Week.of(early), Week.of(late) if late else None)

    @property
    def repetitions(self) -> int:
        """In the whole period."""
        return sum(one.repetitions for one in self.series.points)

    @property
    def has_range(self) -> bool:
        """Muscles, EEG, reaching and keys give none."""
        return any(one.size is not None for one in self.series.points)


@dataclass
class ProgressReport:
    """Both dates belong to the period."""

    name: str
    record: Record
    course: TherapyCourse
    since: date
    until: date

    def holds(self, day: date) -> bool:
        """Whether the day is in the period."""
        return self.since <= day <= self.until

    def within(self, sessions: Sequence[Summary]) -> list[Summary]:
        """Those that began in the period."""
        return [session for session in sessions if self.holds(session["when"].date())]

    @property
    def length(self) -> int:
        """In days."""
        return (self.until - self.since).days + 1

    @cached_property
    def sessions(self) -> list[Summary]:
        """Those that count."""
        return self.within(self.course.sessions)

    @property
    def simulated(self) -> bool:
        """Simulated sessions count only for a patient who has no others."""
        return any(session["simulated"] for session in self.within(self.course.heeded))

    @cached_property
    def daily(self) -> Counter[date]:
        """The repetitions on each day with data."""
        days = Counter[date]()
        for session in self.sessions:
            days[session["when"].date()] += session["repetitions"]
        return days

    @cached_property
    def daily_minutes(self) -> dict[date, float]:
        """The active minutes on each day with data."""
        days = dict.fromkeys(self.daily, 0.0)
        for session in self.sessions:
            days[session["when"].date()] += session["active_minutes"]
        return days

    @property
    def by_minutes(self) -> bool:
        """Whether most days that count do so by their minutes alone, as a slow patient's do."""
        enough = sum(done >= ENOUGH * self.course.doses.on(day).repetitions for day, done in self.daily.items())
        return self.adherence is not None and self.adherence.days > 2 * enough

    @property
    def minutes(self) -> float:
        """Inside rounds and not paused."""
        return sum(session["active_minutes"] for session in self.sessions)

    @property
    def by_keys(self) -> int:
        """The repetitions that keys or a switch made."""
        return sum(one.repetitions for one in self.exercises if one.series.sensor == KEYS_SOURCE)

    @cached_property
    def adherence(self) -> Adherence | None:
        """Nothing was due before the patient's first session."""
        if not self.sessions:
            return None
        first = max(self.since, self.course.sessions[0]["when"].date())
        return adherence(self.sessions, self.course.doses, first, self.until)

    @property
    def doses(self) -> list[Dose]:
        """What was asked on the days with data, with an entry for each change."""
        asked = [self.course.doses.on(day) for day in self.daily]
        return [dose for at, dose in enumerate(asked) if not at or dose != asked[at - 1]]

    @cached_property
    def exercises(self) -> list[FirstAndLast]:
        """The most practised first. Each keeps the channel that it has on the patient's page."""
        found = []
        for series in self.course.series:
            if points := [point for point in series.points if self.holds(point.when.date())]:
                found.append(FirstAndLast.of(replace(series, points=points)))
        return sorted(found, key=lambda one: -one.repetitions)

    @cached_property
    def checks(self) -> list[list[WeeklyCheck]]:
        """The weekly checks that can be compared, each list oldest first. The most recent list leads."""
        made = recorded_checks(one for session in self.course.heeded for one in session.get("weekly_checks", ()))
        series = by_series(check for check in dict.fromkeys(made) if self.holds(check.day))
        return sorted(series, key=lambda checks: checks[-1].day, reverse=True)

    @cached_property
    def answers(self) -> list[tuple[date, int]]:
        """Each answer on pain with its day: 0 none, 1 some, 2 strong. Strong pain is told from any recording."""
        lesser = [session for session in self.course.heeded if session["pain"] in (0, 1)]
        answered = self.within([*lesser, *(report.session for report in self.course.pain)])
        return sorted((session["when"].date(), min(session["pain"], 2)) for session in answered)

    @cached_property
    def scores(self) -> list[list[Score]]:
        """By name, each list oldest first. The most recent list leads.

        A score is often taken before the first session, so the latest earlier one serves as the start.
        """
        named: dict[str, list[Score]] = {}
        for score in sorted(self.record.scores, key=lambda one: one.day):
            named.setdefault(plain(score.name), []).append(score)
        found = []
        for scores in named.values():
            earlier = [score for score in scores if score.day < self.since]
            within = [score for score in scores if self.holds(score.day)]
            found.append(within if within and within[0].day == self.since else earlier[-1:] + within)
        return sorted(filter(None, found), key=lambda scores: scores[-1].day, reverse=True)


def period(course: TherapyCourse, since: date | None, until: date | None) -> tuple[date, date]:
    """By default from the first session until today. Days still to come are never counted as missed."""
    if since and until and since > until:
        raise WingbeatError(f"The first day, {day_words(since)}, is after the last, {day_words(until)}. Swap them.")
    days = [session["when"].date() for session in course.heeded]
    latest = max([date.today(), *days])  # the patient's clock may be ahead of this one
    if since and since > latest:
        raise WingbeatError(f"The first day, {day_words(since)}, is still to come. Choose an earlier one.")
    until = min(until or latest, latest)
    return since or min([until, *days]), until
