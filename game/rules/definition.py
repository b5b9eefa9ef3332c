"""What every level says, whichever game it is for."""

from typing import Literal, Self

from pydantic import Field, model_validator

from streams.files import Stored
from streams.games import DEFAULT_GAME
from streams.prescription import Prescription

LANDSCAPES = ("meadow", "coast", "mountains")


class Translation(Stored):
    """A level's words in another language."""

    title: str = Field(min_length=1, max_length=60)
    purpose: str = Field("", max_length=300)


class GameLevel(Stored):
    """The keys that all levels have. A game adds its own in a subclass."""

    version: Literal[1] = 1
    game: str = Field(DEFAULT_GAME, min_length=1, max_length=60)
    name: str = Field("", max_length=255)  # always the file's name, so that a copy is a level of its own
    title: str = Field(min_length=1, max_length=60)
    purpose: str = Field("", max_length=300)
    aim: Literal["general", "range", "holding", "speed", "alternating", "grip", "two-hands", "endurance", "imagery"] = (
        "general"
    )
    landscape: Literal["meadow", "coast", "mountains", "journey"] = "meadow"
    order: int = Field(100, ge=0, le=10_000)
    seconds: float = Field(120, ge=0, le=7200)  # 0 is endless
    adapt: bool = True
    translations: dict[str, Translation] = Field(default_factory=dict, max_length=50)

    @model_validator(mode="after")
    def _long_enough(self) -> Self:
        if 0 < self.seconds < 5:
            raise ValueError(f"seconds is {self.seconds:g}; give 5 or more, or 0 for an endless level")
        return self

    @property
    def eeg(self) -> bool:
        """Whether the level is made for play by thought."""
        return self.aim == "imagery"

    @property
    def made_for(self) -> str:
        """The slow control that it is made for, if any: one that can "steer", answers when "cued", or is a "switch"."""
        return "switch" if self.eeg else ""

    @property
    def in_mix(self) -> bool:
        """Whether the level may come up for a patient who has chosen none."""
        return bool(self.seconds) and not self.eeg

    def text(self, language: str) -> tuple[str, str]:
        """Title and purpose in this language, or as written."""
        words = self.translations.get(language, self)
        return words.title, words.purpose

    def round_seconds(self, prescription: Prescription) -> float:
        """How long a round lasts in a session: the shorter of the lengths that level and prescription state."""
        if not self.seconds or "seconds" not in self.model_fields_set:
            return prescription.round_seconds
        if "round_seconds" not in prescription.model_fields_set:
            return self.seconds
        return min(self.seconds, prescription.round_seconds)
