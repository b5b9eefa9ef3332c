"""A fault in a driver is told as one, with its place, and harms no other device."""

import sys
import threading

import pytest
from typer.testing import CliRunner

from input.link import Link, side_by_side
from input.registry import driver_class
from input.running import drive
from streams.errors import WingbeatError
from streams.plugins import PluginError
from tests.plugins.packages import register
from tests.support import until, wingbeat
from wingbeat.commands.setup import app
from wingbeat.hardware.devices import Supervisor
from wingbeat.hardware.probe import probe_all
from wingbeat.hardware.setups import Entry, Setup, entry_of, setup_of
from wingbeat.profiles.profile import Profile
from wingbeat.system import doctor, logbook

SOURCE = """
import sys, threading
from input.driver import Driver, DriverSettings, Unit
from streams.model import StreamSpec

class Sound(Driver):
    name, title, streams = "sound", "Sound sensor", (StreamSpec("Sound", "Motion", 0, ("x",)),)
    def find(self): return [Unit("It")]
    def stream(self, link): raise ConnectionResetError(104, "Reset")

class Typo(Sound):
    name = "typo"
    def find(self): return self.unitz  # typo find
    def stream(self, link):
        print("said by the vendor", file=sys.stderr)
        link.sned()  # typo stream

class Unopened(Sound):
    name = "unopened"
    def find(self): open(self.vendor / "absent.bin")  # unopened find
    def stream(self, link): open(self.vendor / "absent.bin")  # unopened stream

class Quitter(Sound):
    name = "quitter"
    def find(self): sys.exit(0)  # quitter find
    def stream(self, link): sys.exit(0)  # quitter stream

class Threaded(Sound):
    name = "threaded"
    def stream(self, link):
        threading.Thread(target=lambda: 1 / 0).start()  # threaded stream
        link.stop.wait(60)

class Forgetful(Sound):
    name = "forgetful"
    def find(self): pass

class Demanding(Sound):
    name = "demanding"
    class Settings(DriverSettings):
        port: int

class Unfinished(Driver):
    name, title, streams = "unfinished", "Unfinished", Sound.streams
"""
CLASSES = ("Sound", "Typo", "Unopened", "Quitter", "Threaded", "Forgetful", "Demanding", "Unfinished")
POINTS = {name.lower(): f"faulty:{name}" for name in CLASSES} | {"broken": "unloadable:It", "renamed": "faulty:Sound"}


@pytest.fixture(autouse=True)
def installed(tmp_path, monkeypatch):
    env = register(tmp_path / "site", {"faulty": SOURCE, "unloadable": "\nimport absent_library\n"}, devices=POINTS)
    monkeypatch.setenv("PYTHONPATH", env["PYTHONPATH"])
    monkeypatch.setenv("WINGBEAT_DETECT", ",".join(POINTS))
    monkeypatch.syspath_prepend(tmp_path / "site")
    yield
    sys.modules.pop("faulty", None)


def assert_blamed(told, name, method):
    numbers = [n for n, line in enumerate(SOURCE.splitlines(), 1) if line.endswith(f"# {name} {method}")]
    place = "unloadable.py, line 2" if name == "broken" else f"faulty.py, line {numbers[0]}"
    assert f" {name} " in told and place in told
    assert "cable" not in told and "Unplug" not in told


@pytest.mark.parametrize("name", ["typo", "unopened", "quitter", "threaded", "broken"])
def test_stream_names_the_place_logs_the_traceback_and_exits_1(name):
    assert_blamed(wingbeat("stream", name, code=1, timeout=40).stderr, name, "stream")
    assert "Traceback" in logbook.path().read_text("utf-8")


def test_a_lost_connection_is_no_fault_and_is_tried_again():
    driver = Entry(device="sound").driver()
    link = Link(threading.Event(), driver.vendor, lambda link: link.stop.set())
    drive(driver, link)
    assert (link.state, link.message) == ("waiting", "The connection failed (Reset). Check the cable and the power.")


def test_detection_tells_each_fault_and_still_finds_the_sound_device(caplog):
    answers = {answer.device: answer for answer in probe_all()}
    for name in ("typo", "unopened", "quitter", "broken"):
        assert_blamed(answers[name].problem, name, "find")
    assert "list of Unit" in answers["forgetful"].problem
    assert "port: is missing" in answers["demanding"].problem and not answers["demanding"].faulty
    assert [(offer.label, offer.parsers) for offer in answers["sound"].offers] == [("It", ("finger",))]
    assert "unitz" in caplog.text


def test_the_doctor_and_setup_tell_them_too():
    verdicts = {finding.subject: finding.verdict for finding in doctor.check_devices(Setup())}
    assert (verdicts["sound"], verdicts["typo"], verdicts["broken"]) == ("ok", "problem", "problem")
    done = CliRunner().invoke(app, ["detect"], catch_exceptions=False)
    assert "sound: It" in done.stdout
    assert_blamed(done.stderr, "typo", "find")


@pytest.mark.parametrize(("name", "told"), [("unfinished", "define `find` and `stream`"), ("renamed", "set name =")])
def test_a_class_that_breaks_the_contract_is_told_what_it_lacks(name, told):
    with pytest.raises(PluginError, match=told):
        driver_class(name)


def test_the_supervisor_shows_the_fault_and_logs_the_drivers_stderr(caplog):
    with Supervisor(Setup(use=(entry_of("typo", {}), Entry(device="broken")))) as supervisor:
        until(lambda: all(status.state == "error" for status in supervisor.status()))
        for status in supervisor.status():
            assert_blamed(status.message, status.device, "stream")
        until(lambda: "said by the vendor" in caplog.text)


def test_the_supervisors_own_thread_does_not_end_unseen(monkeypatch, caplog):
    monkeypatch.setattr("wingbeat.hardware.devices.search", lambda: 1 / 0)
    with Supervisor(Setup(use=(entry_of("sound", {}),))) as supervisor:
        until(lambda: "ZeroDivisionError" in supervisor.status()[0].message)
    assert "Traceback" in caplog.text


def test_nor_does_a_probes(monkeypatch):
    monkeypatch.setenv("WINGBEAT_DETECT", "sound")
    monkeypatch.setattr("wingbeat.hardware.suiting.wanted", lambda: 1 / 0)
    (answer,) = probe_all()
    assert answer.faulty and "ZeroDivisionError" in answer.problem


@pytest.mark.timeout(30)
def test_a_healthy_glove_does_not_hide_a_fault_in_the_other(tmp_path):
    link = Link(threading.Event(), tmp_path)
    with pytest.raises(ZeroDivisionError):
        side_by_side(link, lambda: {"left": lambda: link.stop.wait(20), "right": lambda: 1 / 0}, "")


def test_a_device_whose_package_is_gone_is_told_and_can_be_removed():
    profile = Profile.create("P")
    profile.save_section("devices", Setup(use=(Entry(device="gone"), entry_of("sound", {}))))
    with pytest.raises(WingbeatError, match=r"no device called 'gone'.*install its package"):
        setup_of(profile).use[0].driver()
    assert CliRunner().invoke(app, ["remove", "gone", "--profile", "P"], catch_exceptions=False).exit_code == 0
    assert [entry.device for entry in setup_of(Profile.open("P")).use] == ["sound"]
