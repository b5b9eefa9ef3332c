"""What a level of `flight` may say."""

from typing import Literal, Self

from pydantic import Field, model_validator

from game.rules.definition import GameLevel


class Level(GameLevel):
    """One level. Times are in seconds at pace 1 and spacing 1."""

    mode: Literal["free", "switch", "cued"] = "free"
    pattern: Literal["wander", "sweep", "alternate", "targets"] = "wander"
    lanes: int = Field(5, ge=3, le=9)
    reach: int = Field(2, ge=1, le=8)  # most steps from one coin to the next
    trail: int = Field(0, ge=0, le=12)  # further coins in a row behind each
    hold: bool = False  # along the row a wind carries the bird back, unless the movement is held
    speed: float = Field(0.16, ge=0.02, le=0.6)  # screen widths a second
    seconds_per_move: float = Field(2.2, ge=0.3, le=30)
    window: float = Field(6, ge=1, le=30)  # time to answer in the modes "switch" and "cued"
    catch: float = Field(0.5, ge=0.2, le=0.95)  # lanes between bird and coin that still count, when steering
    opponents: float = Field(0.2, ge=0, le=1)  # share of targets
    collision_ends: bool = False
    collision_cost: int = Field(2, ge=0, le=100)
    miss_cost: int = Field(5, ge=0, le=100)  # a level written before this key keeps its score
    recentre: bool = False  # the bird returns to the middle after each coin
    assist: bool = True  # targets come within reach after a miss; a hit opponent leaves a coin

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.reach >= self.lanes:
            raise ValueError(f"reach is {self.reach}, but {self.lanes} lanes allow {self.lanes - 1}; lower it")
        if self.hold and (not self.trail or self.mode != "free"):
            raise ValueError('hold needs a row of coins to hold along; set trail to 1 or more, and mode to "free"')
        return self

    @property
    def in_mix(self) -> bool:
        """A level that one collision ends is played only by choice."""
        return super().in_mix and not self.collision_ends

    @property
    def made_for(self) -> str:
        """Of the levels for play by thought, those in the free mode are steered."""
        return "" if not self.eeg else "steer" if self.mode == "free" else self.mode
