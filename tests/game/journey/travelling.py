"""Sends model patients on the journey."""

import random
from datetime import date, timedelta

from game.flight.rules import Round
from game.journey.route import STEPS_A_WEEK
from game.journey.travel import Journey, share_of_goal
from game.rules.level import load_level
from tests.game.rules.patients import play

MONDAY = date(2026, 1, 5)


def after_steps(steps, **fields):
    """A journey that has come so far, long ago."""
    weeks = steps / STEPS_A_WEEK
    return Journey(days={MONDAY - timedelta(7 * n): min(1, weeks - n) for n in range(int(weeks) + 1)}, **fields)


def prescribed_days(goal, weeks):
    return [MONDAY + timedelta(7 * week + day) for week in range(weeks) for day in range(goal.days_per_week)]


def one_day(journey, patient, goal, day, difficulty=None):
    """Rounds of `meadow` until the day's goal is met. Returns the journey and the difficulty."""
    done, seconds, chance = 0, 0.0, random.Random(day.toordinal())
    while done < goal.repetitions and seconds < goal.minutes * 60:
        round = Round(load_level("meadow"), chance.randrange(9999), difficulty=difficulty, seconds=goal.round_seconds)
        play(round, patient, chance, seconds / (goal.minutes * 60))
        journey = journey.after(share_of_goal(round, goal), goal, day)
        done, seconds, difficulty = done + round.repetitions, seconds + round.time, round.difficulty
    return journey, difficulty
