"""A model patient in `glide`: late, limited in speed and range, and never quite exact."""

import math

from game.glide.player import intent_for
from game.rules.base import RATE
from game.rules.player import carry_out

LEVEL = "thermals"
EVERY = 3  # steps between two samples


def play(round, patient, chance, worn=0.0):
    """Each hill gets its own lag, speed and misjudged size. After a failed start, the patient sets out again."""
    slower = 1 + patient.tires * worn
    hill, size, lag, gain, most, start = None, 0.0, 0.0, 1.0, 0.0, 0
    reach = patient.reach / slower**0.3
    while not round.over:
        if round.hill and round.hill is not hill:
            hill = round.hill
            seconds = patient.seconds * slower * math.exp(chance.gauss(0, patient.spread))
            lag, most = 0.15 * seconds * RATE, 1.6 * EVERY / (seconds * RATE)
            gain = chance.gauss(1, 0.35 * patient.spread)
            start = round.tick + RATE * seconds * 0.6 * (chance.random() < patient.fails * slower)
        if round.tick % EVERY == 0:
            goal = min(max(gain * round.ribbon(round.tick - lag), -reach), reach) * (round.tick >= start)
            size += min(max(goal - size, -most), most)
            shake = patient.tremor * math.sin(2 * math.pi * 5 * round.time + 1)
            carry_out(round, intent_for(round, size + shake))
        round.step()
    return round
