"""What a click is, and how large the window opens."""

import pygame
import pytest

from game.app import mouse
from game.app.gauge import Reach
from game.app.menu import Item, Menu, Proof
from game.app.round_screen import RoundScreen
from game.app.window import window_size
from game.flight.rules import Round
from game.pointer.overlay import MenuPointer
from game.rules.level import load_level
from streams.vocabulary import Command, Move, Press
from tests.game.access.stepping import Showing


def menu():
    return Menu("", [Item(name, name) for name in "abc"])


def middle_of(app, row):
    return app.canvas.rect(app.screen._boxes()[row][1]).center


def flight():
    return RoundScreen(Round(load_level("meadow"), 1), Reach())


@pytest.mark.parametrize(("same_mouse", "answers"), [(True, []), (False, ["pause"])])
def test_a_click_pauses_only_if_it_is_not_the_patients_shot(start, same_mouse, answers):
    shown = Showing(app := start(control="sensor"), flight())
    app.pointer = MenuPointer((320, 180), ["pointer"], {})
    app.pointer.is_desktops = lambda: same_mouse
    shown.click((9, 9))
    assert shown.answers == answers


def test_the_desktops_own_pointer_chooses_once_and_where_it_is_seen(start):
    shown = Showing(app := start(control="sensor"), menu(), menu())
    app.pointer = MenuPointer((320, 180), ["pointer"], {})
    app.pointer.is_desktops = lambda: True
    place, actions = middle_of(app, 2), [[Move(0, 500, 500), Press(0, Command.SHOOT)]]
    shown.post(pygame.MOUSEMOTION, pos=place)
    shown.click(place)
    app.host.drain = lambda: actions.pop() if actions else []
    shown.wait(1)
    assert shown.answers == ["c"]


def test_a_click_is_a_switch_wherever_the_pointer_lies(start, monkeypatch):
    marks, proof = [], Proof("", {Command.SHOOT}, 20)
    shown = Showing(app := start(control="switch"), proof, menu(), menu(), flight())
    app.host.mark = marks.append
    shown.click((1, 1))
    shown.click(middle_of(app, 2))  # the mouse has just moved there
    monkeypatch.setattr(mouse, "AIMED_SECONDS", 0)
    shown.click(middle_of(app, 2))
    marks.clear()
    shown.click((1, 1))
    assert shown.answers == [True, "c", "a"]
    assert marks and app.keys_held == {Command.SHOOT}
    shown.post(pygame.MOUSEBUTTONUP, button=1, pos=(1, 1))
    assert not app.keys_held


@pytest.mark.parametrize("desktop", [(1024, 600), (1280, 720), (1366, 768), (800, 1280)])
def test_the_window_leaves_room_for_its_title_bar_on_a_small_screen(desktop):
    width, height = window_size(desktop)
    assert width <= desktop[0] and height <= desktop[1] - 70 and width / height == pytest.approx(16 / 9, abs=0.01)
    assert window_size((1920, 1080)) == (1280, 720)
