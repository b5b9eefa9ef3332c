"""The ribbon: hills, each of which is one movement out and back, with rest between them."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from game.glide.level import GlideLevel
from game.rules.base import RATE
from game.rules.difficulty import Difficulty
from streams.vocabulary import Command

# Each leg is (its time, in movements; where it ends, as a share of the crest).
SHAPES = {
    "hill": ((1, 1), (0.3, 1), (1, 0)),
    "terrace": ((0.7, 0.5), (0.7, 0.5), (0.7, 1), (0.5, 1), (0.7, 0.5), (0.5, 0.5), (0.7, 0)),
    "descent": ((1, 1), (0.2, 1), (2.8, 0)),
    "swell": ((1, 1), (0.8, 0.45), (0.8, 1), (1, 0)),
}
COIN_APART, CLOSEST_COINS = 0.28, 0.42  # in movements; in seconds
LOWEST_COIN = 0.3  # of the crest
WIDEST_CATCH = 0.28  # of the crest, so that no coin can be taken from rest
LOWEST_CREST = 0.35  # well clear of the sizes that a parser may take for a wandering rest
BY_THOUGHT = 2.5  # times slower: a height that is steered by imagery lags by more than a second


@dataclass(eq=False)
class Coin:
    """`taken` is None until it has been taken or has passed."""

    tick: int
    size: float
    taken: bool | None = None


@dataclass(eq=False)
class Hill:
    """Sizes are signed: those of `down` are negative. The rest after the hill lasts `until` that step."""

    movement: Command
    crest: float
    catch: float
    corners: list[tuple[int, float]]  # (step, size)
    until: int
    coins: list[Coin] = field(default_factory=list)

    @property
    def start(self) -> int:
        """The step at which the ribbon leaves rest."""
        return self.corners[0][0]

    @property
    def end(self) -> int:
        """The step at which it is back."""
        return self.corners[-1][0]

    @property
    def share_taken(self) -> float:
        """Of its coins."""
        return sum(bool(coin.taken) for coin in self.coins) / len(self.coins)

    def size_at(self, tick: float) -> float:
        """Where the ribbon is."""
        for (first, low), (last, high) in pairwise(self.corners):
            if first <= tick < last:
                return low + (high - low) * (1 - math.cos(math.pi * (tick - first) / (last - first))) / 2
        return 0.0


def move_seconds(level: GlideLevel, now: Difficulty, steered: bool) -> float:
    """The time from rest to a crest. It is never less than the patient's own."""
    return max(level.seconds_per_move * (BY_THOUGHT if steered else 1) / now.pace, now.movement_seconds)


def hill(level: GlideLevel, now: Difficulty, start: int, movement: Command, size: float, seconds: float) -> Hill:
    """A hill of this `size`, whose movements take `seconds` each."""
    size = round(max(size, LOWEST_CREST), 2)
    crest, corners = -size if movement == Command.DOWN else size, [(start, 0.0)]
    for length, share in SHAPES[level.shape]:
        corners.append((corners[-1][0] + round(length * seconds * RATE), crest * share))
    rest = max(level.rest_seconds * math.sqrt(now.spacing), seconds / 2)
    catch = min(level.catch * min(now.spacing, now.spacing**0.6), WIDEST_CATCH * size)
    made = Hill(movement, crest, catch, corners, corners[-1][0] + round(rest * RATE))
    high = [tick for tick in range(made.start, made.end) if made.size_at(tick) / crest >= LOWEST_COIN]
    gaps = 1 + int((high[-1] - high[0]) / (max(COIN_APART * seconds, CLOSEST_COINS) * RATE))
    ticks = (high[0] + round((high[-1] - high[0]) * number / gaps) for number in range(gaps + 1))
    made.coins = [Coin(tick, made.size_at(tick)) for tick in ticks]
    return made
