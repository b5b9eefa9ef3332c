"""The sparks, feathers and rising numbers of `flight`."""

from collections.abc import Iterator

from game.flight.rules import COIN
from game.view.sprays import ANGLES as ANGLES
from game.view.sprays import LIMIT as LIMIT
from game.view.sprays import SIZES as SIZES
from game.view.sprays import TURNING as TURNING
from game.view.sprays import Particle as Particle
from game.view.sprays import Sprays

# effect: (sprite, count, speed in screen heights a second, size in screen heights, fall) for each spray
SPRAYS = {
    "coin": [("spark", 9, 0.42, 0.05, 0.3)],
    "hit": [("puff", 6, 0.22, 0.09, -0.05), ("feather", 6, 0.36, 0.045, 0.5)],
    "bump": [("puff", 4, 0.2, 0.07, -0.05), ("down", 5, 0.32, 0.04, 0.5)],
    "up": [("puff", 3, 0.1, 0.045, 0.2)],
    "down": [("puff", 3, 0.1, 0.045, -0.2)],
    "try": [("spark", 4, 0.16, 0.035, -0.1)],
    "flutter": [("down", 2, 0.15, 0.03, 0.3)],
}
WORDS = {"coin": f"+{COIN}", "miss": f"−{COIN}"}


class Particles(Sprays):
    """All that are alive."""

    def __init__(self) -> None:
        super().__init__(SPRAYS, WORDS)


def all_looks() -> Iterator[tuple[str, float, int]]:
    """Whatever `Particle.look` can give."""
    return Particles().looks()
