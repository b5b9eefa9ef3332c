"""What a level of `song` may say."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field, field_validator

from game.rules.definition import GameLevel

_NOTE = re.compile(r"[1-5]-{0,3}")
LONGEST_PHRASE = 12  # notes; no more fit across the screen


@dataclass(frozen=True)
class WrittenNote:
    """A note of a tune: which of the five, from 0, and how many beats it lasts."""

    degree: int
    beats: int


Phrase = tuple[WrittenNote, ...]


class SongLevel(GameLevel):
    """A tune is written as "1 2 3- | 3 2 1-": 1 to 5 are the notes, "-" adds a beat, and "|" ends a phrase."""

    tunes: list[str] = Field(["1 2 3 4 5- | 5 4 3 2 1-"], min_length=1, max_length=20)
    pitches: list[Annotated[int, Field(ge=48, le=96)]] = Field([72, 74, 76, 79, 81], min_length=5, max_length=5)
    rhythm: bool = False  # the note after a long one comes later, and must be waited for
    hold: float = Field(0, ge=0, le=5)  # seconds for which a long note is held, at pace 1
    side: Literal["left", "right"] = "right"  # the hand, whose fingers lie in the order of the singers

    @field_validator("tunes")
    @classmethod
    def _readable(cls, tunes: list[str]) -> list[str]:
        for phrase in (phrase for tune in tunes for phrase in tune.split("|")):
            words = phrase.split()
            if not 0 < len(words) <= LONGEST_PHRASE or not all(map(_NOTE.fullmatch, words)):
                raise ValueError(
                    f"the phrase {phrase.strip()!r} cannot be read; write 1 to {LONGEST_PHRASE} notes from 1 to 5 "
                    'with spaces between, such as "1 2 3-"'
                )
        return tunes

    def phrases(self, first_tune: int) -> list[Phrase]:
        """The phrases of all tunes, beginning with this one."""
        tunes = self.tunes[first_tune:] + self.tunes[:first_tune]
        return [
            tuple(WrittenNote(int(word[0]) - 1, len(word)) for word in phrase.split())
            for tune in tunes
            for phrase in tune.split("|")
        ]
