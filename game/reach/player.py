"""The simulated player of `reach`."""

from game.reach.area import HOME, Point
from game.reach.rules import ReachRound
from game.rules.base import RATE
from game.rules.player import Intent, SimulatedPlayer


class ReachPlayer(SimulatedPlayer):
    """Takes `seconds` from the nest to a thing or back, and half of that from one thing of a trail to the next."""

    _leg: tuple[int, int] | None = None  # the trip's first step, and how many things were picked
    _began = 0
    _from: Point = HOME
    _at: Point = HOME

    def act(self, round: ReachRound) -> Intent:
        trip = round.trip
        if trip and (leg := (trip.shown, trip.picked)) != self._leg:
            self._leg, self._began, self._from = leg, round.tick, self._at
        onward = bool(trip and trip.picked and not trip.homeward)
        phase = min((round.tick - self._began) / (self.seconds * RATE * (0.5 if onward else 1)), 1.0)
        share = phase**3 * (10 - 15 * phase + 6 * phase**2)  # the minimum-jerk path
        (x, y), (goal_x, goal_y) = self._from, round.goal
        self._at = (x + share * (goal_x - x), y + share * (goal_y - y))
        return Intent(place=self._at)
