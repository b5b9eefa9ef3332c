"""Screens stepped by hand on a stand-in host, with real rendering."""

import ast
import re
import threading
from contextlib import nullcontext
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import polib
import pygame
import pytest

from game.app import journey_pictures, play_flow, setup_flow, words
from game.app.canvas import Canvas
from game.app.flight import IDLE_SECONDS, Flight
from game.app.gauge import Reach
from game.app.host import Abilities
from game.app.menu import Item, Menu
from game.app.stored import Preferences, Progress
from game.app.window import App
from game.rules.difficulty import Difficulty
from game.rules.level import all_levels, load_level
from game.rules.round import Round
from game.view.palette import contrast
from streams.errors import WingbeatError
from streams.prescription import Prescription
from streams.vocabulary import Command, Press
from tests.support import ROOT
from wingbeat.exchange.at_home import Exchange
from wingbeat.live.controls import SILENT_SECONDS, Source
from wingbeat.live.recording import DISK_TROUBLE, RECORDER_BACK, RECORDER_GONE
from wingbeat.profiles.profile import Profile

LIVE = Source(
    "finger", "finger", "hand", "LeapMotion", "live", "", (Command.UP,), {Command.UP: 0}, {Command.UP: 0.5}, True
)
DT = 1 / 60


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    host = SimpleNamespace(
        name="Zoë", source=LIVE, events=[], preferences=Preferences(language="en"),
        progress=Progress(taught=["flight"]), prescription=Prescription(), abilities=Abilities(tuple(Command)),
        pointer=lambda size: None, mark=lambda marker: None, drain=list, save=lambda: None, levels=all_levels,
    )  # fmt: skip
    host.sources = lambda: [host.source]
    host.event = lambda name, **fields: host.events.append(name)
    app = App(host, threading.Event(), headless=True)
    yield app
    app.close()
    words.use_language("en")


def shown(app, screen):
    screen.app = app
    screen.enter()
    return screen


def wait(screen, seconds):
    for _ in range(round(seconds / DT)):
        if not screen.done:
            screen.age += DT
            screen.update(DT)


def flight(app):
    return shown(app, Flight(Round(load_level("meadow"), 1), Reach()))


@pytest.mark.parametrize(
    ("commands", "moves"),
    [
        (tuple(Command), ["down", "down", "up", "shoot"]),
        ((Command.UP, Command.DOWN), ["down", "up"]),
        ((Command.UP, Command.SHOOT), ["up", "up", "shoot"]),
        ((Command.DOWN,), [2.0, "down"]),
    ],
)
def test_any_set_of_commands_works_a_menu(app, commands, moves):
    app.host.abilities = Abilities(commands)
    menu = shown(app, Menu("", [Item(name, name) for name in "abc"]))
    menu.action(Press(0, commands[0]))
    assert (menu.done, menu.at) == (False, 0), "a movement left over from the last screen is ignored"
    wait(menu, 1)
    for move in moves:
        wait(menu, move) if isinstance(move, float) else menu.action(Press(0, Command(move)))
    assert menu.result == "b"


def test_stray_commands_put_a_countdown_off_but_only_a_key_ends_it(app):
    app.host.abilities = Abilities((Command.UP, Command.DOWN))
    for by_hand, result in ((False, "a"), (True, None)):
        menu = shown(app, Menu("", [Item(name, name) for name in "ab"], auto=10))
        for _ in range(20):
            assert menu.age > 29 or not menu.done
            wait(menu, 2)
            menu.press(Command.DOWN, by_hand)
        assert menu.result == result


@pytest.mark.parametrize(
    ("choice", "by_hand", "proof", "control"),
    [
        ("keys", True, Command.DOWN, "keys"),
        ("keys", True, Command.SHOOT, ""),
        ("keys", False, None, ""),
        ("switch", False, Command.SHOOT, "switch"),
        ("switch", False, None, ""),
    ],
)
def test_keys_or_a_switch_are_kept_only_once_they_have_been_used(app, choice, by_hand, proof, control):
    flow = setup_flow.choose_control(app)
    next(flow)
    wait(menu := shown(app, flow.send([])), 1)
    menu.at = [item.value for item in menu.items].index(choice)
    menu.press(Command.SHOOT, by_hand)
    wait(asked := shown(app, flow.send(menu.result)), 1)
    asked.press(proof, True) if proof else wait(asked, 30)
    assert asked.done
    with pytest.raises(StopIteration) if control else nullcontext():
        assert flow.send(asked.result).title == "Looking for your device"
    assert app.host.preferences.control == control


def test_a_pointer_reaches_every_item_of_a_long_menu(app):
    menu = shown(app, Menu("", [Item(str(number), number) for number in range(12)]))
    for row in (-1, -1, 1):
        menu.click(app.canvas.rect(menu._boxes()[row][1]).center)
    assert menu.result == 11


def test_rounds_and_rests_follow_the_prescription_until_the_goal(app):
    host, ended, kinds = app.host, {}, []
    host.prescription = Prescription(exercise="meadow", repetitions=25, round_seconds=20, rest_seconds=3)
    host.checks, host.exchange, host.end_session = list, str, ended.update
    host.adapt = host.begin_session = lambda *_: None
    flow, result = play_flow.session(app, play_flow.Wishes(seed=1)), None
    while "Today's goal is reached!" not in kinds:
        screen = shown(app, flow.send(result))
        kinds.append(getattr(screen, "title", "flight"))
        while not screen.done:
            wait(screen, 1)
            if isinstance(screen, Flight) and screen.round.wanted:
                screen.press(screen.round.wanted, False)
            elif isinstance(screen, Menu):
                screen.press(Command.SHOOT, False)
        result = screen.result
    assert kinds[1:4] == ["flight", "Well flown!", "flight"]
    assert kinds[-4:-1] == ["flight", "How do you feel?", "Saving"]
    assert (ended["reason"], ended["active_seconds"]) == ("goal", 20 * kinds.count("flight"))
    assert ended["repetitions"] == host.progress.today.repetitions >= 25


def test_in_a_tall_window_the_cards_of_a_flight_stay_at_its_edges(app):
    surface = pygame.Surface((1024, 768), pygame.SRCALPHA)
    flight(app).draw(Canvas(surface, app.host.preferences))
    rows = np.flatnonzero(pygame.surfarray.array_alpha(surface).any(axis=0))
    assert rows.min() < 20 and rows.max() > 748 and not ((rows > 70) & (rows < 698)).any()


def test_a_gamepad_works_a_menu(app):
    app.screen = menu = shown(app, Menu("", [Item(name, name) for name in "abc"]))
    for value in (0.9, 0.95, 0.0):
        app._event(pygame.Event(pygame.JOYAXISMOTION, axis=1, value=value))
    app._event(pygame.Event(pygame.JOYHATMOTION, value=(0, -1)))
    app._event(pygame.Event(pygame.JOYBUTTONDOWN, button=0))
    assert menu.result == "c"


def test_a_lost_signal_stops_time_and_input_and_play_resumes_by_itself(app):
    screen = flight(app)
    wait(screen, 1)
    app.host.source = replace(LIVE, state="hidden")
    wait(screen, DT)
    assert not screen.playing
    assert SILENT_SECONDS + DT < 0.5
    screen.action(Press(0, Command.UP))
    wait(screen, 5)
    assert (screen.round.time, screen.round.repetitions) == (1, 0)
    app.host.source = LIVE
    wait(screen, 2)
    assert screen.playing
    assert [name for name in app.host.events if name in ("pause", "resume")] == ["pause", "resume"]


def test_doing_nothing_pauses(app):
    screen = flight(app)
    wait(screen, 3 * IDLE_SECONDS)
    assert screen.result == "pause"


@pytest.mark.parametrize(("later", "result"), [(0.9, None), (0.6, "tired")])
def test_a_shrinking_range_brings_a_rest(app, later, result):
    screen = flight(app)
    for peak in [1.0] * 8 + [later] * 5:
        for effort in (peak, 0.0):
            app.host.source = replace(LIVE, efforts={Command.UP: effort})
            wait(screen, 0.1)
    assert screen.result == result


def test_the_prescribed_rest_comes_before_flying_on(app):
    rest = shown(app, play_flow.Rest(Round(load_level("meadow"), 1), 10, False))
    rest.press(Command.SHOOT, True)
    assert not rest.done
    wait(rest, 10.1)
    rest.press(Command.SHOOT, True)
    assert rest.result is True


def test_stars_open_landscapes_and_the_prescription_chooses_the_level(app):
    host, first = app.host, set()
    for rounds in range(12):
        host.progress = Progress(rounds=rounds)
        first.add(play_flow.next_level(host).landscape)
    assert first == {"meadow"}
    for _ in range(8):
        host.progress = host.progress.after(10, 60, 3, Difficulty())
    assert (host.progress.stars_missing("mountains"), host.progress.today.repetitions) == (0, 80)
    host.prescription = Prescription(exercise=" High-Peaks")
    assert play_flow.next_level(host).name == "high-peaks"


@pytest.mark.parametrize("chosen", [{}, {"language": "de", "text_scale": 1.5, "mirror": True}])
def test_all_text_reaches_7_to_1_on_the_rendered_frame_and_targets_are_44_px(app, monkeypatch, chosen):
    setup_flow.prefer(app, **chosen)
    ratios, draw = [], Canvas.text

    def measuring(canvas, text, box, *style):
        area = canvas.surface.subsurface(canvas.rect(box))
        before = pygame.surfarray.array3d(area)
        draw(canvas, text, box, *style)
        after = pygame.surfarray.array3d(area)
        change = np.abs(after.astype(int) - before).sum(axis=2)
        if text:
            at = np.unravel_index(change.argmax(), change.shape)
            ratios.append((contrast(after[at].tolist(), before[at].tolist()), text))

    monkeypatch.setattr(Canvas, "text", measuring)
    home = Menu("Hello", [Item("Play")], journey_pictures.calendar(app.host), note="A note")
    app.host.source = replace(LIVE, state="lost")
    for screen in (home, next(setup_flow.settings(app)), next(play_flow.choose_level(app)), flight(app)):
        shown(app, screen).backdrop(DT)
        screen.draw(app.canvas)
        if isinstance(screen, Menu):
            assert min(app.canvas.rect(box).height for _, box in screen._boxes()) >= 44
    assert len(ratios) > 50
    assert min(ratios)[0] >= 7, min(ratios)


def test_every_sentence_has_its_german_with_the_same_blanks():
    german = {entry.msgid: entry.msgstr for entry in polib.pofile(str(words.FOLDER / "de.po"))}
    said = {
        node.args[0].value
        for file in (ROOT / "game").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "_" and isinstance(node.args[0], ast.Constant)
    }
    assert len(said) > 100
    assert said - set(german) == set()
    for english, translated in german.items():
        assert sorted(re.findall(r"{\w+}", english)) == sorted(re.findall(r"{\w+}", translated)), english


def test_what_saving_and_the_exchange_tell_the_patient_is_german_too():
    told = [DISK_TROUBLE, RECORDER_BACK, RECORDER_GONE, Exchange(1, True).message]
    words.use_language("de")
    try:
        assert not any(re.search(r"\b(Your|Saving)\b", words.retold(message)) for message in told)
        assert words.retold("Not known. At all.") == "Not known. At all."
    finally:
        words.use_language("en")


def test_version_1_preferences_and_progress_open():
    profile = Profile.open(ROOT / "tests/formats/v1/played")
    assert profile.section("preferences", Preferences).control == "switch"
    assert sum(day.repetitions for day in profile.section("progress", Progress).days.values()) > 0


def test_a_quick_check_that_cannot_be_saved_does_not_blame_the_sensor(app):
    lesson = SimpleNamespace(
        offer=SimpleNamespace(label="finger"), commands=(), prompts=lambda commands: [], finish=None, close=lambda: None
    )
    app.host.checks = lambda: [lesson]
    flow = setup_flow.quick_check(app)
    next(flow)
    flow.send(None)
    told = flow.send(WingbeatError("Free some space."))
    assert (told.title, told.note) == ("That did not work", "Free some space.")
