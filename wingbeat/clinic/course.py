"""One patient's course of exercise: the one place from which pages and reports take what counts."""

from dataclasses import dataclass
from functools import cached_property

from recorder.analysis.summary import Summary
from wingbeat.clinic.counting import counted
from wingbeat.clinic.index import Listing
from wingbeat.clinic.patients import sessions_of
from wingbeat.clinic.prescribed import Doses, Revision, revisions
from wingbeat.clinic.series import Series, check_series, exercise_series
from wingbeat.profiles.profile import Profile


@dataclass
class Course:
    """`listing` has every recording, counted or not. All lists are oldest first."""

    listing: Listing
    revisions: list[Revision]

    @cached_property
    def sessions(self) -> list[Summary]:
        """The sessions that count."""
        return counted(self.listing.sessions)

    @cached_property
    def series(self) -> list[Series]:
        """Each exercise by movement, side and sensor."""
        return exercise_series(self.sessions)

    @cached_property
    def checks(self) -> list[Series]:
        """The weekly checks' ranges, likewise."""
        return check_series(self.heeded)

    @cached_property
    def heeded(self) -> list[Summary]:
        """The counted sessions and those without play, which may still hold a weekly check."""
        simulated = bool(self.sessions) and self.sessions[0]["simulated"]
        unplayed = [one for one in self.listing.sessions if one["is_session"] and not one["active_minutes"]]
        unplayed = [one for one in unplayed if one["simulated"] == simulated and not one.get("left_out")]
        return sorted([*self.sessions, *unplayed], key=lambda session: session["when"])

    @cached_property
    def doses(self) -> Doses:
        """What was prescribed on each day."""
        return Doses(self.revisions, self.sessions)


def course_of(profile: Profile, deadline: float = float("inf")) -> Course:
    """New recordings are read until `time.monotonic()` passes the deadline."""
    return Course(sessions_of(profile, deadline), revisions(profile))
