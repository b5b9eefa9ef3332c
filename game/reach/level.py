"""What a level of `reach` may say."""

from typing import Literal

from pydantic import Field

from game.rules.definition import GameLevel


class ReachLevel(GameLevel):
    """One level."""

    trail: int = Field(1, ge=1, le=4)  # things to gather along an arc before going home
    stay: float = Field(0.25, ge=0.1, le=5)  # seconds on a thing that pick it
    drift: float = Field(0, ge=0, le=0.15)  # how far a thing sways, in screen heights
    side: Literal["", "left", "right"] = ""  # the neglected one; empty finds it from the misses
