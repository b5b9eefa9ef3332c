import json

import numpy as np
import pytest

from parsers.finger import FingerParser
from parsers.mapping import Mapping
from recorder.analysis import measures
from recorder.analysis.attempts import find_attempts
from recorder.analysis.session import analyse
from recorder.analysis.smoothness import sparc
from recorder.analysis.summary import summarise
from recorder.analysis.trace import Trace
from recorder.report import words
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.model import Track
from tests.recorder import sessions
from tests.recorder.sessions import START, finger_mapping, hand, session_tracks, start_event, texts, with_events
from tests.recordings import glove_run
from tests.support import ROOT


@pytest.fixture
def analysed(tmp_path):
    def run(tracks):
        return analyse(write_xdf(tmp_path / f"{len(list(tmp_path.iterdir()))}.xdf", tracks))

    return run


def played(track, *events, mappings=None):
    return [track, texts(catalog.EVENTS, [(track.times[0], start_event(mappings or [finger_mapping()])), *events])]


def outcomes(analysis):
    return [attempt.outcome for attempt in analysis.attempts]


def test_sparc_of_a_gaussian_is_the_published_value():
    assert sparc(np.exp(-5 * np.arange(-1, 1, 0.01) ** 2), 100, 4, 10, 0.05) == pytest.approx(-1.414, abs=5e-4)
    assert sparc(np.zeros(50), 100) is None


def test_a_movement_in_two_goes_is_less_smooth(analysed):
    track = hand([(START + 2, "down", 1)], 10)
    halting = sessions.bump(track.times, START + 5, 0.3, 1.5) + sessions.bump(track.times, START + 5.6, 0.3, 0.9)
    track.values[:, 3:5] += np.outer(halting, [25, 12.5])
    smooth, halted = analysed(played(track)).attempts
    assert smooth.sparc == pytest.approx(-1.42, abs=0.06)
    assert halted.sparc < -1.8


def test_eight_full_movements_and_five_thirds_with_their_measures(analysed):
    analysis = analysed(session_tracks(pain=2))
    summary = summarise(analysis)
    assert (summary["attempts"], summary["repetitions"], summary["pain"]) == (13, 8, 2)
    assert [attempt.peak for attempt in analysis.attempts] == pytest.approx(sessions.SIZES, abs=0.04)
    assert (summary["coins_taken"], summary["coins_missed"], summary["score"]) == (8, 5, 15)
    assert summary["active_minutes"] == pytest.approx(40.5 / 60)
    first = analysis.attempts[0]
    assert (first.channel, first.unit, first.travel) == ("Index Proximal", "degrees", pytest.approx(30, abs=1))
    assert 0.8 < first.speed / (1.875 / 0.45) <= 1  # the peak of a minimum-jerk movement, less the tremor filter
    assert sessions.REACTION < summary["reaction_seconds"] < sessions.REACTION + 0.2
    assert json.loads(json.dumps(summary, allow_nan=False)) == summary


def test_without_the_marker_stream_only_the_signal_can_tell(analysed):
    tracks = [track for track in session_tracks() if track.spec.name != "WingbeatMarkers"]
    assert outcomes(analysed(tracks)).count("counted") == 8


def test_tremor_and_twitches_are_no_attempts(analysed):
    moves = [(START + 2, "up", 0.12), (START + 5, "down", 0.3), (START + 8, "up", 1)]
    assert outcomes(analysed(played(hand(moves, 11, tremor=4)))) == ["short", "counted"]


@pytest.mark.parametrize(("hertz", "tries"), [(4, 1), (6, 1), (6, 2)])
def test_a_slow_lift_with_a_tremor_that_no_parser_filtered_is_one_attempt(hertz, tries):
    times = np.arange(0, 20, 0.01)
    effort = 0.07 * np.sin(2 * np.pi * hertz * times) + 0.45 * sessions.bump(times, 1, rise=4)
    effort += (tries - 1) * 0.25 * sessions.bump(times, 10, rise=2)
    trace = Trace(finger_mapping(), "hand", False, False, hand([], 1), times, np.c_[effort, 0 * effort])
    trace.thresholds = [(0, dict.fromkeys(trace.commands, 0.6))]
    assert [attempt.outcome for attempt in find_attempts([trace], [])] == ["short"] * tries


def test_six_lifts_that_move_the_bird_once_are_explained(analysed):
    track = hand([], 14)
    lifts = sum(sessions.bump(track.times, START + 2.5 + 1.5 * n) for n in range(6))
    track.values[:, 3:5] -= np.outer(0.45 * sessions.bump(track.times, START + 2, 0.5, 9) + 0.6 * lifts, [30, 15])
    analysis = analysed(played(track))
    assert outcomes(analysis) == ["counted"] + ["unreleased"] * 5
    assert "The other 5 began before the last movement had returned" in words.story(analysis, summarise(analysis))[0]


def test_a_held_movement_that_repeats_is_one_repetition_and_two_shallow_ones_are_two(analysed):
    track = hand([], 12)
    twice = sessions.bump(track.times, START + 7.5) + sessions.bump(track.times, START + 9)
    shallow = 0.17 * sessions.bump(track.times, START + 7, 0.3, 3) + 0.17 * twice
    track.values[:, 3:5] -= np.outer(sessions.bump(track.times, START + 2, 0.4, 2) + shallow, [30, 15])
    settings = {"repeat_seconds": 0.5, "thresholds": {"up": 0.28}, "rest_seconds": 600, "release": 0.8}
    analysis = analysed(played(track, mappings=[finger_mapping().model_copy(update={"settings": settings})]))
    assert outcomes(analysis) == ["counted"] * 3 and len(analysis.traces[0].presses) > 5


def test_swinging_past_rest_is_no_attempt_but_a_weak_try_after_a_halt_is(analysed):
    moves = [(START + 2, "down", 1), (START + 2.9, "up", 0.28), (START + 6, "down", 1), (START + 7.8, "up", 0.28)]
    assert outcomes(analysed(played(hand(moves, 11)))) == ["counted", "counted", "short"]


def test_a_hand_that_leaves_the_view_is_told_apart(analysed):
    track = hand([(START + 2, "up", 1)], 10)
    track.values[(track.times > START + 2.1) & (track.times < START + 2.4), 3:5] = (7, 13.5)
    track.values[(track.times > START + 2.4) & (track.times < START + 4.4)] = np.nan
    analysis = analysed(played(track))
    assert outcomes(analysis) == ["lost"]
    assert summarise(analysis)["signal_share"] == pytest.approx(0.8, abs=0.02)


def test_movements_in_pauses_and_menus_are_not_exercise(analysed):
    pause = (START + 4.5, {"event": "pause", "reason": "signal"}), (START + 10.5, {"event": "resume"})
    summary = summarise(analysed(with_events(session_tracks(), *pause)))
    assert (summary["attempts"], summary["repetitions"], summary["signal_losses"]) == (11, 7, 1)
    assert summary["active_minutes"] == pytest.approx(34.5 / 60)


def test_changes_of_threshold_and_of_mapping_take_effect_at_their_time(analysed):
    track = hand([(START + 2 + 3 * n, "up", 0.4) for n in range(4)], 14)
    lower = {"event": "thresholds", "source": "finger", "thresholds": {"up": 0.3}}
    anew = {**start_event([finger_mapping()]), "event": "mappings"}
    analysis = analysed(played(track, (START + 4, lower), (START + 10, anew)))
    assert outcomes(analysis) == ["short", "counted", "counted", "short"]
    assert [attempt.threshold for attempt in analysis.attempts] == [0.5, 0.3, 0.3, 0.5]


def test_two_sources_on_one_hand_count_once_and_only_when_heard(analysed):
    track = hand([(START + 2, "up", 1), (START + 5, "up", 1)], 8)
    both = [finger_mapping(), finger_mapping().model_copy(update={"name": "spare"})]
    tracks = [*played(track, mappings=both), texts(catalog.MARKERS, [(START + 2.35, "u")])]
    assert outcomes(analysed(tracks)) == ["counted", "standby"]


def test_the_advised_threshold_does_what_it_promises(analysed):
    track = hand([(START + 2 + 3 * n, "up", size) for n, size in enumerate([1, 0.45, 0.4, 0.27, 0.45, 0.9])], 20)
    up = next(movement for movement in measures.movements(analysed(played(track))) if movement.key == "up")
    assert (up.repetitions, up.easier_threshold(), up.counted_at(0.35)) == (2, 0.35, 5)
    again = analysed(played(track, mappings=[finger_mapping().with_thresholds({"up": 0.35})]))
    assert outcomes(again).count("counted") == 5


def test_fatigue_and_regions(analysed):
    analysis = analysed(session_tracks(sizes=[1] * 6 + [0.8] * 6 + [0.6] * 5 + [0.3]))
    assert measures.fatigue(analysis) == pytest.approx(-0.4, abs=0.03)
    assert measures.coins_by_region(analysis.log) == [("Top", 9, 0), ("Middle", 8, 1), ("Bottom", 0, 0)]


def test_a_missing_parser_or_stream_is_a_warning(analysed):
    unknown = Mapping(parser="absent", calibration=finger_mapping().calibration)
    broken = finger_mapping().model_copy(update={"calibration": unknown.calibration.model_copy(update={"model": {}})})
    analysis = analysed(played(hand([(START + 2, "up", 1)], 5), mappings=[unknown, broken, finger_mapping()]))
    assert outcomes(analysis) == ["counted"]
    assert "no parser called 'absent'" in analysis.warnings[0] and "its parser failed" in analysis.warnings[1]
    assert "lacks LeapMotion" in analysed(session_tracks()[1:]).warnings[0]


def test_a_gap_is_found_and_leaves_the_rate_alone(analysed):
    track = sessions.eeg(2, 10)
    kept = (track.times < START + 3) | (track.times >= START + 5)
    (stream,) = analysed([Track(track.spec, track.times[kept], track.values[kept])]).streams
    assert stream.gaps == [pytest.approx((START + 2.998, START + 5))]
    assert stream.measured_rate == pytest.approx(500)


@pytest.mark.parametrize("person", [1, 2, 3, 4])
def test_counts_on_real_gloves_agree_with_their_labels(analysed, data, person):
    runs = [glove_run(data, person, first, last) for first, last in ((0, 3), (10, 13), (3, 10), (13, 20))]
    mapping = Mapping(parser="finger", calibration=FingerParser.fit(runs[:2], FingerParser.Settings()))
    for run, key in zip(runs[2:], ("down", "up"), strict=True):
        attempts = analysed(played(run.track, mappings=[mapping])).attempts
        assert [attempt.key for attempt in attempts if attempt.counted] == [key] * 7
        others = [attempt for attempt in attempts if not attempt.counted]  # coming to rest beyond the old rest
        assert len(others) <= 2 and all(attempt.key != key and attempt.peak < 0.3 for attempt in others)


def test_a_session_of_format_1_still_gives_its_counts():
    summary = summarise(analyse(ROOT / "tests" / "formats" / "v1" / "played-session.xdf"))
    assert (summary["attempts"], summary["repetitions"], summary["coins_missed"], summary["warnings"]) == (2, 1, 1, [])
