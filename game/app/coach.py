"""What the screens need to know of movements, the programme and the weekly check.

`wingbeat/playing/coach.py` provides it. The class here is what a host without one gets: it knows of none.
"""

from typing import Any, Protocol

from game.app.host import Host, Lesson, Offer
from game.app.stored import Day
from streams.drills import Choice, Drill
from streams.programme import Exercise
from streams.weekly import Measure, WeeklyCheck


class CheckLesson(Lesson, Protocol):
    """One weekly check. Its `commands` are the movements to measure."""

    def part(self, measure: Measure) -> None:
        """The cues from now on are for this measure."""

    def results(self) -> list[WeeklyCheck]:
        """Slow. Measure, record and keep. A movement that did not come has no result."""


class Coach:
    """Calls that may take seconds say so; screens make those from a thread."""

    choice = Choice()  # in use
    own = Choice()  # the patient's, for the menus and for exercises that name none

    def exercises(self) -> tuple[Exercise, ...]:
        """The programme's; none if the prescription alone is in force."""
        return ()

    def done(self, key: str) -> Day:
        """What has been done today of one exercise."""
        return Day.model_validate({})

    def credit(self, key: str, repetitions: int, seconds: float) -> None:
        """Add a round to that."""

    def drills(self, lesson: Lesson | None = None) -> list[Drill]:
        """Those to pick from with today's sensors, or with that of a lesson whose movement is still open."""
        return []

    def sides(self, drill: Drill, lesson: Lesson | None = None) -> list[Choice]:
        """The drill on each side that today's sensors can see, or that of a lesson."""
        return []

    def has(self, choice: Choice) -> bool:
        """Whether it has a calibration to play with."""
        return False

    def way_to(self, choice: Choice, lesson: Lesson | None = None) -> Offer | bool:
        """Slow. True if it can be played today, an offer if it must be calibrated first, else False."""
        return not choice.movement

    def take(self, choice: Choice, own: bool = False) -> None:
        """Slow. Use this choice's mappings, and turn the devices to its side."""

    def calibrated(self, mapping: Any) -> None:
        """Put a new or restored calibration to use."""

    def check_due(self) -> bool:
        """Whether to offer the weekly check of the movement in use."""
        return False

    def check_offered(self) -> None:
        """Offer no other today."""

    def weekly_check(self) -> CheckLesson | None:
        """The check of the movement in use; None if its sensor cannot measure one."""
        return None

    def weekly_checks(self) -> list[WeeklyCheck]:
        """All so far, oldest first."""
        return []


def coach_of(host: Host) -> Coach:
    """The host's coach."""
    return getattr(host, "coach", None) or Coach()
