"""What a script puts into the released table of devices is used."""

import sys
import threading
from dataclasses import replace
from types import SimpleNamespace

import pytest

from input.driver import Unit
from input.link import Link
from input.registry import DEVICES, Device, driver_class
from input.running import drive
from streams.errors import WingbeatError
from streams.files import Stored
from wingbeat.hardware.probe import probe_all
from wingbeat.hardware.setups import entry_of


class KneeSettings(Stored):
    gain: int = 1


def test_an_added_device_is_checked_found_and_run(monkeypatch, tmp_path):
    gains = []
    module = SimpleNamespace(
        find=lambda settings, vendor: [Unit("A knee")],
        stream=lambda settings, link: (gains.append(settings.gain), link.stop.set()),
    )
    monkeypatch.setitem(sys.modules, "input.knee", module)
    monkeypatch.setitem(DEVICES, "knee", Device("knee", "Knee sensor", "knee", KneeSettings, "Knee*", ("finger",)))
    monkeypatch.setenv("WINGBEAT_DETECT", "knee")
    (answer,) = probe_all()
    assert [(offer.label, offer.parsers) for offer in answer.offers] == [("A knee", ("finger",))]
    drive(entry_of("Knee", {"gain": "3"}).driver(), Link(threading.Event(), tmp_path))
    assert gains == [3]
    with pytest.raises(WingbeatError, match="gian"):
        entry_of("knee", {"gian": 3})


def test_a_changed_row_keeps_the_rest_of_its_driver(monkeypatch):
    built_in = driver_class("myo")
    with monkeypatch.context() as patch:
        patch.setitem(DEVICES, "myo", replace(DEVICES["myo"], parsers=("finger",)))
        changed = driver_class("myo")
        assert (changed.parsers, changed.streams, changed.bluetooth) == (("finger",), built_in.streams, True)
    assert driver_class("myo") is built_in
