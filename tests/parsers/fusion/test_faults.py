"""Fusion and the pipeline on streams and parsers that misbehave."""

from dataclasses import replace

import numpy as np
import pytest

from parsers.pipeline import Pipeline
from recorder.analysis.engine import parse_tracks
from streams.plugins import PluginError
from tests.parsers.fusion import scenes
from tests.parsers.fusion.scenes import HAND_SPEC, efforts, hand


def pipeline_of(*names):
    pipeline = Pipeline([hand(name) for name in names])
    for name in names:
        pipeline.connect(name, HAND_SPEC)
    return pipeline


def test_a_stream_may_return_with_more_channels():
    pipeline, track = pipeline_of("a"), efforts(10, [2, 8])
    pipeline.feed("a", track.times[:250], track.values[:250])
    pipeline.connect("a", replace(HAND_SPEC, labels=("New", "Effort")))
    pipeline.tick(6.0)
    assert len(pipeline.feed("a", track.times[300:], track.values[300:, [0, 0]])) == 1


def test_one_stamp_an_hour_ahead_changes_no_command():
    def presses(stray):
        pipeline, track = pipeline_of("a", "b"), efforts(30, range(2, 30, 3))
        times = track.times + stray * (np.arange(len(track.times)) == 200)
        found = pipeline.feed("a", times, track.values) + pipeline.feed("b", track.times, track.values)
        return [(press.time, press.parser) for press in found + pipeline.tick(30)]

    assert presses(3600) == presses(0) and len(presses(0)) == 10


@pytest.mark.parametrize("member", ["step", "cue", "reset"])
def test_a_parsers_exception_names_it_with_file_and_line(monkeypatch, member):
    def typo(self, *arguments):
        return self.treshold

    monkeypatch.setattr(scenes.Scripted, member, typo)
    with pytest.raises(PluginError, match=rf"parser scripted.*test_faults.py, line {typo.__code__.co_firstlineno + 1}"):
        pipeline = pipeline_of("a")
        pipeline.cue(0.0, "go")
        pipeline.feed("a", np.zeros(1), np.zeros((1, 1)))


def test_a_step_that_returns_nothing_names_its_file(monkeypatch):
    monkeypatch.setattr(scenes.Scripted, "step", lambda *arguments: None)
    with pytest.raises(PluginError, match=r"parser scripted.*scenes.py"):
        pipeline_of("a").feed("a", np.zeros(1), np.zeros((1, 1)))


def test_parse_gives_the_same_with_one_stamp_an_hour_ahead():
    def parsed(stray):
        track = efforts(30, range(2, 30, 3))
        strayed = replace(track, times=track.times + stray * (np.arange(len(track.times)) == 201))
        events = [(15.0, {"event": "connect", "source": "a"})]
        found = parse_tracks({"a": strayed, "b": track}, [hand("a"), hand("b")], events=events)
        return found.actions, found.notices

    assert parsed(3600) == parsed(0)
