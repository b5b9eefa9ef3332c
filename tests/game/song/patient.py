"""A model patient at `song`, who answers each note after their own time and tries again until it is sung."""

import math

from game.rules.base import RATE
from streams.fingers import FINGERS

LEVEL = "dawn-chorus"
BENT_STEPS = 15


def play(round, patient, chance, worn=0.0, fingers=FINGERS):
    slower = 1 + patient.tires * worn
    rest = dict.fromkeys(fingers, 0.0)
    attempt, done_at, bent_until = None, 0, 0
    round.exert(rest)
    while not round.over:
        if attempt and round.tick >= done_at:
            luck = chance.random()
            finger = chance.choice(fingers) if luck < patient.wrong else attempt
            weak = patient.wrong <= luck < patient.wrong + patient.fails * slower
            round.exert(rest | {finger: 0.3 if weak else 0.9}, [] if weak else [finger])
            attempt, bent_until = None, round.tick + BENT_STEPS
        holding = round.note and round.note.struck is not None
        if round.tick >= bent_until and not holding:
            round.exert(rest)
            if attempt is None and round.note:
                attempt = round.note.voice
                done_at = round.tick + RATE * patient.seconds * slower * math.exp(chance.gauss(0, patient.spread))
        round.step()
    return round
