"""A package with a device, a parser and an output goes through a whole session, with no edit to the core."""

import json
import socket
from pathlib import Path

from recorder.xdf.reader import read_xdf
from tests.plugins.packages import install, python
from tests.plugins.patient import ASKED
from tests.support import ROOT, wingbeat
from wingbeat.hardware.setups import setup_of
from wingbeat.profiles.profile import Profile


def test_it_is_detected_calibrated_in_its_own_words_flown_and_reported(tmp_path, display):
    env = install(tmp_path / "site", Path(__file__).parent / "head_kit")
    profile = Profile.create("P")
    with socket.socket(type=socket.SOCK_DGRAM) as lamp:
        lamp.bind(("127.0.0.1", 0))
        lamp.settimeout(5)
        with (profile.folder / "profile.toml").open("a", encoding="utf-8") as file:
            file.write(f"\n[outputs.lamp]\nport = {lamp.getsockname()[1]}\n")
        playing = env | {"DISPLAY": display, "WINGBEAT_DETECT": "headband"}
        seen = json.loads(python("tests.plugins.patient", "P", tmp_path, cwd=ROOT, env=playing).splitlines()[-1])
        assert lamp.recv(64) == b"up"

    assert {"Tilt headband", ASKED, "2 of 2 movements were recognised."} <= {w.strip() for w in seen["words"]}
    assert not [words for words in seen["words"] if any(part in words for part in ("finger", "fist", "your hand"))]
    assert [entry.device for entry in setup_of(Profile.open("P")).use] == ["headband"]

    recording = read_xdf(Path(seen["recording"]))
    ups = [letter for _, letter in recording.markers()].count("u")
    events = [event for _, event in recording.events()]
    assert ups >= 2 and "Headband" in [track.spec.name for track in recording.tracks]
    assert len({event["y"] for event in events if event["event"] == "bird"}) > 1, "the bird moved"
    assert any("lit for up" in json.dumps(event) for event in events)

    summary = json.loads(wingbeat("report", seen["recording"], "--json", "--out", tmp_path / "r.html", env=env).stdout)
    assert summary["attempts"] >= ups
    assert [exercise["movement"] for exercise in summary["exercises"]] == ["head-left"]
    assert "head to the left" in (tmp_path / "r.html").read_text("utf-8").lower()
