"""Single fingers and a hand's place, on their way from a source through the screens into a game."""

import json
import subprocess
import sys
import threading
from contextlib import closing
from dataclasses import replace

import pygame
import pytest

from game.app.first_lesson import FirstLesson
from game.app.gauge import Reach
from game.app.means import means_of
from game.app.round_screen import RoundScreen
from game.app.window import App
from game.contract import game_named
from game.rules.level import load_level
from parsers.registry import default_traits
from streams.vocabulary import Command, Move
from tests.game.playing import DT, FINGER, Stage

SHOOT = Command.SHOOT
TWO_FINGERS = replace(
    FINGER,
    traits=default_traits("fingers"),
    efforts={SHOOT: 0.0},
    thresholds={SHOOT: 0.5},
    fingers={"index": 0.0, "ring": 0.0, "dragged": 0.0},
)
HAND = replace(FINGER, traits=default_traits("place"), place=(0.5, 0.5))


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    with closing(App(Stage(), threading.Event())) as app:
        yield app


def round_of(name):
    level = load_level(name)
    return game_named(level.game).rules(level, 0)


def shown(app, screen):
    screen.app, app.screen = app, screen
    screen.enter()
    return screen


def run(screen, seconds):
    for _ in range(round(seconds / DT)):
        screen.age += DT
        screen.update(DT)


def test_fingers_sing_even_while_another_source_gives_their_command(app):
    app.host.source = resting = replace(TWO_FINGERS, active=False)
    run(screen := shown(app, RoundScreen(round_of("dawn-chorus"), Reach())), 2.2)
    app.host.source = replace(resting, fingers={"index": 0.9, "ring": 0.03, "dragged": 0.3})
    run(screen, 0.1)
    app.host.source = resting
    run(screen, 0.1)
    assert (screen.round.voices, screen.round.coins) == (("index", "ring"), 1)
    assert [event["dragged"] for event in app.host.named("finger")] == [0.3]


def test_left_stays_left_on_a_mirrored_screen(app):
    app.host.preferences = app.host.preferences.model_copy(update={"mirror": True})
    app.host.source = replace(HAND, place=(0.2, 0.3))
    assert means_of(app.host).position
    run(screen := shown(app, RoundScreen(round_of("berries"), Reach())), DT)
    screen.action(Move(0.0, -128, 0))
    assert screen.round.place == (0.1, 0.3)
    view = game_named("reach").view()
    view.mirror = True
    assert view.pixel(pygame.Surface((100, 100)), *screen.round.place) == (10, 30)


def test_the_lesson_of_song_shows_the_patients_own_fingers(app):
    app.host.source = TWO_FINGERS
    run(lesson := shown(app, FirstLesson(lambda: round_of("dawn-chorus"))), 2.3)
    assert lesson.round.voices == ("index", "ring")
    assert lesson._movement()[0].words == "Bend your index finger"


def test_the_lesson_of_reach_ends_after_two_reaches_to_the_side(app):
    lesson = shown(app, FirstLesson(lambda: round_of("berries")))
    for x in (0.5, 0.2, 0.5, 0.8, 0.5, 0.5):
        assert not lesson.done
        app.host.source = replace(HAND, place=(x, 0.5))
        run(lesson, 1.1)
    assert lesson.done


@pytest.mark.parametrize(("level", "measure"), [("dawn-chorus", "other_fingers"), ("berries", "area_reached")])
def test_the_demo_plays_through_real_streams_and_the_report_lists_it(tmp_path, level, measure):
    def wingbeat(*arguments):
        return subprocess.run([sys.executable, "-m", "wingbeat", *arguments], capture_output=True, check=True).stdout

    wingbeat("demo", "--level", level, "--seconds", "9", "--headless", "--out", out := tmp_path / "demo.xdf")
    (exercise,) = (summary := json.loads(wingbeat("report", out, "--json")))["exercises"]
    assert exercise["level"] == level and exercise["repetitions"] >= 1
    assert exercise["measures"][measure] is not None
    if level == "berries":  # the keys that a reach presses on its way are no failed attempts
        assert (summary["attempts"], summary["success"]) == (0, None)
        assert "success: targets that were met" in out.with_suffix(".html").read_text(encoding="utf-8")
        assert "so no movement had a threshold" in out.with_suffix(".html").read_text(encoding="utf-8")
    else:
        assert set(exercise["movements"]) <= {"thumb", "index-down", "middle", "ring", "little"}
        assert "index-down" in exercise["movements"]
