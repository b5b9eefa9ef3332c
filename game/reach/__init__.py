"""`reach`: the bird goes where the hand is, and brings what it finds home to the nest."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING

from game.contract import Game
from game.reach import measures, sounds
from game.reach.level import ReachLevel
from game.reach.player import ReachPlayer
from game.reach.rules import ReachRound
from game.rules.definition import GameLevel
from streams.games import Findings, Stamped
from streams.model import Floats

if TYPE_CHECKING:
    from game.view.base import GameView


class ReachGame(Game):
    """Trains reaching, and looking toward a neglected side. It needs a position."""

    level = ReachLevel
    rules = ReachRound
    player = ReachPlayer
    reads_position = asks_sizes = has_lesson = keeps_sides = True

    def view(self) -> "GameView":
        from game.reach.view import ReachView

        return ReachView()

    def findings(self, events: Sequence[Stamped]) -> Findings:
        return measures.findings(events)

    def effects(self, level: GameLevel) -> Iterable[tuple[str, int]]:
        return product(sounds.EFFECTS, range(5))

    def sound(self, name: str, step: int) -> Floats | None:
        return sounds.sound(name, step)

    def tune(self, landscape: str) -> Floats | None:
        return sounds.tune(landscape)
