"""What a game is to the rest of Wingbeat. docs/games.md tells how to write one."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from game.rules.base import Rules
from game.rules.definition import GameLevel
from game.rules.means import Means
from game.rules.player import SimulatedPlayer
from streams.games import GAMES, RecordedGame
from streams.model import Floats
from streams.plugins import PluginError, blamed

if TYPE_CHECKING:
    from game.view.base import GameView


class Game(RecordedGame):
    """Names a game's parts. It holds no state, and its module must load without pygame, as the report loads it."""

    level: ClassVar[type[GameLevel]] = GameLevel
    rules: ClassVar[type[Rules[Any]]]
    player: ClassVar[type[SimulatedPlayer]]
    levels: ClassVar[Path | None] = None  # a folder of level files that come with the game
    reads_efforts: ClassVar[bool] = False  # the rules get the size of each movement, and which are held
    reads_fingers: ClassVar[bool] = False  # with `reads_efforts`: of each finger, where a parser tells them apart
    reads_position: ClassVar[bool] = False  # the rules get where the patient points
    keeps_sides: ClassVar[bool] = False  # its places are not mirrored with the screen, so left is always left
    has_lesson: ClassVar[bool] = False  # its first round is preceded by the wordless lesson

    def view(self) -> "GameView":
        """A new view. Import it here, not at the top of the module."""
        raise NotImplementedError

    def suits(self, means: Means) -> bool:
        """Whether a patient can play with what their sensors, keys or switch give."""
        return (bool(means.graded) or not self.reads_efforts) and (means.position or not self.reads_position)

    def holds(self, means: Means) -> frozenset[str]:
        """Those of the movements that can be held which the rules are to use."""
        return means.held

    def effects(self, level: GameLevel) -> Iterable[tuple[str, int]]:
        """The name and step of each effect that a round may sound. They are made ahead, outside its frames."""
        return ()

    def sound(self, name: str, step: int) -> Floats | None:
        """The samples of an effect, from −1 to 1 at `assets.music.RATE`. None takes Wingbeat's sound of that name."""
        return None

    def tune(self, landscape: str) -> Floats | None:
        """The samples of the music's loop. None takes Wingbeat's tune for the landscape."""
        return None

    def earlier_rules(self) -> Mapping[int, type[Rules[Any]]]:
        """The rules that replay rounds of earlier versions, by version."""
        return {}


def game_named(name: str) -> Game:
    """The registered game of this name."""
    game = GAMES.load(name)()
    if not isinstance(game, Game):
        raise PluginError(f"The game {name} cannot be played. Make it a subclass of game.contract.Game.")
    return game


def game_blamed(name: str, game: Game) -> AbstractContextManager[None]:
    """Run a game's own code. An exception in it then names the game, the file and the line."""
    return blamed(f"The game {name}", type(game).__module__)
