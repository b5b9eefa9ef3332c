"""One patient's course of exercise: the one place from which pages and reports take what counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from recorder.analysis.summary import Summary
from streams.errors import WingbeatError
from wingbeat.clinic.counting import counted
from wingbeat.clinic.index import Listing
from wingbeat.clinic.pain import Acknowledgement, PainReport, pain_reports, read_acknowledged
from wingbeat.clinic.patients import sessions_of
from wingbeat.clinic.prescribed import Doses, Revision, revisions
from wingbeat.clinic.series import Series, check_series, exercise_series
from wingbeat.profiles.profile import Profile


@dataclass
class TherapyCourse:
    """`listing` has every recording, counted or not. All lists are oldest first."""

    listing: Listing
    revisions: list[Revision]
    acknowledged: Sequence[Acknowledgement] = ()
    damaged: int = 0  # how many of `listing.unreadable` are the clinic's own files

    @property
    def lost_recordings(self) -> int:
        """How many recordings could not be read."""
        return len(self.listing.unreadable) - self.damaged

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
        """The counted sessions and those without play, which may still hold a weekly check or an answer."""
        unplayed = [session for session in self._own if not session["active_minutes"]]
        return sorted([*self.sessions, *unplayed], key=lambda session: session["when"])

    @cached_property
    def pain(self) -> list[PainReport]:
        """Every report of strong pain, also from a recording that does not count."""
        return pain_reports(self._own, self.acknowledged)

    @cached_property
    def _own(self) -> list[Summary]:
        """A demonstration is not the patient's, unless there is nothing else."""
        shown = bool(self.sessions) and self.sessions[0]["simulated"]
        return [one for one in self.listing.sessions if one["is_session"] and (shown or not one["simulated"])]

    @cached_property
    def doses(self) -> Doses:
        """What was prescribed on each day."""
        return Doses(self.revisions, self.sessions)


def course_of(profile: Profile, deadline: float = float("inf")) -> TherapyCourse:
    """New recordings are read until `time.monotonic()` passes the deadline.

    A damaged file must not hide the patient's flags: it is named in `listing.unreadable`, and done without.
    """
    listing, acknowledged = sessions_of(profile, deadline), []
    lost = len(listing.unreadable)
    try:
        history = revisions(profile)
    except WingbeatError as error:
        history = [Revision.undated(profile.prescription())]
        listing.unreadable.append(str(error))
    try:
        acknowledged = read_acknowledged(profile.folder)
    except WingbeatError as error:
        listing.unreadable.append(str(error))
    return TherapyCourse(listing, history, acknowledged, len(listing.unreadable) - lost)
