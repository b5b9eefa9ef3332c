"""What the therapist asks of the patient. The game follows it and the therapist's pages edit it."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from streams.errors import WingbeatError
from streams.files import Stored, check_version, read_toml, validate


class Limits(Stored):
    """How far the game may adapt. Pace and spacing are factors on the level's own; thresholds are shares of range."""

    min_pace: float = Field(0.4, ge=0.1, le=4)
    max_pace: float = Field(2.0, ge=0.1, le=4)
    min_spacing: float = Field(0.5, ge=0.1, le=5)
    max_spacing: float = Field(2.5, ge=0.1, le=5)
    adapt_thresholds: bool = False
    min_threshold: float = Field(0.3, ge=0.05, le=1)
    max_threshold: float = Field(0.7, ge=0.05, le=1)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        for name in ("pace", "spacing", "threshold"):
            if getattr(self, f"min_{name}") > getattr(self, f"max_{name}"):
                raise ValueError(f"min_{name} is above max_{name}; swap them")
        return self


class Prescription(Stored):
    """One day's dose. It has no field for outputs, so it can never arm one."""

    version: Literal[1] = 1
    exercise: str = Field("", max_length=200)  # a level's name; empty lets the patient choose
    repetitions: int = Field(300, ge=1, le=5000)
    minutes: float = Field(20, gt=0, le=180)
    days_per_week: int = Field(5, ge=1, le=7)
    round_seconds: float = Field(120, ge=5, le=1800)
    rest_seconds: float = Field(30, ge=0, le=900)
    limits: Limits = Field(default_factory=Limits.model_construct)
    note: str = Field("", max_length=2000)  # shown to the patient


def read_prescription(path: Path) -> Prescription:
    """Load a prescription file."""
    data = read_toml(path)
    if not data:  # more likely a failed save than a wish for the defaults
        raise WingbeatError(f"{path} is empty. Save the prescription again, or delete the file for the default one.")
    check_version(data, 1, path)
    return validate(Prescription, data, path)
