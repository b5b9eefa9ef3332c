"""Which parsers are offered for what."""

import contextlib
import subprocess
import sys

import pytest

from input.registry import driver_class
from streams import catalog
from streams.model import StreamSpec
from streams.outlet import Outlet
from tests.plugins.packages import register
from tests.support import ROOT, until
from wingbeat.hardware import suiting
from wingbeat.hardware.devices import best_first
from wingbeat.hardware.probe import live_offers

SOURCE = """
from parsers.base import Parser
from streams.matching import Need

class Tilt(Parser):
    name, wants = "tilt", Need(types=("Tilt",), channels=("roll",))

class Blink(Parser):
    name, wants = "blink", Need(types=("EEG",))
"""


@pytest.fixture(autouse=True)
def installed(tmp_path, monkeypatch):
    points = {"tilt": "wanting:Tilt", "blink": "wanting:Blink", "broken": "absent_module:It"}
    register(tmp_path / "site", {"wanting": SOURCE}, parsers=points)
    monkeypatch.syspath_prepend(tmp_path / "site")


def offered(*specs, count):
    """The offers for these live streams, once there are `count` or more."""
    with contextlib.ExitStack() as stack:
        for spec in specs:
            stack.enter_context(Outlet(spec))
        offers = until(lambda: len(found := live_offers()) >= count and found)
    return [(offer.label, offer.parsers) for offer in best_first(offers)]


def test_a_live_stream_is_offered_to_every_parser_that_wants_it():
    specs = [StreamSpec("Band", "Tilt", 0, ("Roll",)), StreamSpec("Level", "Tilt", 0, ("pitch",)), catalog.MARKERS]
    assert offered(*specs, StreamSpec("EmotivEPOC", "EEG", 128, ("F3",)), count=2) == [
        ("EmotivEPOC", ("mu", "erd", "brain-switch", "imagery", "blink")),
        ("Band", ("tilt",)),
    ]


def test_of_a_live_armband_the_muscles_come_first_and_each_parser_once():
    assert offered(*driver_class("myo").streams, count=3) == [
        ("MyoEMG", ("emg",)),
        ("MyoOrientation", ("finger",)),
        ("MyoGesture", ("myo-pose",)),
    ]


def test_a_device_keeps_its_own_choice_and_gains_the_plug_ins_that_fit():
    assert suiting.for_device(driver_class("emotiv"), suiting.wanted()) == ("mu", "erd", "blink")
    assert suiting.for_device(driver_class("leap"), suiting.wanted()) == ("finger",)


def test_listing_the_devices_imports_no_vendors_library():
    code = "import sys; from input.registry import DRIVERS; print(len(DRIVERS.load_all()[0]), *sys.modules)"
    count, *modules = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).split()
    assert int(count) >= 9
    assert not {"bleak", "brainflow", "usb", "hid", "serial", "websockets", "pynput", "pylsl"} & set(modules)
