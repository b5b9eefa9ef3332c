"""The simulated player of `carry`."""

from game.carry.rules import CarryRound, TripPhase
from game.rules.base import RATE
from game.rules.player import Intent, SimulatedPlayer

LOOK_STEPS = 30  # it takes in what has appeared before it moves


class CarryPlayer(SimulatedPlayer):
    """Closes and opens in `seconds` each. Where nothing can be held, it clicks after that time."""

    _effort = 0.0

    def act(self, round: CarryRound) -> Intent:
        waited = round.tick - round.since
        if round.clicks:
            return Intent(press=round.wanted if waited >= self.seconds * RATE else None)
        closing = round.phase == TripPhase.CARRYING or (round.phase == TripPhase.OFFERED and waited >= LOOK_STEPS)
        most = 1 / (self.seconds * RATE)
        self._effort += min(max(closing - self._effort, -most), most)
        return Intent(efforts={round.movement: self._effort})
