"""`glide`: the bird follows the size of a movement along a ribbon of coins."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING

from game.contract import Game
from game.glide import measures, sounds
from game.glide.level import GlideLevel
from game.glide.player import GlidePlayer
from game.glide.rules import GlideRound
from game.rules.definition import GameLevel
from game.rules.means import Means
from streams.games import Findings, Stamped
from streams.model import Floats
from streams.vocabulary import Command

if TYPE_CHECKING:
    from game.view.base import GameView


class GlideGame(Game):
    """Trains graded control over the whole range, of one movement or of two that oppose each other."""

    level = GlideLevel
    rules = GlideRound
    player = GlidePlayer
    reads_efforts = reads_position = asks_sizes = has_lesson = True

    def view(self) -> "GameView":
        from game.glide.view import GlideView

        return GlideView()

    def suits(self, means: Means) -> bool:
        """Anything that gives a height will do, and so will two arrow keys. One switch will not."""
        sized = bool(means.graded & set(Command))
        return sized or means.steer or means.position or means.held >= {Command.UP, Command.DOWN}

    def findings(self, events: Sequence[Stamped]) -> Findings:
        return measures.findings(events)

    def effects(self, level: GameLevel) -> Iterable[tuple[str, int]]:
        return [*product(("gust", *sounds.NOTES), [0]), *product(["chime"], range(8))]

    def sound(self, name: str, step: int) -> Floats | None:
        return sounds.effect(name, step)

    def tune(self, landscape: str) -> Floats | None:
        return sounds.tune(landscape)
