"""`song`: fledglings on a branch sing a tune, a finger a note."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING

from game.contract import Game
from game.rules.definition import GameLevel
from game.rules.means import Means
from game.song import measures, sounds
from game.song.level import SongLevel
from game.song.player import SongPlayer
from game.song.rules import SongRound
from streams.games import Findings, Stamped
from streams.model import Floats

if TYPE_CHECKING:
    from game.view.base import GameView


class SongGame(Game):
    """Trains one finger at a time, and timing. With commands in place of fingers it is a game of timing alone."""

    level = SongLevel
    rules = SongRound
    player = SongPlayer
    reads_efforts = reads_fingers = has_lesson = True

    def view(self) -> "GameView":
        from game.song.view import SongView

        return SongView()

    def suits(self, means: Means) -> bool:
        """A beat needs a movement that comes when the patient wants it."""
        return bool(means.pressed)

    def findings(self, events: Sequence[Stamped]) -> Findings:
        return measures.findings(events)

    def effects(self, level: GameLevel) -> Iterable[tuple[str, int]]:
        assert isinstance(level, SongLevel)
        return [("bloom", 0), *product(("call", *sounds.VOICES, "hum"), level.pitches)]

    def sound(self, name: str, step: int) -> Floats | None:
        return sounds.sound(name, step)

    def tune(self, landscape: str) -> Floats | None:
        return sounds.hush(landscape)
