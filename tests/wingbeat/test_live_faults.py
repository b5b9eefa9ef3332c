"""No fault in a live session goes unseen: each is shown, recorded and logged, and stops hazardous outputs."""

import errno
import os
import threading
import time
from contextlib import contextmanager

import pytest

from game.app import words
from parsers.base import Calibration
from parsers.fusion.arbiter import Arbiter
from parsers.mapping import Mapping
from parsers.registry import BUILT_IN
from recorder.capture import take
from recorder.capture.recorder import Recorder
from recorder.xdf.reader import read_xdf
from recorder.xdf.writer import XdfWriter
from streams import inlet, lsl
from streams.outlet import Outlet
from streams.vocabulary import Command
from tests.parsers.fusion.scenes import HAND_SPEC, hand
from tests.support import until, wingbeat
from wingbeat import __version__
from wingbeat.live import line, recording
from wingbeat.live.controls import PART_FAILED, Controls
from wingbeat.live.session import Session
from wingbeat.profiles.profile import Profile
from wingbeat.system import failures, logbook

PLUGIN = """from wingbeat import Parser
from streams.matching import Need
class Tilt(Parser):
    name, wants = "tilt", Need(names=("Hand",))
    def step(self, times, values):
        return self.treshold
"""


@pytest.fixture(autouse=True)
def scripted(monkeypatch):
    monkeypatch.setitem(BUILT_IN, "scripted", "tests.parsers.fusion.scenes:Scripted")


@contextmanager
def sending(offset=lambda number: 0.0):
    """A movement every half second, with each stamp moved by `offset`."""
    stop = threading.Event()

    def send(outlet):
        number = 0
        while not stop.wait(0.02):
            number += outlet.has_listeners()
            outlet.push([[float(number % 25 > 20) + number % 2 / 100]], [lsl.now() + offset(number)])

    with Outlet(HAND_SPEC) as outlet:
        thread = threading.Thread(target=send, args=(outlet,))
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()


@pytest.fixture
def controls():
    with Controls([hand("a")]) as controls:
        controls.events, controls.cut = [], threading.Event()
        controls.on_event, controls.on_danger = lambda at, event: controls.events.append(event), controls.cut.set
        yield controls


def events(controls, name):
    return [event for event in controls.events if event["event"] == name]


def shown(controls):
    return controls.sources()[0].state, controls.sources()[0].message


def fail(*arguments, **more):
    raise RuntimeError("broken on purpose")


def test_stamps_that_fall_ever_further_behind_are_told_and_recorded_until_they_are_on_time(controls, monkeypatch):
    monkeypatch.setattr(line, "FAULT_SECONDS", 0.1)
    lag = [-3.0]
    with sending(lambda number: lag[0] * (1 + number / 200)):
        until(lambda: shown(controls) == ("error", line.LATE) and events(controls, "fault"))
        assert not controls.trusted() and not controls.drain()
        assert events(controls, "fault")[0]["reason"] == "late"
        assert until(lambda: events(controls, "dropped"))[0]["seconds"] >= 3
        lag[0] = 0.0
        until(lambda: events(controls, "recovered") and controls.drain() and controls.trusted())


def test_one_live_stamp_an_hour_ahead_leaves_the_source_working(controls):
    with sending(lambda number: 3600.0 * (number == 10)):
        until(controls.cut.is_set)
        controls.drain()
        until(controls.drain)
        assert controls.pipeline.arbiter.gauges["a"].samples.newest <= lsl.now()
        until(controls.trusted)


def test_a_clock_that_stays_ahead_plays_but_is_not_trusted(controls):
    with sending(lambda number: 3600.0):
        until(lambda: shown(controls) == ("live", line.AHEAD))
        controls.drain()
        assert until(controls.drain)[0].time < lsl.now() + 1 and not controls.trusted()


def test_a_clock_that_stays_behind_plays_but_is_not_trusted(controls):
    with sending(lambda number: -3.0):
        until(lambda: shown(controls) == ("live", line.BEHIND))
        controls.drain()
        assert until(controls.drain)[0].time > lsl.now() - 2 and not controls.trusted() and controls.cut.is_set()
        assert events(controls, "fault")[-1]["lead"] == pytest.approx(-3, abs=0.3)


def test_a_fault_in_fusion_is_shown_and_fusion_goes_on(controls, monkeypatch, caplog):
    monkeypatch.setattr("wingbeat.live.controls.FAULT_SECONDS", 0.5)
    with sending():
        until(controls.trusted)
        with monkeypatch.context() as patch:
            patch.setattr(Arbiter, "tick", fail)
            until(lambda: shown(controls) == ("error", PART_FAILED) and "broken on purpose" in caplog.text)
            assert controls.cut.is_set() and not controls.trusted() and controls.fault
        controls.events.clear()
        until(lambda: controls.trusted() and events(controls, "quality"))


def test_a_fault_in_a_parser_that_stands_by_is_shown_and_play_goes_on():
    with Session() as session, sending():
        controls = session.controls
        controls.use([hand("a"), hand("b")], {"lock_source": "a"})
        until(lambda: len(controls.pipeline.parsers) == 2)
        controls.pipeline.parsers["b"].cue = fail
        session.cue("go")
        assert "parser scripted failed" in session.problem() and not controls.broken()
        until(controls.drain)


def test_a_clock_that_is_ahead_is_told_where_it_keeps_an_output_off():
    profile = Profile.create("Ann")
    profile.save_mapping(hand("a"))
    with (profile.folder / "profile.toml").open("a") as file:
        file.write('\n[outputs.trigger]\nline = "lsl"\n')
    with Session(profile) as session, sending(lambda number: 3600.0):
        assert until(session.problem) == line.AHEAD


def test_a_listeners_fault_is_shown_and_the_command_still_arrives(controls):
    controls.on_action = fail
    with sending():
        until(controls.drain)
        assert controls.problem == PART_FAILED and controls.cut.is_set() and not controls.trusted()


def test_a_failing_search_is_shown_and_tried_again(controls, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(inlet, "search", fail)
        until(lambda: shown(controls) == ("error", inlet.SEARCH_FAILED))
    with sending():
        until(controls.trusted)


def test_any_thread_that_dies_is_shown_in_a_session(monkeypatch):
    monkeypatch.setattr(failures, "_uncaught", [])
    monkeypatch.setattr(threading, "excepthook", failures._thread_ended)
    with Session() as session:
        assert session.controls.trusted() and not session.problem()
        threading.Thread(target=fail).start()
        assert until(session.problem) == PART_FAILED and not session.controls.trusted()


def refuse(number):
    def sync(self):
        raise OSError(number, os.strerror(number))

    return sync


@pytest.mark.parametrize(
    ("owner", "name", "fault", "told"),
    [
        (XdfWriter, "sync", refuse(errno.ENOSPC), recording.DISK_TROUBLE),
        (XdfWriter, "sync", refuse(errno.EROFS), recording.DISK_REFUSES),
        (Recorder, "_move", fail, recording.RECORDER_GONE),
        (take, "Subscription", fail, recording.RECORDER_GONE),
    ],
)
def test_only_a_full_disk_is_told_as_one(tmp_path, monkeypatch, caplog, owner, name, fault, told):
    with Outlet(HAND_SPEC), Recorder(tmp_path / "a.xdf", lambda spec: True) as recorder, monkeypatch.context() as patch:
        patch.setattr(owner, name, fault)
        with Outlet(HAND_SPEC):
            status = until(lambda: (status := recorder.status()).problem and status)
    parent = recording.RecorderProcess(recorder.path)
    parent.child, parent._heard = object(), time.monotonic()
    parent._report = {"problem": status.problem, "cause": status.cause}
    assert parent.problem() == told and "Traceback" in caplog.text


def test_what_the_patient_reads_of_a_fault_is_german_too():
    words.use_language("de")
    try:
        for message in (line.LATE, line.AHEAD, line.BEHIND, PART_FAILED, inlet.SEARCH_FAILED, recording.DISK_REFUSES):
            assert words.retold(message) != message
    finally:
        words.use_language("en")


@pytest.mark.parametrize("command", ["play", "keys", "watch"])
def test_a_typo_in_a_plug_ins_step_is_named_and_exits_1(tmp_path, request, command):
    (tmp_path / "tilt.py").write_text(PLUGIN)
    (info := tmp_path / "tilt-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: tilt\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[wingbeat.parsers]\ntilt = tilt:Tilt\n")
    calibration = Calibration.of(HAND_SPEC, commands=(Command.SHOOT,))
    Profile.create("Annika").save_mapping(Mapping(parser="tilt", calibration=calibration))
    env = {"PYTHONPATH": os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])}
    out = tmp_path / "out.xdf"
    flags = {"play": ["--headless", "--out", out], "keys": ["--no-check", "--out", out], "watch": []}[command]
    if command == "keys":
        env["DISPLAY"] = request.getfixturevalue("display")
    with sending():
        done = wingbeat(command, "--profile", "Annika", *flags, env=env, code=1, timeout=60)
    assert "The parser tilt failed" in done.stderr and "tilt.py, line 6" in done.stderr
    assert "cable" not in done.stderr
    assert "treshold" in logbook.path().read_text() and "Annika" not in logbook.path().read_text()
    if command != "watch":
        kept = read_xdf(out)
        told = {event["event"]: event for _, event in kept.events()}
        assert kept.complete and told["start"]["wingbeat"] == __version__ and told["movements"]["source"] == "tilt"
