"""`flight`: the bird steps between lanes, takes coins and shoots crows."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING

from assets import music
from game.contract import Game
from game.flight import measures
from game.flight.earlier import RecountOfVersion1, RoundOfVersion1
from game.flight.level import Level
from game.flight.player import FlightPlayer
from game.flight.rules import Round
from game.rules.definition import GameLevel
from game.rules.replay import recount
from streams.games import Findings, Repetition, Stamped

if TYPE_CHECKING:
    from game.view.base import GameView


class FlightGame(Game):
    """Trains starting a movement, and repetition. Any command will do, or a steered height."""

    level = Level
    rules = Round
    player = FlightPlayer
    has_lesson = True

    def view(self) -> "GameView":
        from game.flight.view import Scene

        return Scene()

    def findings(self, events: Sequence[Stamped]) -> Findings:
        return measures.findings(events)

    def effects(self, level: GameLevel) -> Iterable[tuple[str, int]]:
        return [*product(music.EFFECTS, [0]), *product(["coin"], range(len(music.SCALE)))]

    def earlier_rules(self) -> Mapping[int, type[Round]]:
        return {RoundOfVersion1.version: RoundOfVersion1}

    def recount(self, events: Sequence[Stamped]) -> list[Repetition]:
        return recount(events, RecountOfVersion1)
