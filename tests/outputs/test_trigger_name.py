"""Nothing but the guard publishes `WingbeatTrigger`."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from input import replay as player
from outputs.trigger_line import STREAM
from recorder.xdf.writer import write_xdf
from streams import catalog, lsl
from streams.errors import WingbeatError
from streams.model import Track
from streams.outlet import Outlet
from wingbeat.commands import replay

SPELLINGS = ["WingbeatTrigger", "wingbeattrigger", "WINGBEATTRIGGER"]


@pytest.fixture
def published(monkeypatch):
    """The names of the outlets that liblsl is really asked to open."""
    names, real = [], lsl.pylsl().StreamOutlet

    def noted(info, **options):
        names.append(info.name())
        return real(info, **options)

    monkeypatch.setattr(lsl.pylsl(), "StreamOutlet", noted)
    monkeypatch.setattr(player, "LINGER_SECONDS", 0)
    monkeypatch.setattr(replay, "stop_event", threading.Event)
    return names


def session(name):
    pulse = Track(replace(STREAM, name=name), np.array([0.0, 0.02]), np.array([[1, 100], [0, 0]], dtype=np.int32))
    return [Track(catalog.MOUSE, np.array([0.0, 0.02]), np.zeros((2, 4), dtype=np.float32)), pulse]


@pytest.mark.parametrize("name", [*SPELLINGS, " WingbeatTrigger ", "WingbeatTrigger\0 of a plug-in"])
def test_no_driver_or_output_can_open_it(published, name):
    with pytest.raises(WingbeatError, match="only an armed trigger"):
        Outlet(replace(catalog.MOUSE, name=name))
    assert not published


@pytest.mark.parametrize("name", SPELLINGS)
@pytest.mark.parametrize(
    ("flags", "sent"),
    [
        ([], ["Mouse"]),
        (["--stream", "mouse", "--stream", "wingbeatTRIGGER"], ["Mouse"]),
        (["--stream", "WingbeatTrigger", "--loop"], []),
    ],
)
def test_replay_leaves_it_out_and_says_so(published, tmp_path, name, flags, sent):
    write_xdf(tmp_path / "s.xdf", session(name))
    done = CliRunner().invoke(replay.app, [str(tmp_path / "s.xdf"), *flags])
    assert published == sent
    assert "WingbeatTrigger is left out" in done.output
    assert done.exit_code == (0 if sent else 1)


def test_replay_from_python_leaves_it_out(published):
    player.replay(session("WingbeatTrigger"), threading.Event())
    assert published == ["Mouse"]
