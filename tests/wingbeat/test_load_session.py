import json
from dataclasses import replace

import numpy as np
import pytest

from recorder.xdf.writer import write_xdf
from streams.model import Track
from tests.recorder.sessions import START, eeg, finger_mapping, session_tracks, start_event, with_events, write_session
from tests.support import wingbeat
from wingbeat import load_session


def test_the_summary_is_the_reports_json_and_every_part_has_one_time_base(tmp_path):
    file = write_session(tmp_path / "a.xdf")
    session = load_session(str(file))
    assert session.summary == json.loads(wingbeat("report", file, "--json").stdout)
    assert session.zero == pytest.approx(START, abs=0.01)
    first, effort, hand = session.attempts[0], session.efforts["finger"], session.streams["LeapMotion"]
    assert effort["time"][np.argmax(effort["up"] >= effort["up_threshold"])] == pytest.approx(first["time"])
    assert np.interp(first["time"], hand["time"], hand["Index Proximal"]) < 10  # from 20 degrees at rest
    assert session.markers[0] == {"time": pytest.approx(first["time"], abs=0.01), "marker": "u"}
    assert session.repetitions[0]["time"] == pytest.approx(first["time"], abs=0.01)
    assert session.events[1]["time"] == pytest.approx(0.5, abs=0.01)
    for table in (*session.streams.values(), effort):
        assert {column.shape for column in table.values()} == {(len(table["time"]),)}
    assert "LeapMotion (2,640 rows)" in repr(session) and ".attempts: 13 records" in repr(session)


def test_efforts_go_on_through_new_thresholds_and_mappings(tmp_path):
    lower = {"event": "thresholds", "source": "finger", "thresholds": {"up": 0.3}}
    anew = {**start_event([finger_mapping()]), "event": "mappings"}
    tracks = with_events(session_tracks(sizes=[1] * 4), (START + 4, lower), (START + 10, anew))
    effort = load_session(write_xdf(tmp_path / "a.xdf", tracks)).efforts["finger"]
    assert len(effort["time"]) == len(tracks[0].times)
    assert np.interp([2, 7, 12], effort["time"], effort["up_threshold"]).tolist() == [0.5, 0.3, 0.5]


def test_anyones_file_loses_no_stream_or_channel_to_a_namesake(tmp_path):
    track = eeg(3, 1)
    track = Track(replace(track.spec, labels=("time", "Cz", "Cz")), track.times, track.values)
    session = load_session(write_xdf(tmp_path / "a.xdf", [track, track]))
    assert list(session.streams) == list(session.headers) == ["eegoSports", "eegoSports (2)"]
    assert list(session.streams["eegoSports"]) == ["time", "time (2)", "Cz", "Cz (2)"]
    assert (session.streams["eegoSports"]["Cz (2)"] == track.values[:, 2]).all()
    assert (session.attempts, session.efforts, session.summary["exercises"]) == ([], {}, [])
