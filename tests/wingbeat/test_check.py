"""`wingbeat check`, and what the therapist sees of a check that made play easier."""

import json

import pytest

from recorder.analysis.session import analyse
from recorder.analysis.summary import summarise
from recorder.report import words
from recorder.report.page import render_page
from recorder.xdf.writer import write_xdf
from streams import catalog
from tests.parsers.hands import THREE, Hand
from tests.recorder.sessions import start_event, texts
from tests.support import wingbeat
from wingbeat.clinic.controls import calibrations_of
from wingbeat.profiles.calibration import calibrate
from wingbeat.profiles.profile import Profile


def session(path, mapping, hand):
    track = hand.follow(THREE * 2, seed=4).track
    return analyse(write_xdf(path, [track, texts(catalog.EVENTS, [(0.0, start_event([mapping]))])]))


def test_a_check_from_a_file_eases_play_and_hides_no_shrinking_range(tmp_path):
    profile, tired = Profile.open(str(tmp_path / "ann"), create=True), Hand(size=0.4)
    first = calibrate(profile, "finger", [Hand().follow()])
    run = tired.follow(THREE)
    uncued = write_xdf(tmp_path / "uncued.xdf", [run.track])
    assert "no cue" in wingbeat("check", uncued, "--profile", profile.folder, code=1).stderr
    file = write_xdf(tmp_path / "check.xdf", [run.track, texts(catalog.CUES, run.cues)])
    assert "smaller today" in wingbeat("check", file, "--profile", profile.folder).stdout
    assert [(past.adjusted, past.in_use) for past in calibrations_of(profile)] == [(True, True), (False, False)]

    before = summarise(session(tmp_path / "before.xdf", first, Hand()))
    analysis = session(tmp_path / "after.xdf", profile.mapping("finger"), tired)
    after = json.loads(json.dumps(summarise(analysis)))
    assert after["gave_command"] == 6
    assert after["calibration"] == before["calibration"]
    assert after["range"] / before["range"] == pytest.approx(0.4, abs=0.08)
    assert [size["share"] for size in after["checks"][0]["sizes"]] == pytest.approx([0.4] * 3, abs=0.12)
    assert "Play was eased" in render_page(analysis, static_url="/static")
    assert (words.smallest_check(before), words.smallest_check(after)[:6]) == ("", "Check:")
