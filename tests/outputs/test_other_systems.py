"""The outputs against what pynput and Python do on Windows and macOS."""

import socket
import sys
import threading
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest

from input.mouse import POINTER
from outputs import base, keyboard, trigger_guard
from outputs.pointer import Pointer
from streams import catalog
from streams.errors import WingbeatError
from streams.vocabulary import Command, Move, Press, RightClick


class Mouse:
    """A controller whose moves take effect after `lag` seconds, as posted events do on macOS."""

    def __init__(self):
        self.lag, self.clicks, self.place, self._wanted = 0.0, [], (0, 0), None

    @property
    def position(self):
        if self._wanted and time.monotonic() >= self._wanted[1]:
            self.place, self._wanted = self._wanted[0], None
        return self.place

    @position.setter
    def position(self, place):
        self._wanted = place, time.monotonic() + self.lag

    def click(self, button):
        self.clicks.append(self.position)


@pytest.fixture
def desk(monkeypatch):
    mouse, buttons = Mouse(), SimpleNamespace(left=1, right=2)
    monkeypatch.setitem(sys.modules, "pynput.mouse", SimpleNamespace(Controller=lambda: mouse, Button=buttons))
    output = Pointer(base.OutputSettings(), lambda _: None)
    output.open()
    output.handle(base.Mode(radar=False))
    return output, mouse


def test_the_radar_clicks_only_once_the_pointer_has_arrived(desk):
    output, mouse = desk
    mouse.lag = 0.03
    output.handle(base.ClickAt(300, 200))
    assert mouse.clicks == [(300, 200)]


def test_a_locked_windows_desktop_has_no_position_and_is_no_failure(desk):
    output, mouse = desk
    mouse.place = None
    output.handle(Move(0, 5, 5))
    mouse.place = (10, 10)
    output.handle(Move(0, 5, 5))
    assert mouse.position == (15, 15)


@pytest.mark.parametrize(
    ("spec", "host", "repeated"), [(POINTER, "", False), (POINTER, "other", True), (catalog.MOUSE, "", True)]
)
def test_what_was_read_from_this_desktop_is_not_done_to_it_again(desk, spec, host, repeated):
    output, mouse = desk
    output.leave_out([replace(spec, host=host or socket.gethostname())], {"stick": "Mouse", "brain": "EEG"})
    for action in (Move(0, 5, 0, "stick"), Press(0, Command.SHOOT, "stick"), RightClick(0, "stick")):
        output.handle(action)
    output.handle(Press(0, Command.SHOOT, "brain"))
    assert mouse.clicks == ([(5, 0)] * 3 if repeated else [(0, 0)])


@pytest.fixture
def mac_keyboard(monkeypatch):
    """Gives the threads in which controllers were made. It has no listener, and no Insert key."""
    threads, names = [], SimpleNamespace(__members__=dict.fromkeys(["up", "down", "space"], 1))
    module = SimpleNamespace(Key=names, Controller=lambda: threads.append(threading.current_thread()))
    monkeypatch.setitem(sys.modules, "pynput.keyboard", module)
    monkeypatch.setattr(keyboard, "sys", SimpleNamespace(platform="darwin"))
    return threads


def test_the_keyboard_layout_is_read_in_the_starting_thread(hub_with, mac_keyboard):
    hub_with(keyboard={}).use_desktop()
    assert mac_keyboard == [threading.current_thread()]


def test_a_key_that_the_system_lacks_is_named(hub_with, mac_keyboard):
    with pytest.raises(WingbeatError, match="'insert' is not a key on this system"):
        hub_with(keyboard={"keys": {"up": "insert"}}).use_desktop()


@pytest.mark.parametrize("trusted", [True, False])
def test_macos_is_asked_whether_it_lets_keys_through(monkeypatch, mac_keyboard, trusted):
    monkeypatch.setitem(sys.modules, "HIServices", SimpleNamespace(AXIsProcessTrusted=lambda: trusted))
    assert keyboard.keystroke_problem() == (None if trusted else keyboard.MACOS)


def test_the_guard_reads_no_orders_while_its_line_loads_libraries(monkeypatch, capfd):
    settings, reading, overlapped = ['{"line": "lsl"}'], threading.Event(), []

    def read_line():
        return settings.pop() if settings else reading.set()

    def line(_):
        overlapped.append(reading.wait(0.3))
        return SimpleNamespace(set=lambda high: None, close=lambda: None)

    monkeypatch.setitem(trigger_guard.LINES, "lsl", line)
    trigger_guard.guard(read_line, threading.Event())
    assert overlapped == [False] and capfd.readouterr().out == "ready\n"
