"""From a live LSL stream through a real session and its recorder to `wingbeat report`."""

import json
import time

import numpy as np

from recorder.xdf.reader import read_xdf
from streams import catalog, lsl
from streams.outlet import Outlet
from tests.recorder.sessions import SIZES, START, finger_mapping, hand
from tests.support import until, wingbeat
from wingbeat.live.session import Session
from wingbeat.profiles.profile import Profile

PERIOD = 1.4


def test_eight_full_movements_and_five_thirds_played_live(tmp_path):
    profile, file = Profile.create("Test"), tmp_path / "live.xdf"
    profile.save_mapping(finger_mapping())
    track = hand([(START + 1 + PERIOD * n, "up", size) for n, size in enumerate(SIZES)], 1.5 + PERIOD * len(SIZES))
    with Outlet(catalog.LEAP) as leap, Session(profile, simulated=True) as session:
        session.start_recording(file)

        def recorded_rest():
            leap.push_one(track.values[0])
            return any(one.spec.name == "LeapMotion" and len(one.times) for one in read_xdf(file).tracks)

        until(recorded_rest, what="the recorder to take up the hand")
        times, sent = track.times - START + lsl.now() + 0.02, 0
        while sent < len(times):
            time.sleep(0.02)
            due = int(np.searchsorted(times, lsl.now()))
            leap.push(track.values[sent:due], times[sent:due])
            sent = due
        session.stop_recording(reason="done")
    summary = json.loads(wingbeat("report", file, "--json").stdout)
    assert (summary["attempts"], summary["repetitions"], summary["complete"]) == (13, 8, True)
