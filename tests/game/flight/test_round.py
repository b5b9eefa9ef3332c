import json
from itertools import combinations

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from game.flight.level import Level
from game.flight.rules import Round
from game.rules.base import RATE
from game.rules.difficulty import Difficulty
from game.rules.level import all_levels, load_level
from game.rules.replay import replay
from streams.errors import WingbeatError
from streams.prescription import Limits
from streams.vocabulary import Command, Marker
from tests.game.playing import events_of
from tests.support import ROOT

UP, DOWN, SHOOT = Command
SUBSETS = [subset for count in (1, 2, 3) for subset in combinations(Command, count)]
LEVELS = [level for level in all_levels() if level.game == "flight"]
HARDEST = Limits(min_pace=4, max_pace=4, min_spacing=0.1, max_spacing=0.1)
any_level = st.integers(3, 9).flatmap(
    lambda lanes: st.builds(
        Level,
        title=st.just("Any"),
        lanes=st.just(lanes),
        reach=st.integers(1, lanes - 1),
        mode=st.sampled_from(["free", "free", "switch", "cued"]),
        pattern=st.sampled_from(["wander", "sweep", "alternate", "targets"]),
        trail=st.integers(0, 3),
        speed=st.floats(0.02, 0.6),
        seconds_per_move=st.floats(0.3, 4),
        opponents=st.floats(0, 1),
        recentre=st.booleans(),
        assist=st.booleans(),
    )
)


def wait(round, condition):
    while not condition():
        assert not round.over
        round.step()


def fly_perfectly(round, seconds):
    """Do what is wanted, each time `seconds` after it became so."""
    waited = 0
    while not round.over:
        if round.wanted and waited >= int(seconds * RATE):
            assert round.wanted in round.commands
            round.press(round.wanted)
            waited = 0
        waited = waited + 1 if round.wanted else 0
        round.step()
    assert (round.missed, round.collisions, round.success) == (0, 0, 1)


@pytest.mark.parametrize("level", LEVELS, ids=lambda level: level.name)
def test_every_level_can_be_completed_with_any_commands_at_the_hardest_setting(level):
    for seed, commands in enumerate(SUBSETS):
        pace = (0.5, 1.5, 4.0)[seed % 3]
        round = Round(level, seed, commands, difficulty=Difficulty(movement_seconds=pace), limits=HARDEST, seconds=60)
        fly_perfectly(round, pace)


@settings(phases=[Phase.generate])  # shrinking whole rounds takes minutes
@given(any_level, st.integers(), st.sampled_from(SUBSETS), st.floats(0.3, 5), st.sampled_from([Limits(), HARDEST]))
def test_any_course_can_be_completed_at_the_measured_pace(level, seed, commands, pace, limits):
    round = Round(level, seed, commands, difficulty=Difficulty(movement_seconds=pace), limits=limits, seconds=100)
    fly_perfectly(round, pace)


@given(
    st.sampled_from(LEVELS) | any_level,
    st.integers(),
    st.sampled_from(SUBSETS),
    st.booleans(),
    st.lists(st.tuples(st.integers(0, 120), st.sampled_from(Command) | st.floats()), min_size=10, max_size=60),
)
def test_any_play_keeps_the_rules_and_replays_exactly(level, seed, commands, steer, inputs):
    round = Round(level, seed, commands, steer=steer)
    for steps, action in inputs:
        for _ in range(steps):
            round.step()
        round.press(action) if isinstance(action, Command) else round.steer(action)
        assert 0 <= round.lane <= level.lanes - 1
        assert round.wanted in (None, *commands, *((UP, DOWN) if steer else ()))
    round.finish()
    events = events_of(round)
    (again,) = replay(events)
    assert again.score == round.score
    assert events_of(again) == events


def test_a_round_recorded_by_version_1_still_replays_to_its_score():
    events = [json.loads(line) for line in (ROOT / "tests/formats/v1/round.jsonl").read_text().splitlines()]
    assert events_of(replay(events)[0])[1:] == events[1:]


def test_a_recording_that_was_cut_off_replays_to_its_last_coin():
    round = Round(load_level("orchard"), 1)
    wait(round, lambda: round.missed == 3)
    events = [{"event": "start"}, *events_of(round), {"event": "unheard-of"}]
    assert [again.score for again in replay(events * 2)] == [round.score] * 2


@pytest.mark.parametrize(("change", "told"), [({"rules": 99}, "version 99"), ({"commands": ["fly"]}, "Event 1")])
def test_events_that_cannot_be_replayed_say_so(change, told):
    with pytest.raises(WingbeatError, match=told):
        replay([events_of(Round(LEVELS[0], 1))[0] | change])


def test_the_frame_rate_changes_nothing_and_the_seed_does():
    def played(seed, rate):
        round = Round(LEVELS[0], seed, seconds=30)
        while not round.over:
            round.advance(1 / rate)
        return events_of(round)[1:]

    assert played(1, 24) == played(1, 144) != played(2, 144)


def test_a_stall_skips_no_turn():
    round = Round(LEVELS[0], 1)
    round.advance(30)
    assert round.time == 0.25


def test_each_command_is_one_step_and_the_edge_stops_the_bird():
    round = Round(load_level("classic"), 1)
    lanes = []
    for command in (UP, UP, UP, DOWN):
        round.press(command)
        lanes.append(round.lane)
    assert lanes == [1, 0, 0, 1]
    assert sum(event["event"] == "input" for event in events_of(round)) == 4


def test_in_classic_coins_count_five_and_a_collision_ends_the_game():
    round = Round(load_level("classic"), 1)
    while not round.over:
        round.step()
        if round.wanted in (UP, DOWN) and round.missed:
            round.press(round.wanted)
    markers = round.drain().markers
    assert round.reason == "collision"
    assert markers.index(Marker.GAME_OVER) == len(markers) - 1
    assert round.score == 5 * markers.count(Marker.COIN) - 5 * markers.count(Marker.MISS)
    assert {Marker.COIN, Marker.MISS} <= set(markers)


def test_elsewhere_a_collision_costs_little_and_play_goes_on():
    round = Round(LEVELS[0], 1, [SHOOT])
    wait(round, lambda: round.collisions)
    assert (round.score, round.over, round.drain().markers) == (-2, False, [])


def test_after_a_miss_the_next_coin_is_no_further_than_planned():
    round = Round(load_level("high-peaks"), 1, [UP, DOWN])
    seen = set()
    while not round.over:
        round.step()
        if round.target and round.target not in seen:
            seen.add(round.target)
            assert abs(round.target.lane - round.lane) <= round.target.moves
            for _ in range(5):
                round.press(UP)
    assert round.missed > 3


@pytest.mark.parametrize("command", Command)
def test_one_switch_has_long_windows_and_a_false_click_costs_nothing(command):
    round = Round(load_level("one-switch"), 1, [command], seconds=60)
    opened = None
    while not round.over:
        round.step()
        opened = (opened or round.time) if round.due else None
        if (round.time - opened > 7.8) if opened else round.tick % 30 == 0:
            round.press(command)
    assert (round.coins, round.missed, round.score, round.repetitions) == (4, 0, 20, 4)


def test_left_right_gives_one_go_a_trial_and_takes_one_decision():
    round = Round(load_level("left-right"), 1, [UP, DOWN], cue_paced=True)
    for trial, right in enumerate((True, False, True), start=1):
        wait(round, lambda: round.due)
        assert round.drain().cues == ["go"]
        assert round.target.arrives - round.tick > 4 * RATE
        wanted, other = round.wanted, DOWN if round.wanted == UP else UP
        for command in (wanted, other) if right else (other, wanted):
            round.press(command)
        wait(round, lambda trial=trial: len(round.results) == trial)
        assert (round.results[-1], round.drain().cues, round.lane) == ((wanted, right), ["rest"], 1)


def test_a_cue_paced_parser_can_play_an_ordinary_level():
    round = Round(LEVELS[0], 1, [UP, DOWN], cue_paced=True)
    decision = None
    while not round.over:
        round.step()
        if "go" in round.drain().cues:
            decision = (round.tick + 4 * RATE, round.wanted)
        if decision and decision[0] == round.tick:
            round.press(decision[1])
    assert round.coins > 8
    assert round.missed == 0


@pytest.mark.parametrize("level", LEVELS, ids=lambda level: level.name)
def test_every_level_can_be_flown_by_steering_alone(level):
    round = Round(level, 1, [], steer=True, seconds=40)
    while not round.over:
        round.step()
        round.steer(round.wanted_height)
    assert round.coins >= 3
    assert round.repetitions
    assert round.missed == round.collisions == 0


def test_two_targets_cannot_be_won_by_staying_in_the_middle():
    round = Round(load_level("two-targets"), 1, [], steer=True)
    round.steer(0.5)
    wait(round, lambda: round.missed == 5)
    assert (round.coins, round.stars) == (0, 1)


def test_the_endless_level_passes_through_every_landscape_and_does_not_grow():
    round, places = Round(load_level("endless"), 1), set()
    while round.time < 400:
        round.step()
        places.add(round.landscape)
        assert len(round.items) < 20
        assert not round.over
    assert len(places) == 3
