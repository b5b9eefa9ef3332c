"""What a profile keeps of a parser: the settings that a person chose, and what calibration learned."""

import hashlib
from typing import Annotated, Any, Literal

from pydantic import Field

from streams.files import Stored
from streams.model import StreamSpec
from streams.vocabulary import Command

ORIGIN = "origin"  # a key of `figures`, which every Wingbeat passes on as it is


class Settings(Stored):
    """What a person may choose about a parser. Subclass it to add fields."""

    stream: str = Field(default="", description="The stream's name, where several would fit")
    thresholds: dict[Command, Annotated[float, Field(gt=0, le=10)]] = Field(
        default_factory=dict, description="Effort at which a command fires, in place of the calibrated one"
    )


class Calibration(Stored):
    """What fitting learned, as plain JSON data."""

    version: Literal[1] = 1
    stream: str
    type: str
    rate: float = Field(ge=0)
    channels: tuple[str, ...]  # the columns that `step` receives, in this order
    commands: tuple[Command, ...]
    thresholds: dict[Command, float] = Field(default_factory=dict)  # as effort; 0.5 where absent
    model: dict[str, Any] = Field(default_factory=dict)
    usable: bool = True  # False when no better than chance
    summary: str = ""  # how well it went, in plain words, with what to try if it went badly
    figures: dict[str, Any] = Field(default_factory=dict)  # "trials", "hits", "false" and the parser's own

    @classmethod
    def of(cls, spec: StreamSpec, **fields: Any) -> "Calibration":
        """A calibration for this stream; `channels` defaults to all of them."""
        return cls(**{"stream": spec.name, "type": spec.type, "rate": spec.rate, "channels": spec.labels, **fields})


def content_id(calibration: Calibration) -> str:
    """Differs for any two calibrations. Its first ten letters end the name of the calibration's file."""
    return hashlib.sha256(calibration.model_dump_json().encode()).hexdigest()[:20]


def fit_id(calibration: Calibration) -> str:
    """The same for a calibration and all that quick checks make of it, so a threshold means the same in each."""
    unturned = calibration.model_copy(update={"channels": tuple(sorted(calibration.channels))})
    return str(calibration.figures.get(ORIGIN) or content_id(unturned))
