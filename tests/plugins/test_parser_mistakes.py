"""A newcomer's mistake in a parser is told as theirs, and costs the patient no other parser or device."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

from game.app import setup_flow
from streams.matching import Need
from streams.model import Run, StreamSpec, Track
from streams.plugins import PluginError
from tests.plugins.packages import register
from wingbeat.playing.host import SessionHost
from wingbeat.profiles.calibration import fit

SOURCE = """
import numpy as np
from wingbeat import Calibration, Driver, Need, Parser, Settings, StreamSpec, Unit

class Sound(Parser):
    name, wants = "sound", Need(("Knee",))
    def step(self, times, values): return []

class Forgetful(Sound):
    name = "forgetful"
    @classmethod
    def fit(cls, runs, settings, progress): pass

class Arrays(Sound):
    name = "arrays"
    @classmethod
    def fit(cls, runs, settings, progress):
        return Calibration.of(runs[0].track.spec, commands=("up",), model={"weights": np.zeros(2)})

class Misspelt(Sound):
    name, movements = "misspelt", {"up": "wrist-dwon"}

class Sided(Sound):
    name = "sided"
    class Settings(Settings):
        side: str = "right"
    @classmethod
    def declared(cls, settings):
        from dataclasses import replace
        return replace(super().declared(settings), side=settings.side)

class Knee(Driver):
    name, title, streams = "knee", "Knee", (StreamSpec("Knee", "Joint", 0, ("angle",)),)
    def find(self): return [Unit("Knee")]
    def stream(self, link): pass

class Typo(Knee):
    name = "typo"
    def find(self): return self.unitz
"""
KNEE = StreamSpec("Knee", "Joint", 0, ("angle",))


@pytest.fixture(autouse=True)
def installed(tmp_path, monkeypatch):
    parsers = {name: f"mistakes:{name.title()}" for name in ("sound", "forgetful", "arrays", "misspelt", "sided")}
    drivers = {"knee": "mistakes:Knee", "typo": "mistakes:Typo"}
    seeing = register(tmp_path / "site", {"mistakes": SOURCE}, parsers=parsers, devices=drivers)
    monkeypatch.setenv("PYTHONPATH", seeing["PYTHONPATH"])
    monkeypatch.syspath_prepend(tmp_path / "site")
    yield
    sys.modules.pop("mistakes", None)


@pytest.mark.parametrize(
    ("name", "remedy"),
    [("forgetful", "return a Calibration"), ("arrays", "tolist"), ("misspelt", "Did you mean 'wrist-down'")],
)
def test_it_is_told_with_the_parser_its_file_and_the_remedy(name, remedy):
    run = Run(Track(KNEE, np.arange(4.0), np.zeros((4, 1))), [(0, "rest"), (2, "up")])
    with pytest.raises(PluginError, match=f"The parser {name} failed in .*mistakes.py: .*{remedy}"):
        fit(name, [run])


def test_a_name_without_its_comma_is_one_name():
    assert Need("Knee", "Joint", "angle") == Need(("Knee",), ("Joint",), ("angle",))


def first_menu():
    """What the patient sees after the search for devices."""
    host = SimpleNamespace(preferences=SimpleNamespace(control=""), abilities=SimpleNamespace(commands=()))
    flow = setup_flow.choose_control(SimpleNamespace(host=host))
    next(flow)
    try:
        found = SessionHost.detect(host)
    except PluginError as error:
        found = error
    return flow.send(found)


def test_a_faulty_parser_or_driver_hides_no_other(monkeypatch):
    monkeypatch.setenv("WINGBEAT_DETECT", "knee,typo")
    menu = first_menu()
    offered = {item.value.parser: item.value for item in menu.items if hasattr(item.value, "parser")}
    assert "sound" in offered and "misspelt" not in offered and not menu.note
    assert offered["sided"].traits.side == "right"


@pytest.mark.parametrize(("searched", "told"), [("typo", "software has a fault"), ("none", "No device was found")])
def test_a_faulty_driver_does_not_pass_for_a_missing_device(monkeypatch, searched, told):
    monkeypatch.setenv("WINGBEAT_DETECT", searched)
    assert told in first_menu().note
