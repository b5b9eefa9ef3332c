"""A programme: the exercises of a day, in order. It is kept and sent beside the prescription.

The first release refuses a new key in a prescription. So the prescription holds what that release can follow of the
programme, and the programme is in force for as long as the prescription says just that.
"""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from streams.drills import Choice, Side
from streams.errors import WingbeatError
from streams.files import Stored, check_version, read_toml, validate
from streams.prescription import Prescription

FILE = "programme.toml"
BEGUN, PASSED_OVER = "exercise", "passed_over"  # the events
MAX_EXERCISES, MAX_REPETITIONS, MAX_MINUTES = 12, 5000, 180
# A home on the first release refuses to play when it is prescribed any other.
FIRST_LEVELS = (
    "classic", "crow-rock", "endless", "evening-watch", "glide", "hedgerows", "high-peaks", "left-right",
    "long-beach", "meadow", "one-switch", "orchard", "sea-breeze", "twin-summits", "two-targets",
)  # fmt: skip


class Exercise(Stored):
    """Its dose is done when either `repetitions` or `minutes` is reached."""

    movement: str = Field("", max_length=60)  # a drill's name; empty for the patient's own choice
    side: Side = ""
    level: str = Field("", max_length=200)  # which names the game; empty lets the patient choose
    repetitions: int = Field(100, ge=1, le=MAX_REPETITIONS)
    minutes: float = Field(7, gt=0, le=MAX_MINUTES)

    @field_validator("movement", "level")
    @classmethod
    def _trimmed(cls, name: str) -> str:
        return name.strip()

    @property
    def choice(self) -> Choice:
        """Its movement and side."""
        return Choice(self.movement.casefold(), self.side)


class Programme(Stored):
    """With no exercises, the prescription alone is in force."""

    version: Literal[1] = 1
    exercises: tuple[Exercise, ...] = Field((), max_length=MAX_EXERCISES)

    @model_validator(mode="after")
    def _within_a_day(self) -> Self:
        if self.repetitions > MAX_REPETITIONS or self.minutes > MAX_MINUTES:
            raise ValueError(f"together they pass {MAX_REPETITIONS} repetitions or {MAX_MINUTES} minutes; lower a dose")
        return self

    @property
    def repetitions(self) -> int:
        """Of the whole day."""
        return sum(exercise.repetitions for exercise in self.exercises)

    @property
    def minutes(self) -> float:
        """Of the whole day."""
        return round(sum(exercise.minutes for exercise in self.exercises), 6)

    @classmethod
    def of(cls, prescription: Prescription) -> "Programme":
        """A prescription as a programme of one."""
        dose = prescription.model_dump(include={"repetitions", "minutes"})
        return cls(exercises=(Exercise.model_validate({"level": prescription.exercise, **dose}),))

    def folded_into(self, prescription: Prescription) -> Prescription:
        """The prescription for a home that knows no programmes: the whole dose, and the level if there is just one."""
        if not self.exercises:
            return prescription
        levels = {exercise.level.casefold() for exercise in self.exercises}
        level = levels.pop() if len(levels) == 1 and levels <= set(FIRST_LEVELS) else ""
        changes = {"exercise": level, "repetitions": self.repetitions, "minutes": self.minutes}
        return prescription.model_copy(update=changes)

    def in_force(self, prescription: Prescription) -> bool:
        """False once the prescription's level or dose has been set by something that knows no programmes."""
        return bool(self.exercises) and self.folded_into(prescription) == prescription


def read_programme(path: Path) -> Programme:
    """Load a programme file."""
    data = read_toml(path)
    if not data:
        raise WingbeatError(f"{path} is empty. Save the programme again, or delete the file to do without one.")
    check_version(data, 1, path)
    return validate(Programme, data, path)
