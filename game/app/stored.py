"""What the game keeps in a profile."""

from datetime import date
from typing import Literal

from pydantic import Field

from game.journey.travel import Journey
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
    speech: bool = Field(False, exclude=True)  # stored in a section of its own


class Day(Stored):
    """One day's exercise."""

    repetitions: int = Field(0, ge=0)
    seconds: float = Field(0, ge=0)


_NOTHING_YET = Day.model_construct()


class Games(Stored):
    """The section `games`."""

    version: Literal[1] = 1
    difficulties: dict[str, Difficulty] = Field(default_factory=dict)
    taught: list[str] = Field(default_factory=list)


class Progress(Stored):
    """The section `progress`. Nothing in it ever goes down, so a missed day costs nothing.

    Wingbeat's first release refuses a key that it does not know here, but passes over a whole section. So the
    excluded fields are stored in sections of their own.
    """

    stars: int = Field(0, ge=0)
    rounds: int = Field(0, ge=0)
    level: str = ""  # chosen by the patient; empty takes turns
    difficulty: Difficulty = Field(default_factory=Difficulty.model_construct)  # in `flight`
    difficulties: dict[str, Difficulty] = Field(default_factory=dict, exclude=True)  # in each other game
    taught: list[str] = Field(default_factory=list, exclude=True)  # the games whose first lesson is done
    journey: Journey = Field(default_factory=Journey.model_construct, exclude=True)
    days: dict[date, Day] = Field(default_factory=dict)

    @property
    def today(self) -> Day:
        """What is done so far."""
        return self.days.get(date.today(), _NOTHING_YET)

    def sections(self) -> dict[str, Stored]:
        """What to store, in an order in which a crash between two sections changes nothing that was earned."""
        games = Games(version=1, difficulties=self.difficulties, taught=self.taught)
        return {"journey": self.journey, "games": games, "progress": self}

    def joined(self, games: Games, journey: Journey | None) -> "Progress":
        """With the other sections. Who played before there was a journey keeps the landscapes that stars opened."""
        taught = games.taught
        if journey is None:
            kept = tuple(landscape for landscape in LANDSCAPES[1:] if not self.stars_missing(landscape))
            journey = self.journey.model_copy(update={"kept": kept})
            taught = [DEFAULT_GAME] if self.rounds else taught
        return self.model_copy(update={"difficulties": games.difficulties, "taught": taught, "journey": journey})

    def stars_missing(self, landscape: str) -> int:
        """How many more stars would have opened this landscape before there was a journey."""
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
