"""`carry`: the bird picks something up, carries it while a movement is held, and drops it on release."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING

from game.carry import measures, sounds
from game.carry.level import CarryLevel
from game.carry.player import CarryPlayer
from game.carry.rules import CarryRound
from game.contract import Game
from game.rules.definition import GameLevel
from game.rules.means import Means
from streams.games import Findings, Stamped
from streams.model import Floats
from streams.vocabulary import Command

if TYPE_CHECKING:
    from game.view.base import GameView


class CarryGame(Game):
    """Trains holding, then letting go."""

    level = CarryLevel
    rules = CarryRound
    player = CarryPlayer
    reads_efforts = has_lesson = True

    def view(self) -> "GameView":
        from game.carry.view import CarryView

        return CarryView()

    def suits(self, means: Means) -> bool:
        """Anything that can be held will do, and so will two clicks of what cannot."""
        return bool((means.held | means.pressed) & set(Command))

    def holds(self, means: Means) -> frozenset[str]:
        """A hand that can close carries closed and lets go by opening, and not the other way round."""
        return means.grips or means.held

    def findings(self, events: Sequence[Stamped]) -> Findings:
        return measures.findings(events)

    def effects(self, level: GameLevel) -> Iterable[tuple[str, int]]:
        return product(sounds.NOTES, range(5))

    def sound(self, name: str, step: int) -> Floats | None:
        return sounds.effect(name, step)

    def tune(self, landscape: str) -> Floats | None:
        return sounds.tune(landscape)
