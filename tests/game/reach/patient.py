"""A model patient at `reach`. A failed reach stops half way and is made again; a short arm stops at its own end."""

import math

from game.reach.area import FIELD, HOME
from game.rules.base import RATE

LEVEL = "berries"
NOTICE = 0.3  # of the time for a reach, before the hand moves


def within(goal, reach):
    far = math.hypot((goal[0] - HOME[0]) / FIELD[0], (goal[1] - HOME[1]) / FIELD[1])
    return between(HOME, goal, min(1.0, reach / far)) if far else goal


def between(start, end, share):
    return tuple(a + share * (b - a) for a, b in zip(start, end, strict=True))


def play(round, patient, chance, worn=0.0, left_slower=1.0):
    slower = 1 + patient.tires * worn
    at = start = HOME
    leg, began, steps, part = None, 0, 1, 1.0
    while not round.over:
        now = round.trip and (round.trip.shown, round.trip.picked)
        if now != leg or (part < 1 and round.tick >= began + steps):
            outward = round.goal != HOME
            seconds = patient.seconds * slower * math.exp(chance.gauss(0, patient.spread))
            steps = RATE * seconds * (left_slower if round.goal[0] < HOME[0] else 1)
            part = 0.5 if outward and chance.random() < patient.fails * slower else 1.0
            leg, start, began = now, at, round.tick
        phase = min(max(((round.tick - began) / steps - NOTICE) / (1 - NOTICE), 0), 1)
        at = between(start, within(round.goal, patient.reach), part * phase * phase * (3 - 2 * phase))
        if round.tick % 2:  # as often as a camera
            shake = 0.3 * patient.tremor * math.sin(round.time * 5 * math.tau)
            round.point(at[0] + shake / 2, at[1] + shake)
        round.step()
    return round
