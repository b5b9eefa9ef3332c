"""The section `exercise` of a profile: the movement in use, and how far today's programme has got."""

from datetime import date
from typing import Literal

from pydantic import Field

from streams.drills import Choice, Side
from streams.files import Stored

SECTION = "exercise"


class Done(Stored):
    """What has been done of one exercise."""

    repetitions: int = Field(0, ge=0)
    seconds: float = Field(0, ge=0)


class Exercising(Stored):
    """`movement` and `side` say whose mappings are in use. `done` holds for `day` alone."""

    version: Literal[1] = 1
    movement: str = Field("", max_length=60)
    side: Side = ""
    own_movement: str = Field("", max_length=60)  # what the patient last picked, for exercises that name none
    own_side: Side = ""
    day: date | None = None
    done: dict[str, Done] = Field(default_factory=dict)
    check_offered: date | None = None  # the weekly check is offered once a day

    @property
    def choice(self) -> Choice:
        """The one in use."""
        return Choice(self.movement, self.side)

    @property
    def own(self) -> Choice:
        """The patient's own."""
        return Choice(self.own_movement, self.own_side)
