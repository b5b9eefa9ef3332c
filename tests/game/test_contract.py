"""What every game must do, in each of its levels. A game or a level that is added is tested with no edit here."""

import os
import random
import subprocess
import sys

import pygame
import pytest

from game.contract import game_named
from game.rules.difficulty import Difficulty
from game.rules.level import all_levels, load_level
from game.rules.player import play_step
from game.rules.replay import replay
from streams.errors import WingbeatError
from streams.games import GAMES, exercises, repetitions
from streams.vocabulary import Command, Marker
from tests.game.playing import events_of, stamped

pytestmark = pytest.mark.usefixtures("kite")
SECONDS = 45


@pytest.fixture(params=[*(level.name for level in all_levels()), "kite-hill"])
def level(request, kite):
    return load_level(request.param)


def begun(level, seed=1, pace=1.0):
    game = game_named(level.game)
    return game.rules(level, seed, difficulty=Difficulty(movement_seconds=pace), seconds=SECONDS), game.player(pace)


def played(level, seed=1, pace=1.0):
    round, player = begun(level, seed, pace)
    while not round.over:
        play_step(round, player)
    return round


def test_every_game_has_a_level():
    assert {level.game for level in all_levels()} == set(GAMES.names()) >= {"flight", "kite"}


def test_the_same_seed_gives_the_same_round(level):
    assert events_of(played(level)) == events_of(played(level))


def test_another_seed_gives_another_round():
    for name in GAMES.names():  # of one level at least: some have a fixed pattern
        levels = (level for level in all_levels() if level.game == name)
        assert any(events_of(played(level, 1))[1:] != events_of(played(level, 2))[1:] for level in levels)


@pytest.mark.parametrize("pace", [0.8, 4.0])
def test_its_player_completes_it_at_the_patients_pace(level, pace):
    round = played(level, pace=pace)
    assert (round.reason, round.time, round.success, round.missed) == ("time", SECONDS, 1, 0)
    assert round.repetitions >= len(round.results) - 1 > 0


def test_it_sends_c_for_what_is_taken_and_m_for_what_is_missed(level):
    good = played(level)
    assert good.drain().markers == [Marker.COIN] * good.coins != []
    idle = [begun(level, seed)[0] for seed in range(4)]
    for round in idle:
        while not round.over:
            round.step()
        assert round.drain().markers.count(Marker.MISS) == round.missed
        assert (round.repetitions, round.stars) == (0, 1)
    assert any(round.missed for round in idle)


def test_any_play_replays_exactly_from_its_events(level):
    (round, player), chance = begun(level), random.Random(1)
    while not round.over:
        play_step(round, player)
        match chance.randrange(240):
            case 0:
                round.press(chance.choice(list(Command)), repeat=chance.random() < 0.5, source="a", time=round.time)
            case 1:
                round.steer(chance.random(), "b")
            case 2:
                round.exert({"ring": chance.random() / 9, "thumb": float("nan")}, source="c")
            case 3:
                round.point(chance.random(), chance.uniform(-1, 2), "d")
    events = events_of(round)
    assert events_of(*replay(events)) == events


def test_it_draws_what_happens_and_drawing_changes_nothing(level):
    (round, player), view = begun(level), game_named(level.game).view()
    view.reduced_motion, surface, frames = True, pygame.Surface((320, 180), 0, 32), set()
    while not round.over:
        play_step(round, player)
        if round.tick % 100 == 1:
            view.update(0.25, round, round.drain().effects)
            view.draw(surface, round)
            frames.add(pygame.image.tobytes(surface, "RGB"))
    assert len(frames) > 5
    assert events_of(round)[-1] == events_of(played(level))[-1]


def test_its_events_give_its_measures_and_its_repetitions(level):
    round = played(level)
    (exercise,) = exercises(stamped(events := events_of(round)))
    assert (exercise.game, exercise.level, exercise.problem) == (level.game, level.name, "")
    assert any(measure.value is not None for measure in exercise.findings.measures)
    assert exercise.findings.playback.path and exercise.findings.playback.targets
    assert len(repetitions([exercise])) == round.repetitions == events[-1]["repetitions"]


def test_its_measures_bear_damaged_events(level):
    first, *events = events_of(played(level))
    for junk in (None, "x", [], float("nan")):
        damaged = [dict.fromkeys(event, junk) | {"event": event["event"]} for event in events]
        assert exercises([(0.0, event) for event in (first, *damaged)])[0].problem == ""


def test_rules_and_measures_load_without_pygame(kite):
    script = "import sys; from streams.games import GAMES; print(*GAMES.load_all()[0], 'pygame' in sys.modules)"
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(kite), *sys.path])}
    printed = subprocess.check_output([sys.executable, "-c", script], env=env, text=True).split()
    assert printed == [*GAMES.names(), "False"]


@pytest.mark.parametrize(
    ("lines", "told"),
    [('game = "kyte"', "no game called 'kyte'.*kite"), ('GAME = "kite"\nlanes = 3', "'lanes' is not a known key")],
)
def test_a_level_has_the_keys_of_the_game_that_it_names(tmp_path, lines, told):
    (path := tmp_path / "mine.toml").write_text(f'title = "Mine"\n{lines}\n')
    with pytest.raises(WingbeatError, match=rf"mine\.toml.*{told}"):
        load_level(path)


def test_a_game_that_is_not_installed_keeps_its_repetitions_and_is_named():
    round = played(load_level("kite-hill"))
    first, *events = events_of(round)
    (exercise,) = exercises(stamped([first | {"game": "gone"}, *events]))
    assert len(exercise.repetitions) == round.repetitions > 0
    assert "no game called 'gone'" in exercise.problem
