import os
import shutil
import subprocess
import sys

import pytest

from recorder.xdf.reader import read_xdf
from tests.support import ROOT, running, until
from wingbeat.playing.host import last_player


def robot(control, display, folder):
    words = [sys.executable, "-m", "tests.game.app.robot", control, folder]
    environment = {**os.environ, "DISPLAY": display, "SDL_VIDEODRIVER": "x11"}
    done = subprocess.run(words, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=280)
    assert done.returncode == 0, done.stdout + done.stderr
    *screens, path = done.stdout.splitlines()
    recording = read_xdf(type(folder)(path))
    assert recording.complete
    return screens, recording, [event for _, event in recording.events()]


@pytest.mark.timeout(400)
def test_from_first_start_to_the_end_by_sensor_alone(display, tmp_path):
    screens, recording, events = robot("sensor", display, tmp_path)
    assert {"welcome-to-wingbeat", "guide-up", "that-went-well", "tryout", "paused", "how-do-you-feel"} <= set(screens)
    profile = last_player()
    assert set(profile.playable()[0].commands) == {"up", "down", "shoot"}
    (lesson,) = profile.calibrations.glob("*.xdf")
    cues = read_xdf(lesson).cues()
    assert {cue for _, cue in cues} == {"rest", "up", "down", "shoot", "end"}
    assert {"c"} < {letter for _, letter in recording.markers()}
    names = [event["event"] for event in events]
    assert names.index("round") < names.index("pause") < names.index("resume") < names.index("round_end")
    assert events[names.index("pause")]["reason"] == "signal"
    assert events[names.index("feeling")]["tiredness"] == 1
    assert events[-1]["active_seconds"] == pytest.approx(14, abs=0.1), "the pause is not exercise"
    assert sum(day["repetitions"] for day in profile.table("progress")["days"].values()) == events[-1]["repetitions"]

    screens, _, _ = robot("sensor", display, tmp_path)
    assert screens[0] == "hello-player-1", "a later start needs one action"
    assert "guide-up" in screens, "the quick check"
    assert "the-sensor-seems-to-have-moved" not in screens


def test_from_first_start_to_the_end_with_one_switch(display, tmp_path):
    if not shutil.which("xdotool"):
        pytest.skip("needs xdotool")
    screens, recording, events = robot("switch", display, tmp_path)
    assert {"how-do-you-want-to-play", "how-do-you-feel"} <= set(screens)
    assert last_player().table("preferences")["control"] == "switch"
    letters = {letter for _, letter in recording.markers()}
    assert {"s", "c"} <= letters <= set("scm")
    assert next(event for event in events if event["event"] == "round")["commands"] == ["shoot"]


def test_a_missing_stream_is_awaited_by_name(tmp_path):
    folder = shutil.copytree(ROOT / "tests/formats/v1/profile", tmp_path / "p")
    out = tmp_path / "s.xdf"
    with running("play", "--headless", "--profile", folder, "--out", out) as game:
        until(lambda: "Waiting for LeapMotion" in game.stderr.readline())
        until(lambda: out.exists() and b'"event":"round"' in out.read_bytes(), what="the round to begin")
        game.terminate()
        assert game.wait(30) == 0
    assert read_xdf(out).events()[-1][1]["active_seconds"] == 0
