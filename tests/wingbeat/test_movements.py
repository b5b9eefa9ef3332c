"""Each movement and side has a calibration of its own, learned from the channels that belong to it."""

from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from input.gloves.packets import FIVE_LABELS, FOURTEEN_LABELS
from parsers.registry import parser_class
from recorder.analysis.session import analyse
from recorder.analysis.summary import summarise
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.drills import Choice, all_drills
from streams.errors import WingbeatError
from streams.model import Run, StreamSpec, Track
from tests.recorder.sessions import START, bump, start_event, texts
from wingbeat.commands import calibrate as command
from wingbeat.hardware.setups import Setup, aimed, entry_of
from wingbeat.profiles.calibration import fit
from wingbeat.profiles.profile import Profile

GLOVES = [StreamSpec("DataGlove1", "Glove", 0, labels) for labels in (FIVE_LABELS, FOURTEEN_LABELS)]
SPECS = {
    "camera": lambda part: [catalog.CAMERA_ARM if part == "arm" else catalog.CAMERA_HAND],
    "leap": lambda part: [catalog.LEAP, catalog.LEAP_BOTH],
    "glove": lambda part: GLOVES,
    "cyberglove": lambda part: [StreamSpec("CyberGlove1", "Glove", 0, catalog.CYBERGLOVE_LABELS)],
    "myo-motion": lambda part: [catalog.MYO_ORIENTATION],
}
ELBOW = "left elbow-bend (camera)"


def moving(spec, degrees, start=START):
    """Four cued movements for `up`, in which these channels move so far."""
    times = start + np.arange(22 * 30) / 30
    cued = [start + 3 + 4.5 * n for n in range(4)]
    values = 20 + np.random.default_rng(0).normal(0, 0.2, (len(times), len(spec.labels)))
    for label, size in degrees.items():
        values[:, spec.columns([label])[0]] += size * sum(bump(times, time + 0.3, hold=1) for time in cued)
    cues = [(start, "rest"), *(cue for time in cued for cue in ((time, "up"), (time + 2, "rest"))), (times[-1], "end")]
    return Run(Track(spec, times, values), cues)


def arm(side):
    return replace(catalog.CAMERA_ARM, source_id=f"CameraArm-{side}", meta={"side": side})


def test_every_sensor_has_channels_for_each_movement_that_it_is_said_to_see():
    for drill in all_drills().values():
        assert drill.sensors
        for sensor in drill.sensors:
            parser_class(drill.parser(sensor))
            for spec in SPECS[sensor](drill.part) if drill.cues and sensor in SPECS else ():
                channels = Choice(drill.name, "left").channels(spec)
                assert channels and not any("/" in one or one.startswith("Right") for one in channels), (drill, spec)


def test_an_elbow_exercise_cannot_be_played_by_the_shoulder():
    helped = moving(arm("left"), {"Elbow Angle": 15, "Shoulder Angle": 35, "Shoulder Lift": 10, "Wrist Y": 20})
    shrugged = moving(arm("left"), {"Shoulder Angle": 35, "Shoulder Lift": 10, "Wrist Y": 20})
    chosen, unchosen = fit("finger", [helped], name=ELBOW), fit("finger", [helped])
    assert [len(mapping.build().run(shrugged)) for mapping in (chosen, unchosen)] == [0, 4]
    assert len(chosen.build().run(helped)) == 4
    assert not fit("finger", [shrugged], name=ELBOW).playable
    assert (chosen.declared().movement("up").name, chosen.declared().side) == ("elbow-bend", "left")


def test_the_armbands_orientation_never_asks_for_a_finger():
    assert fit("finger", [moving(catalog.MYO_ORIENTATION, {"pitch": 40})]).declared().movement("up").name == "any-up"


def test_the_choice_turns_the_camera_and_the_leap_and_nothing_else():
    setup = Setup(use=(entry_of("camera", {"number": 1}), entry_of("leap", {}), entry_of("myo", {})))
    turned = aimed(setup, Choice("elbow", "left"))
    assert [entry.settings for entry in turned.use] == [
        {"number": 1, "side": "left", "part": "arm"},
        {"hand": "left"},
        {},
    ]
    assert all(entry.checked() for entry in turned.use) and aimed(setup, Choice()) == setup


def calibrate(folder, *words, side="left"):
    run = moving(arm(side), {"Elbow Angle": 40, "Shoulder Angle": 40})
    (file := folder / "cued.xdf").unlink(missing_ok=True)
    write_xdf(file, [run.track, texts(catalog.CUES, run.cues)])
    words = ["finger", "--profile", "Ann", "--from", str(file), *words]
    return CliRunner().invoke(command.app, words, catch_exceptions=False)


def test_calibrate_takes_movement_and_side_and_keeps_the_others(tmp_path):
    calibrate(tmp_path, "--movement", "Elbow bend", "--side", "LEFT")
    calibrate(tmp_path, "--movement", "arm-raise", "--side", "right", side="right")
    profile = Profile.open("Ann")
    channels = {mapping.key: mapping.calibration.channels for mapping in profile.mappings()}
    assert channels == {ELBOW: ("Elbow Angle",), "right arm-raise (camera)": ("Shoulder Angle",)}
    assert [mapping.key for mapping in profile.playable()] == ["right arm-raise (camera)"]


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("--side left", "Add --movement"),
        ("--movement elbow", "--side left or --side right"),
        ("--movement elbo --side left", "Did you mean 'elbow'"),
        ("--movement elbow --side right", "shows the left side"),
        ("--movement wrist --side left", "cannot see the movement wrist"),
        ("--movement fingers --side left", "Use fingers"),
        ("--movement elbow --side left --name mine", "Leave out --name"),
    ],
)
def test_calibrate_refuses_what_does_not_fit(tmp_path, words, told):
    with pytest.raises(WingbeatError, match=told):
        calibrate(tmp_path, *words.split())
    assert not Profile.folders()


def test_one_level_played_on_both_sides_of_a_camera_is_two_exercises(tmp_path):
    tracks, events = [], []
    for start, side in ((START, "left"), (START + 30, "right")):
        run = moving(arm(side), {"Elbow Angle": 40}, start)
        mapping = fit("finger", [run], name=f"{side} elbow-bend (camera)")
        told = start_event([mapping]) | ({"event": "mappings"} if events else {})
        events += [(start, told), (start + 0.1, {"event": "exercise", "movement": "elbow-bend", "side": side})]
        events.append((start + 0.2, {"event": "round", "game": "flight", "level": "meadow"}))
        repetition = {"event": "repetition", "command": "up", "source": mapping.key}
        events += [(press.time, repetition) for press in mapping.build().run(run)]
        events.append((start + 21, {"event": "round_end"}))
        tracks.append(run.track)
    summary = summarise(analyse(write_xdf(tmp_path / "s.xdf", [*tracks, texts(catalog.EVENTS, events)])))
    assert [(one["movement"], one["side"], one["repetitions"]) for one in summary["exercises"]] == [
        ("elbow-bend", "left", 4),
        ("elbow-bend", "right", 4),
    ]
    assert summary["attempts"] == 8


def test_a_guided_calibration_reads_the_sensor_that_the_profile_has(monkeypatch):
    asked = []
    monkeypatch.setattr("wingbeat.playing.play.guided_calibration", lambda profile, *rest: asked.append(rest))
    words = ["finger", "--profile", "Ann", "--movement", "elbow", "--side", "left"]
    with pytest.raises(WingbeatError, match="MyoOrientation, CameraArm"):
        CliRunner().invoke(command.app, words, catch_exceptions=False)
    Profile.create("Ann").save_section("devices", Setup(use=(entry_of("camera", {}),)))
    CliRunner().invoke(command.app, words, catch_exceptions=False)
    assert asked == [("finger", {"stream": "CameraArm"}, "left elbow (camera)")]


def test_a_key_that_stood_for_two_movements_has_no_travel(tmp_path):
    tracks, events = [], []
    for start, drill, label in ((START, "elbow-bend", "Elbow Angle"), (START + 30, "arm-raise", "Shoulder Angle")):
        tracks.append((run := moving(arm("left"), {label: 40}, start)).track)
        mapping = fit("finger", [run], name=f"left {drill} (camera)")
        events.append((start, start_event([mapping]) | ({"event": "mappings"} if events else {})))
        events += [(start + 0.2, {"event": "round", "game": "flight"}), (start + 21, {"event": "round_end"})]
    both = Track(arm("left"), np.concatenate([one.times for one in tracks]), np.vstack([one.values for one in tracks]))
    summary = summarise(analyse(write_xdf(tmp_path / "s.xdf", [both, texts(catalog.EVENTS, events)])))
    assert summary["travel"] == {}
    assert [one["channel"] for one in summary["practised"]] == ["Elbow Angle", "Shoulder Angle"]
