"""Each kind of control in the games that read more than presses: through the real screens, or the real parsers."""

import threading
from dataclasses import replace

import numpy as np
import pygame
import pytest

from game.app import play_flow
from game.app.first_lesson import PATIENCE_SECONDS, FirstLesson
from game.app.gauge import Reach
from game.app.host import Abilities
from game.app.means import LET_GO, means_of
from game.app.round_screen import RoundScreen
from game.app.stored import Preferences, Progress
from game.app.window import App
from game.carry.rules import TripPhase
from game.contract import game_named
from game.rules.difficulty import Difficulty
from game.rules.level import load_level
from input.following import FollowingModel
from parsers.registry import default_traits, parser_class
from streams import catalog
from streams.games import GAMES
from streams.prescription import Limits
from streams.vocabulary import Command, Move, Press
from tests.game.playing import DT, FINGER, Stage
from tests.game.rules.patients import first_level
from wingbeat.playing.demo import hand_player

UP, DOWN, SHOOT = Command


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    app = App(Stage(), threading.Event(), headless=True)
    app.host.progress = Progress()  # no lesson has been seen
    yield app
    app.close()


def use(host, control, commands=()):
    """A parser by name, or "keys" or "switch"."""
    if control in ("keys", "switch"):
        host.sources, host.abilities, host.preferences = list, Abilities(), Preferences(language="en", control=control)
        return
    parser = parser_class(control)
    host.abilities = Abilities(commands, parser.continuous, parser.cue_paced)
    host.source = replace(
        FINGER, key=control, commands=commands, efforts=dict.fromkeys(commands, 0.0),
        thresholds=dict.fromkeys(commands, 0.5), traits=default_traits(control),
    )  # fmt: skip


def show(app, screen):
    app.screen, screen.app = screen, app
    screen.enter()
    return screen


def begun(app, name):
    return show(app, RoundScreen(play_flow._round(app.host, load_level(name), 1, 30), Reach()))


def exert(host, **efforts):
    host.source = replace(
        host.source, efforts=host.source.efforts | {Command(name): size for name, size in efforts.items()}
    )


@pytest.mark.parametrize(
    ("control", "commands", "games"),
    [
        ("finger", (UP, DOWN), "glide carry"), ("finger", (DOWN,), "glide carry"), ("emg", (SHOOT,), "glide carry"),
        ("pointer", (SHOOT,), "glide carry"), ("myo-pose", (UP, DOWN), "glide carry"), ("myo-pose", (SHOOT,), "carry"),
        ("keys", (), "glide carry"), ("switch", (), "carry"), ("brain-switch", (SHOOT,), "carry"),
        ("erd", (SHOOT,), "carry"), ("mu", (UP,), "glide"), ("imagery", (UP, DOWN), ""),
    ],
)  # fmt: skip
def test_a_game_suits_the_controls_that_can_give_what_it_needs(control, commands, games):
    use(host := Stage(), control, commands)
    assert [name for name in ("glide", "carry") if game_named(name).suits(means_of(host))] == games.split()


def test_one_switch_has_three_games():
    use(host := Stage(), "switch")
    assert sum(game_named(name).suits(means_of(host)) for name in GAMES.names()) >= 3


@pytest.mark.parametrize("control", ["key", "gamepad", "pointer", "myo-pose"])
def test_whatever_is_down_or_up_carries(app, control):
    use(app.host, "switch" if control in ("key", "gamepad") else control, (SHOOT,))
    screen, was = begun(app, "nest"), False
    while not screen.round.over:
        down = screen.round.phase in (TripPhase.OFFERED, TripPhase.CARRYING)
        if control == "key" and down != was:
            app._event(pygame.Event(pygame.KEYDOWN if down else pygame.KEYUP, key=pygame.K_SPACE))
        elif control == "gamepad" and down != was:
            app._event(pygame.Event(pygame.JOYBUTTONDOWN if down else pygame.JOYBUTTONUP, button=0, instance_id=1))
        elif down != was:
            exert(app.host, shoot=float(down))
        was = down
        screen.update(DT)
    assert (screen.round.clicks, screen.round.missed, screen.round.stars) == (False, 0, 3)


def test_a_brain_switch_carries_with_two_clicks_whatever_its_effort(app):
    use(app.host, "brain-switch", (SHOOT,))
    screen = begun(app, "nest")
    exert(app.host, shoot=0.9)
    while not screen.round.over:
        if screen.round.wanted:
            screen.action(Press(0, SHOOT, "brain-switch"))
        screen.update(DT)
    assert (screen.round.clicks, screen.round.missed, screen.round.stars) == (True, 0, 3)


def test_arrow_keys_glide(app):
    use(app.host, "keys")
    round = (screen := begun(app, "thermals")).round
    while not round.over:
        if round.tick % 6 == 0:
            ahead = round.ribbon(round.tick + 10)
            for key, down in ((pygame.K_UP, ahead > max(round.size, 0)), (pygame.K_DOWN, ahead < min(round.size, 0))):
                app._event(pygame.Event(pygame.KEYDOWN if down else pygame.KEYUP, key=key))
        screen.update(DT)
    assert round.stars == 3


def test_a_mouse_glides_and_its_strokes_add_nothing(app):
    use(app.host, "pointer", tuple(Command))
    round = (screen := begun(app, "thermals")).round
    exert(app.host, up=1.0)
    while not round.over:
        screen.action(Move(0, 0, 200 * (round.size - round.ribbon(round.tick + 1)), "pointer"))
        screen.update(DT)
    assert (round.missed, round.stars) == (0, 3)


def test_small_hills_are_not_taken_for_tiring_or_for_failed_tries(app):
    use(app.host, "finger", (UP,))
    screen = show(app, RoundScreen(play_flow._round(app.host, load_level("thermals"), 1, 90), Reach()))
    while not screen.done:
        exert(app.host, up=screen.round.ribbon(screen.round.tick) * (1 if screen.round.time < 45 else 0.45))
        screen.update(DT)
    assert screen.result == "over"


@pytest.fixture(scope="module")
def finger():
    return hand_player(1)[1][0]


@pytest.mark.parametrize(("name", "changes"), [("long-descent", {}), ("nest", {"hold_seconds": 15})])
@pytest.mark.parametrize("cued", [True, False])
def test_rest_creeps_into_no_slow_movement_or_long_hold_through_the_real_parser(finger, name, changes, cued):
    level = load_level(name).model_copy(update=changes)
    game, hand = game_named(level.game), FollowingModel(1)
    parser = parser_class("finger")(finger.checked_settings(), finger.calibration)
    columns = [catalog.LEAP_LABELS.index(label) for label in finger.calibration.channels]
    slow = Difficulty(movement_seconds=8 if level.game == "glide" else 2)
    round, player = game.rules(level, 2, [UP], difficulty=slow, limits=Limits(), seconds=45), game.player(1)
    while not round.over:
        hand.follow(round.time, player.act(round).efforts)
        times = np.array([round.time])
        parser.step(times, hand.samples(times)[0][:, columns])
        effort = parser.efforts[UP]
        round.exert({UP: effort}, [UP] * (effort >= 0.5 * (LET_GO if round.held else 1)))
        round.step()
        for cue in round.drain().cues if cued else ():
            parser.cue(round.time, cue)
    if cued:
        assert (round.missed, round.success) == (0, 1)
    else:  # the cues are what prevents it
        assert round.missed


def lesson_of(app, name):
    flow = play_flow.first_lesson(app, load_level(name))
    return flow, show(app, next(flow))


def wait(screen, seconds):
    for _ in range(round(seconds * 10)):
        screen.age += 0.1
        screen.update(0.1)


@pytest.mark.parametrize("game", [name for name in GAMES.names() if game_named(name).has_lesson])
def test_the_first_lesson_has_no_words_waits_for_the_patient_and_comes_once(app, game, monkeypatch):
    flow, screen = lesson_of(app, first_level(game))
    monkeypatch.setattr("game.app.canvas.Canvas.text", None)
    wait(screen, 20)
    screen.draw(app.canvas)
    assert isinstance(screen, FirstLesson) and screen.round.repetitions and not screen.done
    for effort in (0.3, 0, 0.3, 0):  # too weak for a command, and good enough here
        exert(app.host, up=effort)
        wait(screen, 0.8)
    wait(screen, 1)
    assert (screen.done, app.host.events, app.host.markers) == (True, [], [])
    with pytest.raises(StopIteration):
        flow.send(screen.result)
    assert not list(play_flow.first_lesson(app, load_level(first_level(game))))


def test_a_lesson_that_nobody_answers_ends_and_comes_again(app):
    flow, screen = lesson_of(app, "nest")
    wait(screen, PATIENCE_SECONDS + 1)
    with pytest.raises(StopIteration):
        flow.send(screen.result)
    assert screen.done and lesson_of(app, "nest")


def test_each_game_keeps_its_own_difficulty(app):
    host, hard = app.host, Difficulty(pace=1.8, spacing=0.6, movement_seconds=2)
    host.progress = host.progress.after(1, 1, 1, hard).after(1, 1, 1, Difficulty(pace=0.5), "glide")
    paces = [play_flow._round(host, load_level(name), 1, 30).now.pace for name in ("meadow", "thermals", "nest")]
    assert paces == [1.8, 0.5, 1]


@pytest.mark.parametrize(
    ("control", "name", "shown"),
    [("pointer", "thermals", "pointer-up"), ("pointer", "nest", "click"), ("switch", "nest", "switch"),
     ("emg", "nest", "close"), ("brain-switch", "nest", "imagine-feet")],
)  # fmt: skip
def test_the_lesson_shows_the_patients_own_movement(app, control, name, shown):
    use(app.host, control, (SHOOT,))
    _, screen = lesson_of(app, name)
    wait(screen, 4)
    assert screen._movement()[0].name == shown
