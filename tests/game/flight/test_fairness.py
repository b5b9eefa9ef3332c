"""Stars, weak tries, holding and a slow hand."""

import random
from dataclasses import replace

import pytest

from game.app import play_flow
from game.app.first_lesson import FirstLesson
from game.app.gauge import Reach
from game.app.round_screen import RoundScreen
from game.app.stored import Progress
from game.flight.earlier import RoundOfVersion1
from game.flight.player import FlightPlayer
from game.flight.rules import Round
from game.rules.base import RATE
from game.rules.level import all_levels, load_level
from game.rules.player import play_step
from game.rules.replay import replay
from streams.errors import WingbeatError
from streams.games import exercises, repetitions
from streams.vocabulary import Command
from tests.game.flight.pressers import VERY_SLOW, press_at_random
from tests.game.playing import DT, FINGER, events_of, stamped
from tests.game.rules.patients import PATIENTS, play, session, settled

UP, DOWN, SHOOT = Command
MEADOW = load_level("meadow")


def until(round, condition):
    while not condition():
        assert not round.over
        round.step()
    return round


def on_screen(app, round):
    app.screen = screen = RoundScreen(round, Reach())
    screen.app = app
    screen.enter()
    return screen


def move(screen, effort, seconds):
    screen.app.host.source = replace(FINGER, efforts={UP: effort})
    for _ in range(round(seconds / DT)):
        screen.update(DT)


@pytest.mark.parametrize("commands", [tuple(Command), (UP, DOWN), (UP,), (SHOOT,)])
@pytest.mark.parametrize("rate", [0.1, 0.5, 2, 20])
def test_a_random_presser_gets_one_star(commands, rate):
    assert press_at_random(Round(MEADOW, 1, commands), rate, 1).stars == 1


def test_random_steering_gets_one_star_and_good_steering_three():
    chance, wild, good = random.Random(1), *(Round(load_level("glide"), 1, [], steer=True) for _ in range(2))
    while not wild.over:
        wild.steer(chance.random())
        good.steer(good.wanted_height)
        wild.step(), good.step()
    assert wild.coins > 5
    assert (wild.stars, good.stars) == (1, 3)


@pytest.mark.parametrize("commands", [tuple(Command), (UP,)])
@pytest.mark.parametrize("name", PATIENTS)
def test_a_patient_who_does_what_is_asked_gets_three_stars_despite_misses(name, commands):
    first = play(Round(MEADOW, 1, commands), PATIENTS[name], random.Random(1))
    assert play(Round(MEADOW, 2, commands, difficulty=first.difficulty), PATIENTS[name], random.Random(2)).stars == 3


def test_a_missed_coin_costs_five_in_classic_and_nothing_in_the_other_levels():
    for level in (level for level in all_levels() if level.game == "flight"):
        round = Round(level, 1, [UP])
        until(round, lambda round=round: round.missed)
        cost = -round.score - round.collisions * level.collision_cost * (not level.collision_ends)
        shown = [effect for effect in round.drain().effects if effect.kind == "miss"]
        assert (cost, len(shown)) == ((5, 1) if level.name == "classic" else (0, 0)), level.name


def test_a_weak_try_is_praised_counted_recorded_and_replayed(app):
    screen = on_screen(app, until(round := Round(MEADOW, 1, [UP]), lambda: round.due))
    move(screen, 0.4, 0.1)
    move(screen, 0.0, 0.1)
    round.finish()
    screen.flush()
    assert (round.tries, round.repetitions, len(app.host.named("try"))) == (1, 0, 1)
    assert replay(event for _, event in app.host.events)[0].tries == 1
    rest = play_flow.Rest(round, 1, False)
    assert (rest.title, rest.note[-14:]) == ("Good tries!", "Good tries: 1.")


def test_a_try_at_a_crow_spares_the_cost_and_no_loss_is_shown_beside_a_try():
    round = Round(MEADOW, 1, [SHOOT])
    until(round, lambda: round.due).fall_short(SHOOT)
    assert until(round, lambda: round.collisions).score == 0
    round = Round(load_level("classic"), 1, [UP])
    until(round, lambda: round.due).fall_short(UP)
    kinds = {effect.kind for effect in until(round, lambda: round.missed).drain().effects}
    assert "try" in kinds and "miss" not in kinds


def test_tries_alone_earn_stars_and_stray_ones_take_none_away():
    trying, good, player = Round(MEADOW, 1), Round(MEADOW, 1), FlightPlayer(1)
    while not good.over:
        if good.tick % 90 == 0 and trying.wanted:
            trying.fall_short(trying.wanted)
        if good.tick % 20 == 0:
            good.fall_short(SHOOT)
        trying.step()
        play_step(good, player)
    assert (trying.stars, trying.repetitions, good.stars) == (3, 0, 3)


@pytest.mark.parametrize(("level", "title"), [("classic", "A crow was in the way"), ("meadow", "Time for a rest")])
def test_a_round_without_a_movement_is_not_called_well_flown(level, title):
    round = Round(load_level(level), 1, seconds=60)
    assert play_flow.Rest(until(round, lambda: round.over), 1, False).title == title


@pytest.mark.parametrize(("effort", "coins"), [(0.9, 3), (0.0, 1)])
def test_the_holding_level_gives_its_row_only_to_a_hand_that_holds(app, effort, coins):
    screen = on_screen(app, until(round := Round(load_level("long-beach"), 1, [UP]), lambda: round.due))
    round.press(UP)
    while round.coins + round.missed < 3:
        move(screen, effort, DT)
    assert (round.coins, round.repetitions) == (coins, 1)


def test_the_wordless_lesson_comes_once(app):
    app.host.progress, flow = Progress(), play_flow.first_lesson(app, MEADOW)
    assert isinstance(next(flow), FirstLesson)
    with pytest.raises(StopIteration):
        flow.send(True)
    assert list(play_flow.first_lesson(app, MEADOW)) == []


def test_hold_without_a_row_is_refused(tmp_path):
    (path := tmp_path / "mine.toml").write_text('title = "Mine"\nhold = true\n')
    with pytest.raises(WingbeatError, match="set trail to 1 or more"):
        load_level(path)


def test_a_very_slow_hand_is_timed_rightly_and_settles():
    sessions = [session(MEADOW, VERY_SLOW, seed) for seed in range(3)]
    assert all(rounds[-1].difficulty.movement_seconds == pytest.approx(8, rel=0.2) for rounds in sessions)
    assert 0.7 <= sum(map(settled, sessions)) / len(sessions) <= 0.8


def test_a_slow_round_of_version_1_is_recounted_on_its_own_course():
    old, made = RoundOfVersion1(load_level("meadow").model_copy(update={"miss_cost": 5}), 1, seconds=300), 0
    while old.time < 280:
        begun, done = until(old, lambda: old.due).wanted, old.tick + 5 * RATE
        until(old, lambda done=done: old.tick >= done).press(begun)
        made += 1
    old.finish()
    events = events_of(old)
    del events[0]["definition"]["miss_cost"], events[0]["definition"]["hold"]
    assert replay(events)[0].score == old.score == 5 * (old.coins - old.missed) - 2 * old.collisions
    assert len(repetitions(exercises(stamped(events)))) == made
