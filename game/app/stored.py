"""What the game keeps in a profile."""

from datetime import date
from typing import Literal

from pydantic import Field

from game.rules.definition import LANDSCAPES
from game.rules.difficulty import Difficulty
from streams.files import Stored
from streams.games import DEFAULT_GAME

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
    difficulty: Difficulty = Field(default_factory=Difficulty.model_construct)  # in `flight`
    difficulties: dict[str, Difficulty] = Field(default_factory=dict)  # in each other game
    taught: list[str] = Field(default_factory=list)  # the games whose first lesson is done
    days: dict[date, Day] = Field(default_factory=dict)

    @property
    def today(self) -> Day:
        """What is done so far."""
        return self.days.get(date.today(), _NOTHING_YET)

    def stars_missing(self, landscape: str) -> int:
        """How many more stars open this landscape."""
        place = LANDSCAPES.index(landscape) if landscape in LANDSCAPES else 0
        return max(0, place * STARS_A_LANDSCAPE - self.stars)

    def difficulty_in(self, game: str) -> Difficulty:
        """Each game adapts by itself. A new one starts from the patient's time for a movement in `flight`."""
        if game == DEFAULT_GAME:
            return self.difficulty
        return self.difficulties.get(game) or self.difficulty.model_copy(update={"pace": 1.0, "spacing": 1.0})

    def after(
        self, repetitions: int, seconds: float, stars: int, difficulty: Difficulty, game: str = DEFAULT_GAME
    ) -> "Progress":
        """With one more round."""
        today = Day(repetitions=self.today.repetitions + repetitions, seconds=round(self.today.seconds + seconds, 1))
        days = self.days | {date.today(): today}
        changes: dict[str, object] = {"stars": self.stars + stars, "rounds": self.rounds + 1, "days": days}
        if game == DEFAULT_GAME:
            changes["difficulty"] = difficulty
        else:
            changes["difficulties"] = self.difficulties | {game: difficulty}
        return self.model_copy(update=changes)
