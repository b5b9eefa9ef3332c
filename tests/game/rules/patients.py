"""Model patients who play the rules directly. They are assumptions, not fitted to any person."""

import math
import random
from dataclasses import dataclass
from importlib import import_module

from game.contract import game_named
from game.rules.base import RATE
from game.rules.level import DEFAULT_LEVEL
from streams.games import DEFAULT_GAME
from streams.prescription import Prescription


@dataclass(frozen=True)
class Patient:
    seconds: float  # median time from seeing what is wanted to the command; log-normal
    spread: float
    fails: float  # share of attempts that are too small to give a command
    wrong: float  # share that give another command
    tires: float = 0.0  # by the session's end, time and failures have grown by this share
    reach: float = 1.0  # the largest movement, as a share of the calibrated one
    tremor: float = 0.0  # its amplitude, in the same shares


PATIENTS = {
    "weak": Patient(2.4, 0.45, 0.30, 0.05, reach=0.65, tremor=0.02),
    "slow": Patient(3.0, 0.3, 0.08, 0.02),
    "average": Patient(1.3, 0.35, 0.15, 0.03),
    "strong": Patient(0.7, 0.25, 0.04, 0.01),
    "tiring": Patient(1.1, 0.35, 0.12, 0.03, tires=1.2),
}


def play(round, patient, chance, worn=0.0):
    """Play one round to its end. An attempt that has begun is finished, even if its target has passed."""
    slower = 1 + patient.tires * worn
    attempt, done_at = None, 0
    while not round.over:
        if attempt and round.tick >= done_at:
            luck = chance.random()
            if luck < patient.wrong:
                round.press(chance.choice(round.commands))
            elif luck >= patient.wrong + patient.fails * slower:
                round.press(attempt)
            attempt = None
        if attempt is None and round.wanted:
            attempt = round.wanted
            done_at = round.tick + RATE * patient.seconds * slower * math.exp(chance.gauss(0, patient.spread))
        round.step()
    return round


def first_level(game):
    return DEFAULT_LEVEL if game == DEFAULT_GAME else import_module(f"tests.game.{game}.patient").LEVEL


def play_of(game):
    """How a model patient plays this game."""
    return play if game == DEFAULT_GAME else import_module(f"tests.game.{game}.patient").play


def session(level, patient, seed, **options):
    """A first session under the default prescription: 20 minutes, rests included."""
    plan, chance, rounds = Prescription(), random.Random(seed), []
    rules = game_named(level.game).rules
    count = int(plan.minutes * 60 // (plan.round_seconds + plan.rest_seconds))
    for number in range(count):
        difficulty = rounds[-1].difficulty if rounds else None
        round = rules(level, seed * 100 + number, difficulty=difficulty, seconds=plan.round_seconds, **options)
        rounds.append(play_of(level.game)(round, patient, chance, number / (count - 1)))
    return rounds


def settled(rounds):
    """Success after the first two rounds."""
    results = [met for round in rounds[2:] for _, met in round.results]
    return sum(results) / len(results)
