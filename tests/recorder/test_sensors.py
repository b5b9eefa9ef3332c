import csv
import io
from dataclasses import replace
from datetime import date, datetime

import pytest

from recorder.analysis.session import analyse
from recorder.analysis.summary import summarise
from recorder.export.tables import sessions_csv
from recorder.report import words
from recorder.report.page import render_page
from recorder.xdf.writer import write_xdf
from streams.prescription import Prescription
from tests.parsers.test_compensation import LEAN, SHRUG, arm
from tests.recorder.sessions import START, session_tracks, with_events
from wingbeat.clinic import trends


def recorded(path, more=(), events=(), **header):
    sensor, *others = with_events(session_tracks(), *events)
    sensor = replace(sensor, spec=replace(sensor.spec, **header))
    return analyse(write_xdf(path / "session.xdf", [sensor, *others, *more]))


@pytest.mark.parametrize(("meta", "side"), [({"side": "left"}, "left"), ({"side": "any"}, "any"), ({}, "any")])
def test_the_side_is_reported_and_any_hand_is_told(tmp_path, meta, side):
    analysis = recorded(tmp_path, meta=meta)
    summary, page = summarise(analysis), render_page(analysis)
    assert summary["side"] == side
    assert summary["exercises"][0]["side"] == (None if side == "any" else side)
    assert ("other hand may have played" in page) == (side == "any")
    assert ("Side tracked: <b>left" in page) == (side == "left")


def test_leans_and_shrugs_of_play_are_counted(tmp_path):
    track = arm([(6, LEAN), (12, SHRUG), (18, LEAN), (41.2, LEAN)], 44, start=START)  # the last is after the round
    analysis = recorded(tmp_path, [track], [(START + 7, {"event": "reminder", "kind": "lean"})])
    summary = summarise(analysis)
    assert summary["compensation"] == {"leans": 2, "shrugs": 1, "reminders": 1}
    assert "The trunk leaned 2 times" in render_page(analysis)
    assert next(csv.DictReader(io.StringIO(sessions_csv([summary]))))["leans"] == "2"


def test_the_camera_is_labelled_and_never_held_against_another_sensor(tmp_path):
    (tmp_path / "a").mkdir()
    analysis = recorded(tmp_path, name="CameraHand", meta={"side": "left"})
    camera, leap = summarise(analysis), summarise(recorded(tmp_path / "a"))
    assert camera["sensor"] == "camera, left hand" and "Camera: trends only" in render_page(analysis)
    assert leap["compensation"] is None and "camera, left hand" in sessions_csv([camera])
    assert not [line for line in words.since(camera, leap) if line.startswith(("Range", "Success"))]
    assert [line for line in words.since(camera, camera) if line.startswith("Range")]

    leap |= {"range": 1.0, "gave_command": 0, "success": 0.0}
    camera |= {"range": 0.5}
    sessions = [one | {"when": datetime(2026, 6, 1 + n)} for n, one in enumerate([leap] * 5 + [camera])]
    charts = trends.charts(sessions)
    assert len(charts["success"]) == 1 and [len(line) for line in charts["other_success"].values()] == [5]
    assert sorted(len(line) for line in charts["ranges"].values()) == [1, 1, 5, 5]
    assert [(week["sensor"], week["range"]) for week in trends.weeks(sessions)] == [
        ("camera, left hand, trend only", 0.5),
        ("", 1.0),
    ]
    standing = trends.standing(sessions, Prescription(), date(2026, 6, 6))
    assert standing.success == pytest.approx(camera["success"], abs=1e-3) and "Low success" not in standing.flags
