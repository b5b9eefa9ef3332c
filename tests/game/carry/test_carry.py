import math
import random
from dataclasses import replace

import pytest

from game.carry import measures
from game.carry.player import CarryPlayer
from game.carry.rules import CarryRound, TripPhase
from game.rules.level import load_level
from game.rules.player import Intent, carry_out, play_step
from game.rules.replay import replay
from streams.vocabulary import Command
from tests.game.carry.patient import play
from tests.game.playing import events_of, stamped
from tests.game.rules.patients import Patient
from tests.game.test_patients import stars_of, waver

SHOOT = Command.SHOOT
LEVEL = load_level("nest")
ABLE = Patient(0.7, 0.15, 0, 0)


def keep(round, effort, until):
    """Keep an effort for so many steps, or until a phase."""
    for _ in range(until if isinstance(until, int) else 3000):
        if round.phase == until:
            break
        carry_out(round, Intent(efforts={SHOOT: effort(round) if callable(effort) else effort}))
        round.step()
    return round


def offered(level=LEVEL):
    return keep(CarryRound(level, 1), 0, TripPhase.OFFERED)


def results(round):
    return [event["result"] for event in events_of(round) if event["event"] == "trip"]


def measures_of(round):
    return {one.key: one.value for one in measures.findings(stamped(events_of(round))).measures}


def measured(patient=ABLE, **how):
    return measures_of(play(CarryRound(LEVEL, 1), patient, random.Random(1), **how))


def test_each_measure_tells_its_impairment_and_not_the_others():
    able, brief, stiff, shaky = (
        measured(),
        measured(endurance=1),
        measured(stiff=4),
        measured(replace(ABLE, tremor=0.2)),
    )
    assert brief["hold_time"] < 1.5 < 2.5 < min(able["hold_time"], shaky["hold_time"])
    assert stiff["release_time"] > 3 * max(able["release_time"], shaky["release_time"])
    assert shaky["steadiness"] < 0.9 < 0.98 < min(able["steadiness"], stiff["steadiness"])


def test_a_repetition_is_counted_when_the_hand_has_opened_again():
    round = keep(offered(), 1, TripPhase.ARRIVED)
    assert round.repetitions == 0
    keep(round, 0, 1)
    assert (round.repetitions, round.score, results(round)) == (1, 5, ["delivered"])


def test_a_flicker_drops_nothing_and_an_early_release_is_a_try():
    round = keep(keep(keep(offered(), 1, 20), 0, 5), 1, 20)
    assert round.phase == TripPhase.CARRYING
    keep(round, 0, 12)
    assert (round.tries, round.repetitions, round.score, results(round)) == (1, 0, 0, ["dropped"])


def test_a_weak_grip_is_a_try_and_gets_more_time():
    round = offered()
    first = round.until
    keep(keep(round, 0.3, 60), 0, 1)
    assert (round.tries, round.missed, round.phase) == (1, 0, TripPhase.OFFERED)
    assert round.until >= first + 60


def test_weak_tries_cost_no_star():
    round = CarryRound(LEVEL, 1, seconds=0)
    for number in range(14):
        keep(round, 0, TripPhase.OFFERED)
        keep(keep(round, 0.3, 30) if number % 2 else keep(round, 1, TripPhase.ARRIVED), 0, TripPhase.RESTING)
    assert (round.success, round.stars) == (0.5, 3)


def test_a_late_release_is_a_repetition_and_one_that_never_comes_is_measured():
    round = keep(keep(keep(offered(), 1, TripPhase.OVERSHOT), 1, 60), 0, 1)
    assert (round.repetitions, round.missed, results(round)) == (1, 1, ["late"])
    keep(keep(keep(round, 0, TripPhase.OFFERED), 1, TripPhase.ARRIVED), 1, 600).finish()
    assert (round.repetitions, measures_of(round)["release_time"]) == (1, 10)


def test_a_hand_that_was_closed_already_must_open_first():
    round = keep(keep(CarryRound(LEVEL, 1), 1, TripPhase.OFFERED), 1, 60)
    assert round.phase == TripPhase.OFFERED
    assert keep(keep(round, 0, 1), 1, 1).phase == TripPhase.CARRYING


@pytest.mark.parametrize(("name", "result"), [("dewdrops", "spilt"), ("nest", "delivered")])
def test_only_dew_is_spilt_by_a_shaking_hand(name, result):
    def shaking(round):
        return 0.8 + 0.25 * math.sin(round.tick / 2) if round.phase != TripPhase.ARRIVED else 0

    assert results(keep(offered(load_level(name)), shaking, TripPhase.RESTING)) == [result]


def test_two_clicks_carry_a_false_one_drops_nothing_and_the_round_replays():
    round, player = CarryRound(LEVEL, 1, [SHOOT], holds=(), seconds=60), CarryPlayer(3)
    while not round.over:
        play_step(round, player)
        if round.phase == TripPhase.CARRYING and not round.strays:
            round.press(SHOOT)
    events = events_of(round)
    assert (round.success, round.strays, round.repetitions, round.stars) == (1, 1, round.coins, 3)
    assert events_of(*replay(events)) == events
    assert [one.value for one in measures.findings(stamped(events)).measures] == [None, None, None, 0]


@pytest.mark.parametrize("a_minute", [4, 12, 60])
def test_clicks_at_random_get_one_star(a_minute):
    round, chance = CarryRound(LEVEL, 1, [SHOOT], holds=(), seconds=180), random.Random(1)
    while not round.over:
        if chance.random() < a_minute / 3600:
            round.press(SHOOT)
        round.step()
    assert round.stars == 1


def test_slow_waving_gets_one_star_also_once_the_game_is_at_its_easiest():
    for seed in range(2, 5):
        assert stars_of("carry", waver, 3, [SHOOT], rounds=3, seed=1 + 100 * seed) == [1, 1, 1]
