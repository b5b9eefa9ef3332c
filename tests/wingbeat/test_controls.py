"""What reaches a live parser, and which of its presses are still carried out."""

import threading
import time

import pytest

from parsers.base import Calibration
from parsers.mapping import Mapping
from parsers.myo_pose import USUAL
from streams import lsl
from streams.catalog import MYO_GESTURE, MYO_POSES
from streams.outlet import Outlet
from streams.vocabulary import Command
from tests.support import until
from wingbeat.live.controls import STALE_SECONDS, Controls

AHEAD = 60  # a stamp that no stall of the test makes old


@pytest.fixture
def mapping():
    calibration = Calibration.of(MYO_GESTURE, commands=tuple(USUAL), model={"poses": USUAL})
    return Mapping(parser="myo-pose", calibration=calibration)


def send_old_up_and_fresh_shoot(outlet):
    stamps = [lsl.now() - STALE_SECONDS / 2, lsl.now() + AHEAD]
    outlet.push([[MYO_POSES.index(USUAL[command])] for command in (Command.UP, Command.SHOOT)], stamps)
    return stamps


def next_commands(controls):
    return [press.command for press in until(controls.drain)]


def test_a_parser_that_loads_slowly_misses_no_sample_and_presses_no_old_key(mapping, monkeypatch):
    loaded, build, starts = threading.Event(), Mapping.build, []
    monkeypatch.setattr(Mapping, "build", lambda self, rate: loaded.wait(60) and build(self, rate))
    with Outlet(MYO_GESTURE) as outlet, Controls([mapping]) as controls:
        controls.on_event = lambda at, event: event["event"] == "connect" and starts.append(at)
        try:
            until(outlet.has_listeners, what="a subscription while the parser loads")
            stamps = send_old_up_and_fresh_shoot(outlet)
        finally:
            loaded.set()
        assert next_commands(controls) == [Command.SHOOT]
    assert starts == [pytest.approx(stamps[0], abs=1e-6)]


def test_the_backlog_after_a_silence_presses_no_old_key(mapping):
    with Outlet(MYO_GESTURE) as outlet, Controls([mapping]) as controls:
        until(outlet.has_listeners)
        outlet.push([[MYO_POSES.index(USUAL[Command.DOWN])]], [lsl.now() + AHEAD])
        assert next_commands(controls) == [Command.DOWN]
        time.sleep(STALE_SECONDS * 0.6)
        send_old_up_and_fresh_shoot(outlet)
        assert next_commands(controls) == [Command.SHOOT]
