"""The rules and measures of `reach`."""

import random
from dataclasses import replace

import pytest

from game.reach import ReachGame
from game.reach.area import HOME, apart
from game.reach.level import ReachLevel
from game.reach.rules import ReachRound
from game.rules.base import RATE
from game.rules.level import load_level
from game.rules.means import Means
from game.rules.player import play_step
from streams.prescription import Limits
from streams.vocabulary import Marker
from tests.game.playing import events_of, stamped
from tests.game.reach.patient import between, play
from tests.game.rules.patients import Patient

SOUND = Patient(1.0, 0.2, 0.0, 0.0)


def begun(seconds=120, limits=None, **keys):
    round = ReachRound(ReachLevel(game="reach", title="T", **keys), 1, seconds=seconds, limits=limits)
    while not round.trip:
        round.step()
    return round


def go(round, place, seconds=0.4):
    round.point(*place)
    for _ in range(int(seconds * RATE)):
        round.step()


def played(patient=SOUND, seconds=180, limits=None, left_slower=1.0, **keys):
    round = play(begun(seconds, limits, **keys), patient, random.Random(1), left_slower=left_slower)
    events = events_of(round)
    measures = {one.key: one.value for one in ReachGame().findings(stamped(events)).measures}
    return round, measures, [event for event in events if event["event"] == "trip"]


def left_share(targets):
    return sum(target["x"] < 0.5 for target in targets) / len(targets)


def test_a_repetition_is_out_and_back():
    go(round := begun(), round.goal)
    assert (round.drain().markers, round.repetitions) == ([Marker.COIN], 0)
    go(round, HOME)
    assert (round.repetitions, round.score) == (1, 5)


def test_brushing_past_picks_nothing():
    go(round := begun(), round.goal, 0.1)
    go(round, HOME)
    assert not round.coins


def test_a_late_reach_is_missed_but_still_a_repetition():
    go(round := begun(), HOME, 4)
    go(round, round.goal)
    go(round, HOME)
    assert (round.missed, round.coins, round.repetitions, round.score) == (1, 0, 1, 2)


def test_a_short_reach_is_a_try_and_brings_that_direction_nearer():
    trip = (round := begun()).trip
    go(round, between(HOME, round.goal, 0.5), 7)
    assert (round.tries, round.score) == (1, 0)
    opposite = (trip.sector + 4) % 8
    assert round.area.extent(trip.sector, 1) < 0.9 * round.area.extent(opposite, 1)


def test_a_trail_is_one_repetition():
    round, player = begun(trail=3), ReachGame.player(0.8)
    while not round.repetitions:
        play_step(round, player)
    assert (round.coins, len(round.results), len(set(round.gathered))) == (3, 1, 3)


def test_a_lantern_drifts_and_must_be_stayed_with():
    round = begun(stay=1.2, drift=0.1)
    go(round, first := round.goal, 2)
    assert not round.coins and apart(first, round.goal) > 0.08
    for _ in range(2 * RATE):
        go(round, round.goal, 1 / RATE)
    assert round.repetitions == 1


def test_the_area_grows_gently_and_only_as_far_as_the_prescription_lets_it():
    def extents(limits):
        round, player, seen = begun(limits=limits), ReachGame.player(0.6), {}
        while not round.over:
            play_step(round, player)
            seen |= {round.trip.shown: round.trip.extent} if round.trip else {}
        return list(seen.values())

    free = extents(None)
    assert free[0] == pytest.approx(0.7) and max(free[:5]) < 0.76 and max(free) > 0.9
    assert max(extents(Limits(max_pace=0.6))) < 0.7


def test_the_side_with_more_misses_gets_more_targets():
    assert left_share(played(seconds=900, left_slower=2.5)[2]) > 0.58
    assert 0.42 < left_share(played(seconds=900)[2]) < 0.58


@pytest.mark.parametrize(("side", "share"), [("left", 0.7), ("right", 0.3)])
def test_a_side_that_the_level_names_gets_more_targets(side, share):
    assert left_share(played(seconds=400, side=side)[2]) == pytest.approx(share, abs=0.1)


def test_the_area_tells_a_short_reach():
    assert played(replace(SOUND, reach=0.55))[1]["area_reached"] < 0.6 * played()[1]["area_reached"]


def test_times_and_misses_tell_neglect():
    neglect, sound = played(seconds=600, left_slower=2)[1], played(seconds=600)[1]
    assert neglect["time_left"] > 1.6 * neglect["time_right"]
    assert neglect["misses_left"] > neglect["misses_right"] + 0.2
    assert sound["time_left"] == pytest.approx(sound["time_right"], rel=0.2)
    assert sound["misses_left"] == pytest.approx(sound["misses_right"], abs=0.2)


def test_a_slow_and_shaky_arm_that_aims_gets_three_stars():
    round = play(ReachRound(load_level("berries"), 1), Patient(2.5, 0.3, 0.1, 0, tremor=0.05), random.Random(1))
    assert round.stars == 3


def test_it_is_offered_only_with_a_position():
    assert ReachGame().suits(Means(position=True))
    assert not ReachGame().suits(Means(graded=frozenset({"up"}), pressed=frozenset({"up"})))
