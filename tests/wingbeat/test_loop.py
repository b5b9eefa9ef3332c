"""The whole loop: stream, parser, key, bird, marker, XDF."""

import json
import signal
import subprocess
import sys
from collections import Counter

import pytest
import pyxdf

from game.rules.replay import replay
from recorder.xdf.writer import write_xdf
from streams.model import Track
from tests.recordings import glove_run, myo_run, write_run
from tests.support import PATIENCE, WINDOWS, running, until, wingbeat

LETTERS = {"up": "u", "down": "d", "shoot": "s"}


def loaded(path):
    streams, _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
    return {stream["info"]["name"][0]: stream for stream in streams}


def texts(stream):
    return [(time, sample[0]) for time, sample in zip(stream["time_stamps"], stream["time_series"], strict=True)]


def from_zero(track):
    return Track(track.spec, track.times - track.times[0], track.values)


def test_real_glove_and_myo_fly_the_bird_and_markers_match_parse(data, tmp_path):
    profile, out = tmp_path / "Zoë's profile", tmp_path / "session.xdf"
    gloves = [write_run(tmp_path / f"glove{n}.xdf", glove_run(data, 2, n, n + 3)) for n in (0, 10)]
    wingbeat("calibrate", "finger", "--profile", profile, "--from", *gloves)
    myo = write_run(tmp_path / "myo.xdf", myo_run(data, "Male0_training0"))
    wingbeat("calibrate", "emg", "--profile", profile, "--from", myo)
    glove, forearm = from_zero(glove_run(data, 2, 9, 11).track), myo_run(data, "Male0_Test0")
    fist = next(start for start, _, cue in forearm.spans() if cue == "shoot")
    forearm = from_zero(forearm.track.between(fist - 8, fist - 8 + glove.times[-1]))
    write_xdf(tmp_path / "both.xdf", [glove, forearm])

    with running("play", "--headless", "--profile", profile, "--seconds", 100, "--out", out) as game:
        until(out.exists, 90, "the game to begin")
        wingbeat("replay", tmp_path / "both.xdf", "--wait")
        game.send_signal(signal.SIGTERM)
        assert game.wait(30) == 0, game.stderr.read()

    streams = loaded(out)
    assert {"CyberGlove0001", "MyoEMG"} <= set(streams)
    marked = [(time, letter) for time, letter in texts(streams["WingbeatMarkers"]) if letter in "uds"]
    parsed = [json.loads(line) for line in wingbeat("parse", out, "--profile", profile).stdout.splitlines()]
    assert [letter for _, letter in marked] == [LETTERS[line["command"]] for line in parsed] == ["d", "s", "u"]
    assert [time for time, _ in marked] == pytest.approx([line["time"] for line in parsed], abs=0.5)
    heights = [
        event["y"] for _, text in texts(streams["WingbeatEvents"]) if (event := json.loads(text))["event"] == "bird"
    ]
    assert heights[-2] > heights[-1], "the bird sank, then rose"
    assert json.loads(wingbeat("report", out, "--json").stdout)["simulated"], "a replay is nobody's exercise"


def test_demo_records_both_sensors_replays_to_its_score_and_writes_a_report(tmp_path):
    done = wingbeat("demo", "--seconds", 30, "--seed", 1, "--out", tmp_path / "s.xdf")
    assert "simulated" in done.stderr
    assert WINDOWS or "headless" in done.stderr.lower()  # only Linux can lack a display
    streams = loaded(tmp_path / "s.xdf")
    assert len(streams["LeapMotion"]["time_stamps"]) > 2500
    assert len(streams["MyoEMG"]["time_stamps"]) > 5000
    assert set("udsc") <= set(Counter(letter for _, letter in texts(streams["WingbeatMarkers"])))
    events = [json.loads(text) for _, text in texts(streams["WingbeatEvents"])]
    first = next(event for event in events if event["event"] not in ("connect", "quality", "mode"))
    assert (first["event"], first["simulated"], events[-1]["event"]) == ("start", True, "end")
    assert [flight.score for flight in replay(events)] == [e["score"] for e in events if e["event"] == "round_end"]
    assert "imulated" in (tmp_path / "s.html").read_text(encoding="utf-8")


def test_a_scaffolded_plug_in_passes_its_tests_calibrates_and_flies_the_bird(tmp_path):
    from input.simulated import cued_runs
    from streams.vocabulary import Prompt

    package, site = tmp_path / "plug in", tmp_path / "site"
    wingbeat("scaffold", "wrist-tilt", "--out", package)
    subprocess.run([sys.executable, "-m", "pytest", "-q", "-p", "no:xdist"], cwd=package, check=True)
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", site, package], check=True)
    env, profile = {"PYTHONPATH": str(site)}, tmp_path / "profile"
    assert "wrist-tilt" in wingbeat("calibrate", env=env).stdout.split()
    lift = [Prompt("rest", 2 * PATIENCE), Prompt("up", 1.5)]  # the game must have left its pause before the first
    lifts = write_run(tmp_path / "lifts.xdf", cued_runs(lift * 2)[0])
    wingbeat("calibrate", "wrist-tilt", "--profile", profile, "--from", lifts, env=env)
    with running(
        "play", "--headless", "--profile", profile, "--seconds", 100, "--out", tmp_path / "s.xdf", env=env
    ) as game:
        until((tmp_path / "s.xdf").exists, 90, "the game to begin")
        wingbeat("replay", lifts, "--wait")
        game.terminate()
        assert game.wait(30) == 0, game.stderr.read()
    assert [letter for _, letter in texts(loaded(tmp_path / "s.xdf")["WingbeatMarkers"])].count("u") == 2
