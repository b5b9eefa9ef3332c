"""What a level of `carry` may say."""

from typing import Literal

from pydantic import Field

from game.rules.definition import GameLevel


class CarryLevel(GameLevel):
    """One level. Times are in seconds at pace 1 and spacing 1."""

    cargo: Literal["twig", "berry", "dew"] = "twig"
    nests: int = Field(1, ge=1, le=3)  # with several, the hold is as long as the way to the one that calls
    hold_seconds: float = Field(2.2, ge=0.5, le=15)  # on average
    release_seconds: float = Field(0.7, ge=0.1, le=10)  # to let go, on top of the patient's own time
    rest_seconds: float = Field(2.0, ge=1.5, le=30)  # on average, before the next thing appears
    wobble: float = Field(0, ge=0, le=1)  # the unsteadiness that spills, as a share of the range; 0 never spills
