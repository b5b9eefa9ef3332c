"""The stamps of a driver that gives none."""

import threading
from types import SimpleNamespace

import numpy as np
import pytest

from input.link import Link
from streams.model import StreamSpec


@pytest.mark.parametrize("rate", [100, 0])
def test_bursts_get_rising_stamps_and_a_reconnection_starts_afresh(tmp_path, rate):
    spec, stamps = StreamSpec("Knee", "Motion", rate, ("angle",)), []
    link = Link(threading.Event(), tmp_path)
    link.open = lambda spec: SimpleNamespace(push=lambda values, times: stamps.extend(times))
    link.now = iter([10.0, 10.19, 10.2, 20.0]).__next__
    link.send(spec, np.zeros((0, 1)))
    assert link.state == "waiting"
    for _ in range(3):
        link.send(spec, np.zeros((10, 1)))
    link.tell("lost", "")
    link.send(spec, np.zeros((10, 1)))
    assert len(stamps) == 40 and (np.diff(stamps) > 0).all()
    assert stamps[29] <= 10.2 and stamps[30] > 19.9 and stamps[-1] == pytest.approx(20.0)
