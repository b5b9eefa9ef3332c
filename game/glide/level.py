"""What a level of `glide` may say."""

from typing import Literal

from pydantic import Field

from game.rules.definition import GameLevel


class GlideLevel(GameLevel):
    """One level. Times are in seconds at pace 1, and sizes in shares of the calibrated range."""

    shape: Literal["hill", "terrace", "descent", "swell"] = "hill"
    seconds_per_move: float = Field(1.6, ge=0.5, le=15)  # from rest to the crest of a plain hill
    rest_seconds: float = Field(1.0, ge=0.5, le=30)  # between two hills
    smallest: float = Field(0.5, ge=0.3, le=1)  # crest, as a share of the largest
    catch: float = Field(0.18, ge=0.05, le=0.4)  # how far from a coin the bird still takes it
