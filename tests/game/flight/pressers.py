"""Players of `flight` who pay the screen no heed, and a very slow one who does."""

import random

from game.rules.base import RATE
from tests.game.rules.patients import Patient

VERY_SLOW = Patient(8.0, 0.25, 0.1, 0.02)


def press_at_random(round, rate, seed):
    """Any of the round's commands, `rate` times a second on average."""
    chance = random.Random(seed)
    while not round.over:
        if chance.random() < rate / RATE:
            round.press(chance.choice(round.commands))
        round.step()
    return round
