"""How far a patient has come. It is the table `journey` of a profile, which earlier versions pass over and keep."""

from datetime import date, timedelta
from typing import Annotated, Literal

from pydantic import Field

from game.journey.route import BIRDS, GIFTS, PLACES, STEPS_A_WEEK, WEEKS, Gift, Kind
from game.rules.base import AnyRound
from streams.files import Stored
from streams.prescription import Prescription
from streams.programme import Exercise

TAKING_PART = 0.4  # movements and tries a target from which a round's whole time counts
ROUNDING = 0.001  # steps; three thirds must make a week


def share_of_goal(round: AnyRound, goal: Prescription, exercise: Exercise | None = None) -> float:
    """The share of the day's goal that a round did, by its repetitions or its minutes, whichever is more.

    Minutes count as far as the patient took part, so a weak hand earns them all and an idle one none. An
    `exercise` of a programme has a dose of its own, and is as much of the day as its minutes are.
    """
    answered = (round.repetitions + round.tries) / max(len(round.results), 1)
    minutes = round.time / 60 * min(answered / TAKING_PART, 1.0)
    dose = exercise or goal
    return max(round.repetitions / dose.repetitions, minutes / dose.minutes) * dose.minutes / goal.minutes


class Journey(Stored):
    """Nothing in it ever goes down, so a missed day costs nothing."""

    version: Literal[1] = 1
    days: dict[date, Annotated[float, Field(ge=0, le=1)]] = Field(default_factory=dict)  # weeks travelled on each
    told: int = Field(0, ge=0)  # the steps whose gifts have been shown
    bird: str = ""  # chosen by the patient
    place: str = ""  # chosen by the patient; empty is the newest
    kept: tuple[str, ...] = ()  # landscapes that stars had opened before the journey began

    @property
    def way(self) -> float:
        """The steps travelled, with the part of the next."""
        return min(sum(self.days.values()) * STEPS_A_WEEK + ROUNDING, len(GIFTS))

    @property
    def steps(self) -> int:
        """The steps reached."""
        return int(self.way)

    @property
    def week(self) -> int:
        """The whole weeks travelled."""
        return self.steps // STEPS_A_WEEK

    @property
    def over(self) -> bool:
        """Whether the bird has come home."""
        return self.week == WEEKS

    @property
    def news(self) -> tuple[Gift, ...]:
        """The gifts that have not been shown."""
        return GIFTS[self.told : self.steps]

    @property
    def birds(self) -> list[str]:
        """Those that can be chosen."""
        return [BIRDS[0], *self.found("bird")]

    @property
    def places(self) -> list[str]:
        """Those that are open, in the order of the route."""
        return [place for number, place in enumerate(PLACES) if number <= self.week or place in self.kept]

    @property
    def here(self) -> str:
        """Where the patient flies."""
        return self.place if self.place in self.places else PLACES[self.week]

    def found(self, kind: Kind) -> list[str]:
        """The names of the gifts of one kind that have been reached."""
        return [gift.name for gift in GIFTS[: self.steps] if gift.kind == kind]

    def is_closed(self, landscape: str) -> bool:
        """Whether this is a place on the route that is still to come."""
        return landscape in PLACES and landscape not in self.places

    def room(self, goal: Prescription, day: date) -> float:
        """The weeks that can still be travelled on this day. More than the prescribed dose leads no further."""
        monday = day - timedelta(day.weekday())
        this_week = sum(self.days.get(monday + timedelta(number), 0.0) for number in range(7))
        return max(0.0, min(1 / goal.days_per_week - self.days.get(day, 0.0), 1 - this_week))

    def after(self, share: float, goal: Prescription, day: date) -> "Journey":
        """With this share of a day's goal done. A new place takes over from one that the patient had chosen."""
        gain = min(share / goal.days_per_week, self.room(goal, day))
        if self.over or gain <= 0:
            return self
        further = self.model_copy(update={"days": self.days | {day: round(self.days.get(day, 0.0) + gain, 7)}})
        return further.model_copy(update={"place": ""}) if further.week > self.week else further
