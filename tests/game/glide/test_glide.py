import random
from dataclasses import replace

import pytest

from game.glide import GlideGame, measures
from game.glide.player import GlidePlayer, intent_for
from game.glide.rules import GlideRound
from game.rules.level import load_level
from game.rules.player import carry_out, play_step
from streams.vocabulary import Command
from tests.game.glide.patient import play
from tests.game.playing import events_of, stamped
from tests.game.rules.patients import Patient

UP, DOWN, SHOOT = Command
LEVEL = load_level("thermals")
ABLE = Patient(0.7, 0.15, 0, 0)


def flown(size_of, commands=(UP, DOWN), seconds=40, level=LEVEL):
    round = GlideRound(level, 1, commands, seconds=seconds)
    while not round.over:
        carry_out(round, intent_for(round, size_of(round)))
        round.step()
    return round


def measured(patient):
    round = play(GlideRound(LEVEL, 1, seconds=90), patient, random.Random(1))
    return {one.key: one.value for one in measures.findings(stamped(events_of(round))).measures}


def test_each_measure_tells_its_impairment_and_not_the_others():
    able, late = measured(ABLE), measured(replace(ABLE, seconds=3))
    weak, shaky = measured(replace(ABLE, reach=0.5)), measured(replace(ABLE, tremor=0.05))
    assert late["tracking_error"] > 2 * able["tracking_error"]
    assert weak["range_used"] == pytest.approx(0.5, abs=0.02)
    assert min(able["range_used"], shaky["range_used"]) > 0.9
    assert shaky["smoothness"] < 0.6 < 0.85 < min(able["smoothness"], weak["smoothness"])


@pytest.mark.parametrize("commands", [(UP, DOWN), (UP,), (DOWN,), (SHOOT,), tuple(Command)])
def test_it_asks_only_for_the_movements_that_there_are(commands):
    round = flown(lambda round: round.ribbon(round.tick), commands)
    assert {asked for asked, _ in round.results} == set(commands[:2])
    assert (round.success, round.missed, round.stars, round.repetitions) == (1, 0, 3, len(round.results))


def test_a_steered_height_plays_it_slowly():
    round, player = GlideRound(LEVEL, 1, [UP], steer=True, seconds=40, holds=()), GlidePlayer(2)
    while not round.over:
        play_step(round, player)
    assert round.success == 1
    assert 0 < len(round.results) < len(flown(lambda round: round.ribbon(round.tick)).results) / 2


def test_a_weak_movement_is_a_try_that_costs_nothing_and_lowers_the_hills():
    round = flown(lambda round: 0.3 * round.ribbon(round.tick))
    crests = [abs(event["crest"]) for event in events_of(round) if event["event"] == "hill"]
    assert (round.repetitions, round.tries) == (0, len(round.results))
    assert round.score >= 0
    assert max(crests[-2:]) < 0.75 < max(crests[:3])


def test_a_movement_that_never_comes_back_is_no_repetition():
    round = flown(lambda round: max(round.ribbon(round.tick), 0.3), [UP])
    assert (round.repetitions, round.success, round.stars) == (0, 0, 1)
    assert round.coins > round.missed


def test_no_coin_is_taken_from_rest_however_easy_it_gets():
    assert flown(lambda round: 0.0, seconds=200).coins == 0


def test_each_hill_is_cued_so_that_rest_cannot_creep_and_no_cue_outlasts_the_round():
    round = GlideRound(LEVEL, 1)
    while len(round.results) < 1 or not round.wanted:
        round.step()
    round.finish()
    assert round.drain().cues == ["up", "rest", "down", "rest"]


def test_chimes_rise_with_the_ribbon():
    pitches = [(abs(sound[:2000]) > 0) & (sound[:2000] * sound[1:2001] < 0) for sound in map(chime, range(8))]
    crossings = [int(found.sum()) for found in pitches]
    assert crossings == sorted(set(crossings))


def chime(step):
    return GlideGame().sound("chime", step)
