"""What the game keeps in a profile."""

from datetime import date
from typing import Literal

from pydantic import Field

from game.rules.definition import LANDSCAPES
from game.rules.difficulty import Difficulty
from streams.files import Stored

STARS_A_LANDSCAPE = 12


class Preferences(Stored):
    """The section `preferences`. `control` is empty until the first start is through."""

    control: Literal["", "sensor", "keys", "switch"] = ""
    language: str = Field("", pattern=r"^[A-Za-z_]{0,8}$")  # empty follows the system
    mirror: bool = False
    reduced_motion: bool = False
    text_scale: float = Field(1.0, ge=0.8, le=1.5)
    muted: bool = False
    full_screen: bool = False
    scan_seconds: float = Field(2.0, ge=0.5, le=15)


class Day(Stored):
    """One day's exercise."""

    repetitions: int = Field(0, ge=0)
    seconds: float = Field(0, ge=0)


_NOTHING_YET = Day.model_construct()


class Progress(Stored):
    """The section `progress`. Nothing in it ever goes down, so a missed day costs nothing."""

    stars: int = Field(0, ge=0)
    rounds: int = Field(0, ge=0)
    level: str = ""  # chosen by the patient; empty takes turns
    difficulty: Difficulty = Field(default_factory=Difficulty.model_construct)
    days: dict[date, Day] = Field(default_factory=dict)

    @property
    def today(self) -> Day:
        """What is done so far."""
        return self.days.get(date.today(), _NOTHING_YET)

    def stars_missing(self, landscape: str) -> int:
        """How many more stars open this landscape."""
        place = LANDSCAPES.index(landscape) if landscape in LANDSCAPES else 0
        return max(0, place * STARS_A_LANDSCAPE - self.stars)

    def after(self, repetitions: int, seconds: float, stars: int, difficulty: Difficulty) -> "Progress":
        """With one more round."""
        today = Day(repetitions=self.today.repetitions + repetitions, seconds=round(self.today.seconds + seconds, 1))
        days = self.days | {date.today(): today}
        return self.model_copy(
            update={"stars": self.stars + stars, "rounds": self.rounds + 1, "difficulty": difficulty, "days": days}
        )
