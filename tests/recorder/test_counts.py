"""What the report says happened is what was recorded."""

import csv
import io

import numpy as np
import pytest

from game.flight.rules import Round
from game.rules.level import all_levels
from recorder.analysis.session import analyse
from recorder.analysis.summary import summarise
from recorder.export.tables import movements_csv, sessions_csv
from recorder.report import words
from recorder.report.page import render_page
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.model import Run, Track
from streams.vocabulary import Command
from tests.game.playing import events_of
from tests.recorder.sessions import START, bump, finger_mapping, hand, session_tracks, start_event, texts, with_events

SECONDS = 16


def lifts(sizes=(1, 1, 1, 1), period=3):
    """A hand, and the times at which its parser gives `up`."""
    track = hand([(START + 4 + period * n, "up", size) for n, size in enumerate(sizes)], SECONDS)
    return track, [press.time for press in finger_mapping().build(0).run(Run(track, []))]


def taken(time, source="finger", asked=True):
    """The events of a press that reached the game."""
    press = {"command": "up", "source": source}
    return [(time, {"event": "input", **press})] + [(time, {"event": "repetition", **press})] * asked


@pytest.fixture
def reported(tmp_path):
    def run(track, events, mappings=None, game="flight"):
        start = start_event([finger_mapping()] if mappings is None else mappings, wingbeat="0.7.1")
        frame = [(START, start), (START, {"event": "round", "game": game, "level": "meadow"})]
        markers = [(time, "u") for time, event in events if event["event"] == "input"]
        events = [*frame, *events, (START + SECONDS, {"event": "end"})]
        tracks = [*([track] if track else []), texts(catalog.MARKERS, markers), texts(catalog.EVENTS, events)]
        analysis = analyse(write_xdf(tmp_path / f"{len(list(tmp_path.iterdir()))}.xdf", tracks))
        return analysis, summarise(analysis), render_page(analysis, static_url="")

    return run


def counts(summary):
    return summary["attempts"], summary["gave_command"], summary["repetitions"]


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_attempts_commands_and_repetitions_are_kept_apart_and_the_tables_agree(reported):
    track, (first, second, third) = lifts((1, 0.33, 1, 1))
    events = [*taken(first), *taken(second, asked=False), *taken(third), *taken(START + 1, "keys")]
    analysis, summary, page = reported(track, events)
    assert counts(summary) == (4, 3, 3) and summary["success"] == 0.75 and not summary["disagreements"]
    (exercise,) = summary["exercises"]
    assert (exercise["movement"], exercise["game"], exercise["repetitions"]) == ("index-up", "flight", 3)
    assert exercise["movements"] == {"index-up": 2, "keys": 1} and exercise["measures"]["collisions"] == 0
    table = [(row["source"], row["gave_command"], row["repetition"]) for row in rows(movements_csv(analysis))]
    assert table == [("keys", "", "1"), *(("finger", *pair) for pair in ("11", "00", "10", "11"))]
    assert counts(rows(sessions_csv([summary]))[0]) == ("4", "3", "3")
    for text in ("3 of 4 attempts gave a command", "counted 3 repetitions", "Wingbeat 0.7.1", "Collisions"):
        assert text in page


@pytest.mark.parametrize("told", [True, False])
def test_with_stamps_3_s_behind_nothing_counts_and_the_cause_is_told(reported, told):
    track, presses = lifts()
    dropped = [(time, {"event": "dropped", "source": "finger", "seconds": 3.0}) for time in presses if told]
    _, summary, page = reported(Track(track.spec, track.times - 3, track.values), dropped)
    assert counts(summary) == (4, 0, 0)
    (one,) = summary["disagreements"]
    assert (one["what"], one["source"], one["count"], one["cause"]) == ("unheard", "finger", 4, "late")
    assert "3.0 s" in one["text"] and one["text"] in page and "0 of 4 attempts gave a command" in page


def test_a_steady_delay_that_the_game_bears_is_no_disagreement(reported):
    track, presses = lifts(period=1.5)
    analysis, summary, _ = reported(track, [event for time in presses for event in taken(time + 1.7)])
    assert counts(summary) == (4, 4, 4) and not summary["disagreements"]
    assert all(attempt.repetition for attempt in analysis.attempts)


def test_where_the_parser_now_differs_the_recording_stands(reported):
    track, (first, _) = lifts((1, 0.33, 1))
    analysis, summary, _ = reported(track, [*taken(first), *taken(START + 7.5)])
    assert [attempt.outcome for attempt in analysis.attempts] == ["counted", "counted", "unheard"]
    assert [(one["what"], one["count"]) for one in summary["disagreements"]] == [("unheard", 1), ("unexplained", 1)]
    assert all("since Wingbeat 0.7.1" in one["text"] for one in summary["disagreements"])


def test_a_key_pressed_during_a_weak_try_is_not_the_patients_command(reported):
    _, summary, _ = reported(lifts((0.33,))[0], taken(START + 4.5, "keys"))
    assert counts(summary) == (1, 0, 1) and not summary["disagreements"]


def test_counts_and_the_movement_stand_without_the_plug_ins(reported):
    track, presses = lifts()
    mapping = finger_mapping().model_copy(update={"parser": "absent"})
    events = [(START, finger_mapping().declared().event("absent", "absent"))]
    events += [event for time in presses for event in taken(time, "absent")]
    _, summary, page = reported(track, events, [mapping], game="unknown")
    assert counts(summary) == (0, 0, 4) and summary["exercises"][0]["movement"] == "index-up"
    assert len(summary["warnings"]) == 2 and not summary["disagreements"] and "keys or a switch" not in page.lower()


def test_keyboard_play_counts(reported):
    _, summary, page = reported(None, [*taken(START + 2, "keys"), *taken(START + 3, "keys", asked=False)], [])
    assert counts(summary) == (0, 0, 1) and summary["exercises"][0]["movement"] == "keys"
    assert "received 2 commands from keys or a switch" in page


def test_a_recording_with_no_game_is_counted_by_its_parsers(tmp_path):
    tracks = [lifts()[0], texts(catalog.MARKERS, []), texts(catalog.EVENTS, [(START, start_event([finger_mapping()]))])]
    summary = summarise(analyse(write_xdf(tmp_path / "a.xdf", tracks)))
    assert counts(summary) == (4, 4, 4)
    assert (summary["counted_by"], summary["exercises"], summary["disagreements"]) == ("parsers", [], [])


@pytest.mark.parametrize(
    ("answer", "said", "tiredness"),
    [
        ({"pain": 2}, "Strong pain", None),
        ({"pain": 2, "tiredness": 0}, "Strong pain", None),
        ({"pain": 1, "tiredness": 0}, "Some pain", None),
        ({"pain": 1, "tiredness": 2}, "Tired, with some pain", 2),
        ({"pain": 0, "tiredness": 0}, "Fine", 0),
    ],
)
def test_the_patients_answer_is_quoted_and_nothing_is_added(reported, answer, said, tiredness):
    _, summary, page = reported(None, [(START + 15, {"event": "feeling", **answer})], [])
    assert (summary["feeling"], summary["pain"], summary["tiredness"]) == (said, answer["pain"], tiredness)
    assert f"the patient answered “{said}”" in page and "no tiredness" not in page


@pytest.mark.parametrize("samples", [0, 600])
def test_no_signal_at_all_is_flagged(reported, samples):
    track = lifts()[0]
    analysis, summary, _ = reported(Track(track.spec, track.times[:samples], track.values[:samples] * np.nan), [])
    assert summary["signal_share"] == 0 and "a signal for only 0%" in " ".join(words.advice(analysis, summary))


def test_a_fault_during_play_is_told(tmp_path):
    fault = {"event": "fault", "source": "finger", "reason": "parser"}
    analysis = analyse(write_xdf(tmp_path / "a.xdf", with_events(session_tracks(sizes=[1]), (START + 4, fault))))
    assert "Fault in finger: its parser failed." in words.story(analysis, summarise(analysis))


def test_a_held_finger_that_repeats_counts_in_the_report_as_in_the_game(reported):
    track = hand([], SECONDS)
    track.values[:, 3:5] -= np.outer(bump(track.times, START + 2, hold=12), [30, 15])
    mapping = finger_mapping().model_copy(update={"settings": {"repeat_seconds": 0.3, "rest_seconds": 600}})
    presses = list(mapping.build(0).run(Run(track, [])))
    level = next(level for level in all_levels() if level.name == "meadow")
    round, events = Round(level, 1, [Command.UP]), []
    while round.time < SECONDS:
        if presses and presses[0].time <= START + round.time:
            press = presses.pop(0)
            round.press(press.command, repeat=press.repeat, source="finger", time=press.time)
        round.step()
        events += [(START + round.time, event) for event in events_of(round) if event["event"] != "round"]
    _, summary, _ = reported(track, events, [mapping])
    assert summary["commands"] > 30 and not summary["disagreements"]
    assert counts(summary) == (1, 1, round.repetitions) == (1, 1, 1)


def test_commands_dropped_while_play_waited_for_a_late_stream_are_told(reported):
    track, presses = lifts()
    events = [(START + 1, {"event": "fault", "source": "finger", "reason": "late", "seconds": 3.0})]
    events += [(START + 1, {"event": "pause", "reason": "signal"})]
    events += [(time, {"event": "dropped", "source": "finger", "seconds": 3.0}) for time in presses]
    _, summary, _ = reported(Track(track.spec, track.times - 2.5, track.values), events)
    assert counts(summary) == (0, 0, 0)
    assert [(one["count"], one["cause"]) for one in summary["disagreements"]] == [(4, "late")]


def test_a_clock_that_ran_ahead_loses_no_command(reported):
    track, presses = lifts((1, 1))
    events = [(START + 1, {"event": "fault", "source": "finger", "reason": "ahead", "seconds": 5.0})]
    events += [event for time in presses for event in taken(time)]
    _, summary, _ = reported(Track(track.spec, track.times + 5, track.values), events)
    assert counts(summary) == (2, 2, 2) and not summary["disagreements"]
