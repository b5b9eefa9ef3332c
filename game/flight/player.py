"""The simulated player of `flight`."""

from game.flight.rules import Round
from game.rules.base import RATE
from game.rules.player import Intent, SimulatedPlayer
from streams.vocabulary import Command


class FlightPlayer(SimulatedPlayer):
    """Does what is wanted, each time `seconds` after it became so."""

    _waited = 0  # steps

    def act(self, round: Round) -> Intent:
        self._waited = self._waited + 1 if round.wanted else 0
        if self._waited < self.seconds * RATE:
            return Intent()
        self._waited = 0
        if round.steered and round.wanted != Command.SHOOT:
            return Intent(height=round.wanted_height)
        return Intent(press=round.wanted)
