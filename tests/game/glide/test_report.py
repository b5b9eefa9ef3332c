"""A round of small hills, from Leap samples to the therapist's summary."""

import numpy as np

from game.glide.rules import GlideRound
from game.rules.difficulty import Difficulty
from game.rules.level import load_level
from parsers.finger import FingerParser
from recorder.analysis.summary import summarise
from recorder.report import words
from recorder.report.page import write_report
from recorder.report.timeline import timeline_data
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.model import Track
from streams.vocabulary import Command
from tests.game.playing import events_of
from tests.recorder.sessions import DEGREES, START, finger_mapping, start_event, texts


def small_hills(tmp_path):
    mapping, level = finger_mapping(), load_level("thermals").model_copy(update={"smallest": 0.3})
    parser = FingerParser(mapping.checked_settings(), mapping.calibration)
    columns = [catalog.LEAP_LABELS.index(label) for label in mapping.calibration.channels]
    round = GlideRound(level, 1, [Command.UP], difficulty=Difficulty(pace=0.5), seconds=60)
    rows, events, markers = [], [(START, start_event([mapping]))], []
    while not round.over:
        time, row = START + round.time, np.full((1, 20), 20.0)
        row[0, 3:5] += DEGREES["up"] * round.ribbon(round.tick + 6) * np.array([1, 0.5])
        rows.append(row)
        markers += [(time, "u") for _ in parser.step(np.array([time]), row[:, columns])]
        round.exert({Command.UP: parser.efforts[Command.UP]}, source=mapping.key)
        round.step()
        events += [(time, event) for event in events_of(round)]
    leap = Track(catalog.LEAP, START + np.arange(len(rows)) / 60, np.vstack(rows).astype(np.float32))
    path = write_xdf(tmp_path / "s.xdf", [leap, texts(catalog.EVENTS, events), texts(catalog.MARKERS, markers)])
    return round, write_report(path, tmp_path / "s.html")


def test_the_sizes_that_were_asked_for_tell_nothing_of_range_or_of_the_threshold(tmp_path):
    _, analysis = small_hills(tmp_path)
    summary = summarise(analysis)
    assert (summary["range"], summary["fatigue"], summary["travel"]) == (None, None, {})
    assert not words.advice(analysis, summary)
    assert all(one["repetition"] and one["size"] is None for one in timeline_data(analysis)["attempts"])


def test_a_hill_under_the_threshold_is_a_success_on_the_session_page(tmp_path):
    round, analysis = small_hills(tmp_path)
    summary = summarise(analysis)
    assert summary["gave_command"] < summary["attempts"] == summary["repetitions"] == round.repetitions
    assert summary["success"] == 1
    (exercise,) = summary["exercises"]
    assert list(exercise["measures"]) == ["tracking_error", "range_used", "smoothness", "tries"]
    page = (tmp_path / "s.html").read_text("utf-8")
    assert "Tracking error" in page and "asked for a small movement" in page
