"""The simulated player of `glide`."""

import math

from game.glide.rules import STEER_MARGIN, GlideRound
from game.rules.base import RATE
from game.rules.player import Intent, SimulatedPlayer
from streams.vocabulary import Command

AHEAD = 4  # steps: one sees the ribbon coming


def intent_for(round: GlideRound, size: float) -> Intent:
    """What puts the bird at this size."""
    if round.steered:
        share = (size + 1) / 2 if len(round.movements) == 2 else abs(size)
        return Intent(height=STEER_MARGIN + (1 - 2 * STEER_MARGIN) * share)
    return Intent(efforts={one: max(-size if one == Command.DOWN else size, 0.0) for one in round.movements})


class GlidePlayer(SimulatedPlayer):
    """Follows the ribbon, no faster than at the middle of a smooth movement that takes `seconds`."""

    _size = 0.0

    def act(self, round: GlideRound) -> Intent:
        most = math.pi / 2 / (self.seconds * RATE)
        self._size += min(max(round.ribbon(round.tick + AHEAD) - self._size, -most), most)
        return intent_for(round, self._size)
