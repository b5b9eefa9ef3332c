"""No good calibration is lost, and each can be restored."""

import os
import shutil
from functools import cache

import numpy as np
import pytest
from typer.testing import CliRunner

from input.simulated import cued_runs
from parsers.finger import FingerParser
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.errors import WingbeatError
from streams.model import Run
from streams.plugins import PluginError
from streams.vocabulary import Command, Prompt
from tests.parsers.examples import finger, myo_pose
from tests.recorder.sessions import texts
from tests.support import ROOT
from wingbeat.commands.calibrate import app as calibrate_command
from wingbeat.commands.restore import app as restore_command
from wingbeat.profiles import history
from wingbeat.profiles.calibration import calibrate, calibrate_from, fit
from wingbeat.profiles.profile import Profile

good = cache(finger.example)


@cache
def failed():
    """The patient moves, but not as they are asked."""
    run = good(2)
    asked = [cue for _, cue in run.cues if cue in ("up", "down", "shoot")]
    shuffled = iter(sorted(asked))
    return Run(run.track, [(time, next(shuffled) if cue in asked else cue) for time, cue in run.cues])


def written(path, run, *events):
    path.parent.mkdir(exist_ok=True)
    tracks = [run.track, texts(catalog.CUES, run.cues)]
    write_xdf(path, tracks + [texts(catalog.EVENTS, [(run.cues[0][0], event)]) for event in events])
    return path


def command(app, *words):
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.output


@pytest.fixture
def ann():
    profile = Profile.create("Ann")
    profile.save_mapping(calibrate(profile, "finger", [good(0)], {"repeat_seconds": 1}).with_thresholds({"up": 0.3}))
    return profile


@pytest.mark.parametrize("flags", [[], ["--add"]])
def test_a_failed_calibration_by_command_leaves_the_good_one_and_its_threshold(ann, tmp_path, flags):
    before, file = ann.mappings(), written(tmp_path / "bad.xdf", failed())
    written(ann.new_recording("finger"), good(1))
    told = command(calibrate_command, "finger", "--profile", "Ann", *flags, "--from", file)
    assert ann.mappings() == before
    assert "no better than chance" in told and "stays" in told


def test_it_is_saved_and_only_use_anyway_lets_it_take_the_place(ann, tmp_path):
    before, file = ann.mappings(), written(tmp_path / "bad.xdf", failed())
    command(calibrate_command, "finger", "--profile", "Ann", "--from", file)
    bad, old = history.past_calibrations(ann)
    assert (bad.in_use, bad.mapping.playable, old.in_use) == (False, False, True)
    with pytest.raises(WingbeatError, match="no better than chance"):
        history.restore(ann, bad.id)
    command(calibrate_command, "finger", "--profile", "Ann", "--from", file, "--use-anyway")
    assert not ann.playable()[0].calibration.usable
    assert f"{old.id}  {old.made:%Y-%m-%d %H:%M}  usable" in command(restore_command, "--profile", "Ann")
    command(restore_command, "--profile", "Ann", old.id)
    assert ann.mappings() == before


def test_neither_another_parser_of_the_same_name_nor_a_damaged_neighbour_opens_the_way(ann):
    before = ann.mapping("finger")
    other = fit("myo-pose", [myo_pose.example(0)], name="finger")
    unusable = other.model_copy(update={"calibration": other.calibration.model_copy(update={"usable": False})})
    with (ann.folder / "profile.toml").open("a") as file:
        file.write('\n[[mappings]]\nparser = "gone"\ncalibration = "gone.json"\n')
    assert not ann.save_mapping(unusable)
    calibrate(ann, "finger", [failed()])
    assert ann.mapping("finger") == before


def test_restoring_brings_back_what_was_edited_by_hand_and_can_be_undone(ann):
    file = ann.folder / "profile.toml"
    file.write_text(file.read_text().replace("0.3", "0.35"))
    first, second = ann.mappings(), [calibrate(ann, "finger", [good(1)], {"repeat_seconds": 2})]
    new, old = history.past_calibrations(ann)
    history.restore(ann, old.id)
    assert ann.mappings() == first and first[0].build().thresholds["up"] == 0.35
    history.restore(ann, new.id)
    assert ann.mappings() == second


def test_a_calibration_that_the_first_release_displaced_is_offered_with_the_threshold_it_was_played_with(tmp_path):
    profile = Profile(shutil.copytree(ROOT / "tests/formats/v1/profile", tmp_path / "p"))
    lost = fit("finger", [good(1)]).with_thresholds({"up": 0.3})
    for mapping in (lost, lost.model_copy(update={"name": "left"})):
        file = profile.calibrations / f"{mapping.key}-0123456789.json"
        file.write_text(mapping.calibration.model_dump_json())
        os.utime(file, (1e9, 1e9))
    written(profile.new_recording(), good(1), {"event": "start", "mappings": [lost.model_dump(mode="json")]})
    earlier = {past.mapping.key: past for past in history.past_calibrations(profile) if not past.in_use}
    assert {key: past.mapping.parser for key, past in earlier.items()} == {"finger": "finger", "left": "finger"}
    assert earlier["finger"].made.year == 2001
    history.restore(profile, earlier["finger"].id)
    assert profile.mapping("finger").model_dump(mode="json") == lost.model_dump(mode="json")


def test_add_leaves_out_what_failed_was_broken_off_or_is_damaged_and_says_so(tmp_path):
    profile, told = Profile.create("Ann"), []
    written(profile.calibrations / "finger-2026-01-01_10-00-00.xdf", good(0))
    written(profile.calibrations / "finger-2026-01-02_10-00-00.xdf", failed())
    cut = Run(good(3).track, good(3).cues[:-4])
    written(profile.calibrations / "finger-2026-01-03_10-00-00.xdf", cut, {"event": "start", "calibration": True})
    (profile.calibrations / "finger-2026-01-04_10-00-00.xdf").write_text("junk")
    mapping = calibrate_from("Ann", "finger", [written(tmp_path / "new.xdf", good(1))], {}, "", True, told.append)
    assert "18 of 18" in mapping.calibration.summary
    assert told[:2] == [
        "Left out finger-2026-01-02_10-00-00.xdf: It was no better than chance.",
        "Left out finger-2026-01-03_10-00-00.xdf: It was broken off.",
    ]
    assert len(told) == 3 and "01-04" in told[2]


def test_add_does_not_learn_a_movement_that_never_came(tmp_path):
    asked = FingerParser.prompts(None, list(Command))
    done = cued_runs([Prompt("rest" if step.cue == "shoot" else step.cue, step.seconds) for step in asked], 0)[0]
    times = done.cues[0][0] + np.cumsum([0, *(step.seconds for step in asked)])
    cues = list(zip(times, [*(step.cue for step in asked), "end"], strict=True))
    written(Profile.create("Ann").new_recording("finger"), Run(done.track, cues))
    mapping = calibrate_from("Ann", "finger", [], {}, "", True)
    assert mapping.playable and "up" in mapping.commands and "shoot" not in mapping.commands


def test_a_fault_in_fit_names_the_parser_the_file_and_the_line(ann, monkeypatch):
    monkeypatch.setattr("parsers.finger.learn", None)
    with pytest.raises(PluginError, match=rf"{FingerParser.name} failed in .*finger\.py, line \d+: TypeError"):
        calibrate(ann, "finger", [good(1)])


def test_a_threshold_that_would_decide_nothing_is_refused():
    with pytest.raises(WingbeatError, match="would change nothing"):
        fit("myo-pose", [myo_pose.example(0)], {"thresholds": {"up": 0.3}})
