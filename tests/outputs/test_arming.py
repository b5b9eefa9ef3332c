"""From a sensor's samples to the trigger line, through `--arm`."""

import threading
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import pygame
import pytest

from game.app import words
from outputs.runner import REFUSING
from recorder.xdf.reader import read_xdf
from streams import catalog, lsl
from streams.errors import WingbeatError
from streams.outlet import Outlet
from tests.outputs.receivers import fall, high, long_pulses, rises, udp_server
from tests.parsers.examples import pointer
from tests.support import running, until
from wingbeat.live.session import Session
from wingbeat.playing.host import SessionHost
from wingbeat.playing.play import play
from wingbeat.profiles.calibration import calibrate
from wingbeat.profiles.profile import Profile


class Switch(threading.Thread):
    """A puff switch, whose samples can come late or not at all. While `puffing`, it shoots three times a second."""

    def __init__(self):
        super().__init__(daemon=True)
        self.lag, self.puffing, self.plugged, self.done = 0.0, True, True, threading.Event()

    def run(self):
        with Outlet(catalog.MOUSE) as outlet:
            while not self.done.wait(0.02):
                down = self.puffing and lsl.now() % 0.3 < 0.15
                if self.plugged:
                    outlet.push(np.array([[0, 0, down, 0]], dtype=np.float32), [lsl.now() - self.lag])


@pytest.fixture
def switch():
    switch = Switch()
    switch.start()
    yield switch
    switch.done.set()
    switch.join()


@pytest.fixture
def patient(profile_with, udp):
    """A profile with a trigger, and with a harmless output that shows which movements reached the outputs."""
    with udp_server() as witness:
        profile = profile_with(trigger=long_pulses(udp), **{"bci2000-out": {"port": witness.port}})
        calibrate(profile, "pointer", [pointer.example(0)])
        yield SimpleNamespace(profile=profile, movements=lambda: witness.data().count(b"TargetCode 3\n"))


@pytest.fixture(params=["play", "keys"])
def command(request, patient, tmp_path):
    @contextmanager
    def start(*more):
        words, env = ["play", "--headless", "--seconds", 100], {}
        if request.param == "keys":
            words, env = ["keys", "--no-check"], {"DISPLAY": request.getfixturevalue("display")}
        with running(*words, "--profile", patient.profile.folder, "--out", tmp_path / "s.xdf", *more, env=env) as child:
            yield child

    return start


def actions(path):
    events = [event for _, event in read_xdf(path).events() if event["event"] == "output"]
    return [event["action"] for event in events if event["name"] == "trigger"]


def actions_so_far(path):
    return actions(path) if path.exists() else []


def test_without_the_flag_the_line_is_never_touched(command, patient, switch, udp):
    with command():
        until(lambda: patient.movements() >= 5)
    assert not udp.got


def test_an_armed_line_follows_fresh_movements_only_and_falls_with_the_signal(command, patient, switch, udp, tmp_path):
    switch.lag = 0.7  # too late for a pulse, and too little to be taken for another clock
    with command("--arm", "trigger") as child:
        until(lambda: udp.got)
        until(lambda: rises(udp) or "refused: late" in actions_so_far(tmp_path / "s.xdf"))
        before = patient.movements()
        until(lambda: patient.movements() >= before + 5)
        assert not rises(udp), "a late movement gave a pulse"
        switch.lag = 0
        until(lambda: high(udp))
        switch.plugged = False
        fall(udp)
        switch.plugged = True
        until(lambda: high(udp))
        child.terminate()
        fall(udp)
        assert child.wait(30) == 0, child.stderr.read()
    done = actions(tmp_path / "s.xdf")
    assert done[0] == "armed" and "refused: late" in done
    assert done.count("high") == rises(udp)


@pytest.mark.parametrize("lag", [-30, 3])
def test_a_sensor_whose_clock_is_off_gives_no_pulse(command, patient, switch, udp, tmp_path, lag):
    switch.lag = lag
    with command("--arm", "trigger"):
        until(lambda: "armed" in actions_so_far(tmp_path / "s.xdf"))
        before = patient.movements()
        until(lambda: patient.movements() >= before + 10)
    assert not rises(udp)


def test_a_line_that_cannot_be_armed_ends_the_command(command, profile_with, tmp_path):
    profile_with(trigger={"line": "serial", "device": str(tmp_path / "absent")})
    with command("--arm", "trigger") as child:
        assert child.wait(60) == 1
        assert "did not open" in child.stderr.read()


def test_the_pause_key_lowers_the_line(patient, switch, udp, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setattr("wingbeat.playing.play.stop_event", threading.Event)
    paused = []

    def pause_during_a_pulse(app):
        if high(udp) and app.screen.playing and not paused:
            switch.puffing = False  # a puff would choose "Play on"
            paused.append(True)
            pygame.event.post(pygame.event.Event(pygame.KEYDOWN, key=pygame.K_p))
        elif paused and not high(udp):
            app.stop.set()

    play(patient.profile, seconds=30, skip_menus=True, arm=["trigger"], on_frame=pause_during_a_pulse)
    assert paused
    fall(udp)


@contextmanager
def hosted(profile, *arm):
    with Session(profile, simulated=True) as session:
        host = SessionHost(session, arm=arm)
        yield host, lambda: host.begin_session(host.levels()[0], 0)


def test_after_a_failed_arming_the_next_play_is_armed_or_refused_again(profile_with, udp, tmp_path):
    profile = profile_with(trigger={"line": "serial", "device": str(tmp_path / "absent")})
    with hosted(profile, "trigger") as (host, press_play):
        for _ in range(2):
            with pytest.raises(WingbeatError, match="did not open"):
                press_play()
        assert not list(profile.sessions.glob("*.xdf")), "a Play that did not begin is no session"
        trigger = host.session.outputs.outputs["trigger"]
        trigger.settings = trigger.Settings(**long_pulses(udp))  # the cable is plugged in
        for _ in range(2):
            press_play()
            host.end_session(reason="quit")
            assert actions(host.recording) == ["armed"]


def test_a_play_after_the_trigger_has_failed_is_refused(profile_with, udp):
    with hosted(profile_with(trigger=long_pulses(udp)), "trigger") as (host, press_play):
        press_play()
        host.session.outputs.outputs["trigger"]._guard.kill()
        until(host.problem)
        with pytest.raises(WingbeatError, match="guard process ended"):
            press_play()


def test_choosing_a_player_disarms_and_says_so(udp, capsys):
    profile = Profile.create("Ann")
    with (profile.folder / "profile.toml").open("a") as file:
        file.write(f'[outputs.trigger]\nline = "udp"\nport = {udp.port}\n')
    with hosted(Profile(profile.folder), "trigger") as (host, press_play):
        host.choose_player(0)
        press_play()
        assert "Not armed" in host.problem() and "Not armed" in capsys.readouterr().err
    assert not udp.got


def test_that_nothing_is_armed_stays_on_show_after_saving_and_is_told_in_german():
    profile = Profile.create("Ann")
    with hosted(profile, "trigger") as (host, press_play):
        host.choose_player(0)
        host.save()
        press_play()
        words.use_language("de")
        try:
            assert "Not armed" in host.problem() and "Not armed" not in words.retold(host.problem())
            assert all(words.retold(warning) != warning for warning in REFUSING.values())
        finally:
            words.use_language("en")


def test_arming_is_not_dropped_unseen_when_the_last_player_is_damaged(monkeypatch, capsys):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    ann, _ = Profile.create("Ann"), Profile.create("Ben")
    (ann.folder / "prescription.toml").write_text("repetitions = -1")
    monkeypatch.setattr("wingbeat.playing.play.last_player", lambda: ann)
    monkeypatch.setattr("wingbeat.playing.play.stop_event", threading.Event)

    @contextmanager
    def choosing_ben(host, *_):
        host.choose_player(1)
        raise KeyboardInterrupt
        yield

    monkeypatch.setattr("wingbeat.playing.play._application", choosing_ben)
    with pytest.raises(KeyboardInterrupt):
        play(None, simulated=True, arm=["trigger"])
    assert "Not armed" in capsys.readouterr().err
