"""A repetition is one movement, out and back, that did what the game asked."""

import json

import pytest

from game.flight.earlier import RoundOfVersion1
from game.flight.rules import GRACE, Round
from game.rules.base import RATE
from game.rules.level import load_level
from game.rules.replay import replay
from streams.games import exercises, repetitions
from streams.vocabulary import Command
from tests.game.playing import events_of, stamped
from tests.support import ROOT

UP, DOWN, SHOOT = Command


def until(round, condition):
    while not condition():
        assert not round.over
        round.step()
    return round


def meadow(*commands, **options):
    return Round(load_level("meadow"), 1, commands or (UP, DOWN), **options)


def hold(round, every=18):
    while not round.over:
        if round.tick % every == 0:
            round.press(UP, repeat=round.tick > 0, source="finger")
        round.step()
    return round


def test_a_held_finger_counts_once_though_it_takes_many_coins():
    round = hold(meadow(UP, seconds=30))
    assert round.coins > 3
    assert round.repetitions == 1


def test_each_new_movement_counts_and_so_does_another_sources():
    round = meadow(UP)
    for repeat, source, total in ((False, "a", 1), (True, "a", 1), (False, "b", 2), (True, "a", 2), (False, "a", 3)):
        until(round, lambda: round.due).press(UP, repeat=repeat, source=source)
        assert round.repetitions == total


def test_a_press_that_was_not_asked_for_is_no_repetition():
    round = meadow()
    until(round, lambda: round.due).press(SHOOT)
    round.press(UP if round.wanted == DOWN else DOWN)
    assert round.repetitions == 0
    while round.due:
        round.press(round.wanted)
    done = round.repetitions
    round.press(UP)
    assert round.repetitions == done > 0


def test_the_wrong_decision_in_a_cued_level_is_no_repetition():
    round = Round(load_level("left-right"), 1, [UP, DOWN], cue_paced=True)
    until(round, lambda: round.due).press(UP if round.wanted == DOWN else DOWN)
    assert round.repetitions == 0


@pytest.mark.parametrize(("late", "counted"), [(GRACE - 0.1, [True]), (GRACE + 0.1, [])])
def test_the_right_movement_just_too_late_counts_once_and_wins_no_coin(late, counted):
    round = Round(load_level("one-switch"), 1, [SHOOT])
    missed_at = until(round, lambda: round.missed).tick
    until(round, lambda: round.tick >= missed_at + late * RATE)
    round.press(SHOOT)
    round.press(SHOOT)
    assert [event["late"] for event in events_of(round) if event["event"] == "repetition"] == counted
    assert round.coins == 0


@pytest.mark.parametrize("level", ["meadow", "crow-rock"])
@pytest.mark.parametrize("seconds", [4, 6, 8, 12])
def test_every_movement_of_a_slow_patient_counts_though_its_target_has_passed(level, seconds):
    round, made = Round(load_level(level), 1, seconds=120), 0
    while round.time < 90:
        begun = until(round, lambda: round.due).wanted
        done = round.time + seconds
        until(round, lambda done=done: round.time >= done).press(begun)
        made += 1
    assert round.missed and round.repetitions == made


def test_the_taps_of_a_finger_that_is_slow_to_let_go_do_not_use_up_the_late_movement():
    round = Round(load_level("one-switch"), 1, [SHOOT])
    until(round, lambda: round.due).press(SHOOT)
    until(round, lambda: round.missed).press(SHOOT, repeat=True)
    round.press(SHOOT)
    assert round.repetitions == 2


def test_a_missed_target_is_not_owed_for_ever():
    round = meadow(UP, seconds=300)
    until(round, lambda: round.missed)
    round._full = True  # no further target comes
    until(round, lambda: round.time > 60)
    round.press(UP)
    assert round.repetitions == 0


def test_keys_in_a_steered_round_do_not_count_twice():
    round = meadow(steer=True)
    presses = 0
    while not round.coins:
        if round.due:
            round.press(round.wanted)
            presses += 1
        round.step()
    assert round.repetitions == presses


def test_a_stored_round_of_version_1_keeps_its_score_and_is_counted_anew():
    events = [json.loads(line) for line in (ROOT / "tests/formats/v1/round.jsonl").read_text().splitlines()]
    assert replay(events)[0].score == events[-1]["score"]
    assert len(repetitions(exercises(stamped(events)))) == 13
    stray = {"event": "input", "tick": events[-1]["tick"] - 1, "command": "shoot"}
    events.insert(-1, stray)
    assert (replay(events)[0].repetitions, len(repetitions(exercises(stamped(events))))) == (14, 13)


def test_a_held_finger_in_a_session_of_version_1_is_known_by_its_interval():
    old = events_of(hold(RoundOfVersion1(load_level("meadow"), 1, [UP], seconds=30)))
    start = {"event": "start", "mappings": [{"settings": {"repeat_seconds": 0.3}}]}
    assert old[-1]["repetitions"] == 100
    assert len(repetitions(exercises(stamped([start, *old])))) == 1
