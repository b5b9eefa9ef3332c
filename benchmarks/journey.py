"""Model patients on the journey at the default dose, and the stars that they and random pressers get in `flight`."""

import argparse
from collections import Counter
from statistics import mean

from game.flight.rules import Round
from game.journey.route import GIFTS
from game.journey.travel import Journey
from game.rules.level import load_level
from streams.prescription import Prescription
from streams.vocabulary import Command
from tests.game.flight.pressers import VERY_SLOW, press_at_random
from tests.game.journey.travelling import one_day, prescribed_days
from tests.game.rules.patients import PATIENTS, session, settled
from tests.support import isolate_lsl

MODELS = PATIENTS | {"very slow": VERY_SLOW}
COMMANDS = (tuple(Command), (Command.UP, Command.DOWN), (Command.UP,))
RATES = (0.05, 0.1, 0.2, 0.5, 1, 3, 10)  # presses a second


def travel(name: str) -> None:
    goal, journey, difficulty, steps = Prescription(), Journey(), None, []
    for day in prescribed_days(goal, 12):
        journey, difficulty = one_day(journey, MODELS[name], goal, day, difficulty)
        steps.append(journey.steps)
    days = goal.days_per_week
    print(f"{name}: of {len(GIFTS)} gifts, after each week {steps[days - 1 :: days]}; {len(set(steps))} days had one")


def stars(seeds: int) -> None:
    level = load_level("meadow")
    for commands in COMMANDS:
        rounds = [(rate, seed) for rate in RATES for seed in range(4 * seeds)]
        earned = Counter(press_at_random(Round(level, seed, commands), rate, seed).stars for rate, seed in rounds)
        print(f"{len(commands)} commands, random: stars {dict(earned)}")
        for name, patient in MODELS.items():
            sessions = [session(level, patient, seed, commands=commands) for seed in range(seeds)]
            earned = Counter(round.stars for rounds in sessions for round in rounds)
            learned = mean(rounds[-1].difficulty.movement_seconds for rounds in sessions)
            success = mean(map(settled, sessions))
            print(f"  {name:9} stars {dict(earned)}, success {success:.0%}, learned {learned:.1f} s")


def main() -> None:
    isolate_lsl()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--travellers", nargs="*", default=["average", "weak"], choices=MODELS)
    parser.add_argument("--seeds", type=int, default=4)
    arguments = parser.parse_args()
    for name in arguments.travellers:
        travel(name)
    if arguments.seeds:
        stars(arguments.seeds)


if __name__ == "__main__":
    main()
