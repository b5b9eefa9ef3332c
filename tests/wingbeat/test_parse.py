import json
import os
import time
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from input.replay import read_edf
from input.simulated import cued_runs
from recorder.analysis.engine import parse_tracks
from recorder.xdf.writer import write_xdf
from streams.model import Run, Track
from streams.outlet import Outlet
from streams.vocabulary import Command, Prompt
from tests.parsers.examples import brain_switch, emg, finger, pointer
from tests.support import until, wingbeat
from wingbeat.live import controls
from wingbeat.profiles.calibration import calibrate, fit
from wingbeat.profiles.profile import Profile
from wingbeat.reading.files import parse_file

FLAT_AT = 20.0


def lines(*arguments):
    return [json.loads(line) for line in wingbeat("parse", *arguments).stdout.splitlines()]


@pytest.fixture(scope="module")
def hybrid(tmp_path_factory):
    """A profile of `emg` and then `brain-switch`, and a recording in which the armband goes flat."""
    folder = tmp_path_factory.mktemp("hybrid")
    profile = Profile.open(folder / "profile", create=True)
    calibrate(profile, "emg", [emg.example(0)])
    calibrate(profile, "brain-switch", [brain_switch.example(0)], getattr(brain_switch, "SETTINGS", None))
    eeg = brain_switch.example(1).track
    eeg = Track(eeg.spec, eeg.times - eeg.times[0], eeg.values.astype(np.float32)).between(0, 70)
    arm = cued_runs([Prompt("rest", 3), Prompt("shoot", 2)] * 14, 1)[1].track
    arm.values[arm.times >= FLAT_AT] = 0
    tracks = {"emg": Track(arm.spec, arm.times, arm.values.astype(np.int8)), "brain-switch": eeg}
    write_xdf(folder / "flat.xdf", list(tracks.values()))
    return profile, tracks, folder / "flat.xdf"


def test_the_brain_switch_takes_over_from_a_flat_armband(hybrid):
    profile, tracks, file = hybrid
    found = lines(file, "--profile", profile.folder, "--events")
    [change] = [line for line in found if line.get("changes")]
    assert FLAT_AT < change["time"] <= FLAT_AT + 5
    assert change["changes"] == [{"role": "shoot", "from": "emg", "to": "brain-switch", "reason": "flat"}]
    alone = {m.key: [a.time for a in parse_tracks({m.key: tracks[m.key]}, [m]).actions] for m in profile.mappings()}
    assert len(alone["emg"]) == 4 and min(alone["brain-switch"]) < FLAT_AT < 25 < max(alone["brain-switch"])
    expected = [(at, "emg") for at in alone["emg"]]
    expected += [(at, "brain-switch") for at in alone["brain-switch"] if at >= change["time"]]
    commands = [line for line in found if "command" in line]
    assert [(pytest.approx(line["time"]), line["parser"]) for line in commands] == expected
    assert list(commands[0]) == ["time", "command", "parser"]


def test_live_and_offline_agree(hybrid, monkeypatch):
    """Real LSL and the session's threads, on a clock that the test moves once both streams have caught up."""
    profile, tracks, _ = hybrid
    tracks = {key: Track(track.spec, track.times + 1000, track.values) for key, track in tracks.items()}
    clock, events = [1000.0], []
    monkeypatch.setattr(controls, "lsl", type("Clock", (), {"now": staticmethod(lambda: clock[0])}))
    outlets = {key: Outlet(track.spec) for key, track in tracks.items()}
    with controls.Controls(profile.mappings()) as live:
        live.on_event = lambda time, event: events.append(event)
        until(lambda: all(outlet.has_listeners() for outlet in outlets.values()))
        gauges = live.pipeline.arbiter.gauges
        for start in np.arange(1000, 1069, 0.35):
            parts = {key: track.between(start, start + 0.35) for key, track in tracks.items()}
            for key, part in parts.items():
                outlets[key].push(np.ascontiguousarray(part.values), part.times)
            deadline = time.monotonic() + 30
            while any(gauges[key].samples.newest < part.times[-1] - 0.002 for key, part in parts.items()):
                assert time.monotonic() < deadline
                time.sleep(0.002)
            clock[0] = start + 0.35
    actions = live.drain()
    offline = parse_tracks({key: t.between(0, clock[0]) for key, t in tracks.items()}, profile.mappings()).actions
    assert {action.parser for action in offline} == set(tracks)
    assert actions == [replace(action, time=pytest.approx(action.time, abs=0.005)) for action in offline]
    assert [notice["active"] for notice in live.notices()] == [{"shoot": "emg"}, {"shoot": "brain-switch"}]
    assert [event for event in events if event["event"] == "quality"][-1]["sources"]["emg"] == 0


def test_a_missing_stream_is_a_dead_source_and_no_stream_is_an_error(hybrid, tmp_path):
    profile, tracks, _ = hybrid
    write_xdf(tmp_path / "eeg.xdf", [tracks["brain-switch"]])
    parsed = parse_file(tmp_path / "eeg.xdf", profile.mappings())
    assert parsed.absent == ["emg needs MyoEMG"] and {action.parser for action in parsed.actions} == {"brain-switch"}
    write_xdf(tmp_path / "mouse.xdf", [pointer.example(0).track])
    message = wingbeat("parse", tmp_path / "mouse.xdf", "--profile", profile.folder, code=1).stderr
    assert all(part in message for part in ("mouse.xdf", "MyoEMG", "it holds Mouse"))


def test_motion_is_printed_only_when_asked_for(tmp_path):
    profile = Profile.open(tmp_path / "p", create=True)
    calibrate(profile, "pointer", [pointer.example(0)])
    write_xdf(tmp_path / "s.xdf", [pointer.example(1).track])
    arguments = (tmp_path / "s.xdf", "--profile", profile.folder)
    assert [line["command"] for line in lines(*arguments)] == ["up", "down", "shoot"] * 3
    assert sum(line["command"] == "move" for line in lines(*arguments, "--all")) == 120


def test_thresholds_that_changed_in_play_are_followed_only_for_the_mapping_played():
    run, mapping = finger.example(1), fit("finger", [finger.example(0)])
    middle, tracks = run.track.times.mean(), {"finger": run.track}
    events = [
        (0, {"event": "start", "mappings": [mapping.model_dump(mode="json")]}),
        (middle, {"event": "thresholds", "source": "finger", "thresholds": dict.fromkeys(mapping.commands, 9)}),
    ]
    plain = parse_tracks(tracks, [mapping]).actions
    assert plain != parse_tracks(tracks, [mapping], events=events).actions == [a for a in plain if a.time < middle]
    assert parse_tracks(tracks, [mapping.with_thresholds({})], events=events).actions == plain


def test_an_edf_file_is_parsed(data):
    file = data / "eeg" / "S001R01.edf"
    track = read_edf(file)[0]
    mapping = fit("erd", [Run(track, [])]).with_thresholds({Command.SHOOT: 0.1})
    expected = [action.time for action in mapping.build().run(Run(track, []))]
    assert [action.time for action in parse_file(file, [mapping]).actions] == expected != []


@pytest.mark.parametrize("flags", [(), ("--events",)])  # the qualities read the same efforts
def test_efforts_are_printed_and_each_command_follows_one_past_its_threshold(tmp_path, flags):
    profile, track = Profile.open(tmp_path / "p", create=True), finger.example(1).track
    calibrate(profile, "finger", [finger.example(0)])
    track.values[-30:] = np.nan
    found = lines(write_xdf(tmp_path / "s.xdf", [track]), "--profile", profile.folder, "--efforts", *flags)
    found = [line for line in found if "event" not in line]
    efforts = [line for line in found if "efforts" in line]
    assert len(efforts) == len(track.times) and set(efforts[-1]["efforts"].values()) == {None}
    pressed = [(before, line["command"]) for before, line in pairwise(found) if "command" in line]
    assert pressed and all(line["efforts"][key] >= line["thresholds"][key] for line, key in pressed)


def test_a_typo_in_a_plug_in_is_told_with_its_file_and_line(tmp_path, monkeypatch):
    source = tmp_path / "clumsy.py"
    source.write_text(
        "from parsers.finger import FingerParser\n"
        "class Clumsy(FingerParser):\n"
        "    name = 'clumsy'\n"
        "    def step(self, times, values):\n"
        "        return valeus\n"
    )
    (info := tmp_path / "clumsy-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: clumsy\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[wingbeat.parsers]\nclumsy = clumsy:Clumsy\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    profile = Profile.open(tmp_path / "p", create=True)
    profile.save_mapping(fit("finger", [finger.example(0)]).model_copy(update={"parser": "clumsy"}))
    file = write_xdf(tmp_path / "s.xdf", [finger.example(1).track])
    message = wingbeat("parse", file, "--profile", profile.folder, code=1).stderr
    assert f"The parser clumsy failed in {source}, line 5: NameError" in message and "Traceback" not in message


def test_a_stamp_an_hour_ahead_does_not_hasten_a_change_of_threshold():
    track, mapping = finger.example(1).track, fit("finger", [finger.example(0)])
    events = [
        (0, {"event": "start", "mappings": [mapping.model_dump(mode="json")]}),
        (track.times.mean(), {"event": "thresholds", "source": "finger", "thresholds": {"up": 9, "down": 9}}),
    ]
    expected = parse_tracks({"finger": track}, [mapping], events=events).actions
    track.times[10] += 3600
    assert parse_tracks({"finger": track}, [mapping], events=events).actions == expected != []
