"""A model patient in `carry`: slow to close and to open, sometimes too weak, and not able to hold for ever."""

import math

from game.carry.rules import TripPhase
from game.rules.base import RATE
from game.rules.player import Intent, carry_out

LEVEL = "nest"
EVERY = 3  # steps between two samples


def play(round, patient, chance, worn=0.0, endurance=12.0, stiff=1.0):
    """A hold gives out after about `endurance` seconds, sooner in the weak. `stiff` lengthens the time to let go."""
    slower, script, effort = 1 + patient.tires * worn, None, 0.0

    def steps(seconds):
        return int(seconds * math.exp(chance.gauss(0, patient.spread)) * RATE / EVERY) + 1

    def trip():
        while round.phase != TripPhase.OFFERED:
            yield 0.0
        yield from [0.0] * steps(0.7 * patient.seconds * slower)
        if chance.random() < patient.fails * slower:
            yield from [0.35] * steps(0.3 * patient.seconds)
            return
        yield patient.reach
        for _ in range(steps(endurance * patient.reach**2 / slower)):
            if round.phase != TripPhase.CARRYING:
                break
            yield patient.reach + patient.tremor * math.sin(2 * math.pi * 5 * round.time + 1)
        if round.phase != TripPhase.CARRYING:
            yield from [patient.reach] * steps(0.7 * patient.seconds * slower * stiff)
        yield from [0.0] * 5

    while not round.over:
        if round.tick % EVERY == 0:
            while script is None or (effort := next(script, None)) is None:
                script = trip()
            carry_out(round, Intent(efforts={round.movement: effort}))
        round.step()
    return round
