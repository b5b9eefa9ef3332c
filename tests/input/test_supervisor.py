"""Drivers as real child processes."""

import json
import sys

import numpy as np
import psutil

from input.leap import frames
from recorder.xdf.reader import read_xdf
from streams import catalog, lsl
from streams.model import Run, Track
from streams.outlet import Outlet
from tests.input.bench import gathered
from tests.input.fakes.servers import Cortex, LeapService, clip
from tests.support import ROOT, running, until, wingbeat
from wingbeat.hardware.devices import Sighting, Supervisor, add_device
from wingbeat.hardware.setups import Setup, entry_of, write_setup
from wingbeat.profiles.calibration import calibrate
from wingbeat.profiles.profile import Profile


def drivers(parent=None):
    children = psutil.Process(parent).children()
    return [child for child in children if child.status() != psutil.STATUS_ZOMBIE and "stream" in child.cmdline()]


def test_a_live_stream_is_used_then_a_driver_started_restarted_and_ended(bench):
    _, device, settings = bench.fake("leap")
    theirs = Outlet(catalog.LEAP)
    with Supervisor(Setup(use=(entry_of(device, settings),))) as supervisor:
        until(lambda: supervisor.status() == [("leap", "external", "")])
        assert not drivers()
        theirs.close()
        gathered(tap := bench.tap("LeapMotion"), 3)
        (first,) = drivers()
        first.kill()
        gathered(tap, 3, after=lsl.now() + 0.2)
        until(lambda: supervisor.status() == [("leap", "live", "")])
        (second,) = drivers()
    assert second.pid != first.pid and not second.is_running()


def test_a_refusal_reaches_the_user(bench):
    cortex = bench.enter_context(Cortex(bench.vendor, licensed=False))
    with Supervisor(Setup(use=(entry_of("emotiv", {"port": cortex.port}),))) as supervisor:
        until(lambda: supervisor.status()[0].state == "error")
        assert "does not allow raw EEG" in supervisor.status()[0].message


def test_a_buzz_reaches_the_armband_and_stopping_lets_it_sleep(bench, tmp_path):
    (log := tmp_path / "commands").touch()
    program = [sys.executable, "-m", "tests.input.fakes.armband", str(log)]
    bench.patch.chdir(ROOT)
    bench.patch.setattr("wingbeat.system.process.command_line", lambda *words: [*program, *words])
    with Supervisor(Setup(use=(entry_of("myo", {}),))) as supervisor:
        until(lambda: supervisor.status()[0].state == "live")
        supervisor.buzz()
        until(lambda: "03 01 01" in log.read_text())
    assert log.read_text().splitlines()[-1] == "09 01 00"


def test_a_set_up_starts_without_the_game_and_dies_with_its_parent(bench, tmp_path):
    _, device, settings = bench.fake("leap")
    write_setup(file := tmp_path / "setup.toml", Setup(use=(entry_of(device, settings),)))
    with running("setup", "start", file) as parent:
        bench.samples("LeapMotion", 3)
        (driver,) = drivers(parent.pid)
        parent.kill()
        until(lambda: not driver.is_running() or driver.status() == psutil.STATUS_ZOMBIE)


def test_a_clip_drives_the_bird(bench, data, tmp_path):
    played = clip(data, "pinch")
    played = [played[0]] * 60 + played[::2]
    angles = np.array([frames.decode(json.dumps(frame)).hands["right"] for frame in played])
    bend = angles[:, catalog.LEAP_LABELS.index("Index Proximal")]
    bent = np.flatnonzero(bend > (bend[0] + bend.max()) / 2) / 100
    period, repeats = len(played) / 100, 6
    cues = [(0.0, "rest")]
    for start in np.arange(repeats) * period:
        cues += [(start + bent[0] - 0.4, "down"), (start + bent[-1], "rest")]
    track = Track(catalog.LEAP, np.arange(repeats * len(played)) / 100, np.tile(angles, (repeats, 1)))
    profile = Profile.create("P")
    calibrate(profile, "finger", [Run(track, cues)])
    service = bench.enter_context(LeapService(played))
    add_device(profile, Sighting("leap", "", {"port": service.port}, ()))
    wingbeat("play", "--headless", "--profile", "P", "--seconds", 7, "--out", out := tmp_path / "session.xdf")
    recording = read_xdf(out)
    downs = [time for time, marker in recording.markers() if marker == "d"]
    assert downs and not [marker for _, marker in recording.markers() if marker in "us"]
    leap = next(track for track in recording.tracks if track.spec.name == "LeapMotion").pick(["Index Proximal"])
    assert all(leap.between(time - 0.5, time + 0.2).values.max() > bend[0] + np.ptp(bend) / 4 for time in downs)
    assert any(event["event"] == "bird" for _, event in recording.events())
    until(lambda: not service.clients, what="the driver to end")
