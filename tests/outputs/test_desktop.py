"""`wingbeat keys` against another program's window, under Xvfb."""

import math
import os
import re
import shutil
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

from input.simulated import SimulatedHand
from recorder.xdf.reader import read_xdf
from streams import catalog, lsl
from streams.files import read_toml, write_toml
from streams.outlet import Outlet
from streams.vocabulary import Command
from tests.parsers.examples import finger, pointer
from tests.support import ROOT, running, until, wingbeat
from wingbeat.profiles.calibration import calibrate
from wingbeat.profiles.profile import Profile

linux = pytest.mark.skipif(sys.platform != "linux", reason="tests the X11 and Wayland remedies")


@pytest.fixture
def window(display, tmp_path):
    """xev over the whole screen; gives a function that returns what it has printed."""
    if not shutil.which("xev") or not shutil.which("stdbuf"):
        pytest.skip("needs xev and stdbuf")
    log = tmp_path / "xev.txt"
    words = ["stdbuf", "-oL", "xev", "-display", display, "-geometry", "1280x720+0+0", "-bw", "0"]
    with log.open("w") as file, subprocess.Popen(words, stdout=file) as xev:
        until(lambda: "Expose" in log.read_text())
        yield log.read_text
        xev.terminate()


def profile_of(tmp_path, name, example, **sections):
    profile = Profile.open(tmp_path / "profile", create=True)
    calibrate(profile, name, [example(0)])
    write_toml(profile.folder / "profile.toml", read_toml(profile.folder / "profile.toml") | sections)
    return profile.folder


def await_line(child, words):
    said = []
    for line in child.stderr:
        said.append(line)
        if words in line:
            return
    pytest.fail("".join(said))


def test_another_window_gets_exactly_one_key_a_movement(display, window, tmp_path):
    def keys(kind):
        return re.findall(rf"{kind} event.*\n.*\n.*keysym \w+, (\w+)\)", window())

    folder, hand = profile_of(tmp_path, "finger", finger.example), SimulatedHand(1)
    hand.start()
    try:
        with running("keys", "--profile", folder, "--out", tmp_path / "k.xdf", env={"DISPLAY": display}) as child:
            await_line(child, "finger is reading LeapMotion")
            time.sleep(1)  # the parser learns where the hand rests
            for count, command in enumerate([Command.UP, Command.DOWN, Command.SHOOT, Command.UP], start=1):
                hand.intend(command)
                until(lambda count=count: not hand.busy and len(keys("KeyRelease")) >= count)
            child.terminate()
            assert child.wait() == 0
    finally:
        hand.stop()
    assert keys("KeyPress") == keys("KeyRelease") == ["Up", "Down", "space", "Up"]
    actions = [event["action"] for _, event in read_xdf(tmp_path / "k.xdf").events() if event["event"] == "output"]
    assert actions == ["key up", "key down", "key space", "key up"]


@linux
@pytest.mark.parametrize(
    ("env", "remedy"),
    [({"XDG_SESSION_TYPE": "x11"}, "set DISPLAY"), ({"XDG_SESSION_TYPE": "wayland"}, "X11 (Xorg) session")],
)
def test_keys_names_the_remedy(tmp_path, env, remedy):
    folder = profile_of(tmp_path, "pointer", pointer.example)
    assert remedy in wingbeat("keys", "--profile", folder, env=env, code=1).stderr


def test_a_keystroke_that_never_arrives_is_noticed(display, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.setenv("XDG_SESSION_TYPE", "x11")
    script = (
        "from outputs import keyboard as k\nprint(k.keystroke_problem())\nk.TEST_SECONDS = 0.2\n"
        "k.pynput('keyboard').Controller.tap = lambda *_: None\nprint(k.keystroke_problem())"
    )
    works, lost = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).splitlines()
    assert works == "None" and "did not arrive" in lost


class Joystick(threading.Thread):
    """Sends still reports, and any that the test queues, each stamped as the test chooses."""

    def __init__(self):
        super().__init__(daemon=True)
        self.queued, self.done, self.outlet = [], threading.Event(), Outlet(catalog.MOUSE)
        self.start()

    def run(self):
        while not self.done.wait(0.02):
            row, stamps = self.queued.pop(0) if self.queued else ([0, 0, 0, 0], [])
            stamps.append(lsl.now())
            self.outlet.push(np.array([row, [0, 0, 0, 0]], dtype=np.float32), [stamps[0], stamps[0] + 0.001])

    def send(self, *row, after=0.3):
        time.sleep(after)
        self.queued.append((list(row), stamps := []))
        return until(lambda: stamps)[0]


@pytest.fixture
def joystick():
    stick = Joystick()
    yield stick
    stick.done.set()
    stick.join()
    stick.outlet.close()


def clicks(window):
    found = re.findall(r"ButtonPress event.*\n.*root:\((\d+),(\d+)\).*\n.*button (\d)", window())
    return [tuple(map(int, click)) for click in found]


def test_the_stick_drives_the_desktop_pointer(display, window, joystick, tmp_path):
    folder = profile_of(tmp_path, "pointer", pointer.example, fusion={"lock_movement": "pointer"})
    with running("keys", "--pointer", "--profile", folder, env={"DISPLAY": display}) as child:
        await_line(child, "pointer is reading Mouse")
        joystick.send(100, -60, 0, 0, after=1.5)
        joystick.send(0, 0, 1, 0)
        joystick.send(0, 0, 0, 1)
        until(lambda: len(clicks(window)) == 2)
    assert clicks(window) == [(740, 300, 1), (740, 300, 3)]
    assert "KeyPress" not in window()


@pytest.mark.skipif(not shutil.which("xdotool"), reason="needs xdotool")
def test_the_desktops_own_pointer_is_not_fed_back_to_it(display, window, tmp_path):
    def xdotool(*words):
        subprocess.run(["xdotool", *words], env={**os.environ, **env}, check=True)
        time.sleep(0.5)

    env = {"DISPLAY": display}
    folder = profile_of(tmp_path, "pointer", pointer.example, fusion={"lock_movement": "pointer"})
    with (
        running("stream", "mouse", "--set", "source=pointer", env=env),
        running("keys", "--pointer", "--profile", folder, env=env) as child,
    ):
        await_line(child, "pointer is reading Mouse")
        time.sleep(1.5)
        for words in (("mousemove", "600", "360"), ("mousemove_relative", "5", "0"), ("click", "1")):
            xdotool(*words)
        assert until(lambda: clicks(window)) == [(605, 360, 1)]


@pytest.mark.skipif(not shutil.which("xdotool"), reason="needs xdotool")
def test_the_radar_does_not_take_its_own_click_for_the_patients(display, window, tmp_path):
    def click():
        subprocess.run(["xdotool", "click", "1"], env={**os.environ, **env}, check=True)
        time.sleep(1)

    def made():
        return sum(event.get("action", "").startswith("click") for _, event in read_xdf(out).events())

    env, out, radar = {"DISPLAY": display}, tmp_path / "k.xdf", {"wait_seconds": 0, "other_delay": 0, "passes": 20}
    folder = profile_of(tmp_path, "pointer", pointer.example, fusion={"lock_movement": "radar"}, radar=radar)
    with (
        running("stream", "mouse", "--set", "source=pointer", env=env),
        running("keys", "--pointer", "--profile", folder, "--out", out, env=env) as child,
    ):
        await_line(child, "pointer is reading Mouse")
        time.sleep(1.5)
        for _ in range(5):
            click()
        until(lambda: made() >= 2)
    assert made() == 2


def test_the_radar_clicks_the_desktop_where_it_stood_a_delay_ago(display, window, joystick, tmp_path):
    radar = {"turn_seconds": 8, "reach_seconds": 8, "wait_seconds": 0, "other_delay": 0.25, "passes": 20}
    folder = profile_of(tmp_path, "pointer", pointer.example, fusion={"lock_movement": "radar"}, radar=radar)
    with running("keys", "--pointer", "--profile", folder, env={"DISPLAY": display}) as child:
        await_line(child, "pointer is reading Mouse")
        began = [joystick.send(0, 0, 1, 0, after=seconds) for seconds in (1.5, 0.5)][-1]
        until(lambda: clicks(window))
        turned, reached = (joystick.send(0, 0, 1, 0, after=1) for _ in range(2))
        until(lambda: len(clicks(window)) == 2)
    angle = math.tau * (turned - began - 0.25) / 8
    edge = min(639 / abs(math.sin(angle)), 359 / abs(math.cos(angle)))
    distance = math.hypot(640, 360) * (reached - turned - 0.25) / 8 % edge
    assert math.dist(clicks(window)[1][:2], (640 + distance * math.sin(angle), 360 - distance * math.cos(angle))) < 2
