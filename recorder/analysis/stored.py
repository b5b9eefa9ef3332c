"""The mappings that a session stored, each run again over the time in which it was in use."""

import math
from dataclasses import replace

import numpy as np

from parsers.mapping import Mapping
from recorder.analysis.engine import Events, parse_tracks, thresholds_of
from recorder.analysis.log import Log, table
from recorder.analysis.trace import Trace
from recorder.xdf.reader import Recording
from streams.errors import WingbeatError
from streams.files import validate
from streams.matching import AmbiguousStream
from streams.model import Track
from streams.plugins import PluginError
from streams.traits import recorded_traits


def traces(recording: Recording, log: Log) -> tuple[list[Trace], list[str]]:
    """Every mapping's trace, and a sentence for each one that could not be run.

    Each runs alone, so that a missing or faulty one hides no other. Which of them the game heard is in the markers.
    """
    changes = [(-math.inf, log.start), *log.all("mappings")]
    stops = [time for time, _ in changes[1:]] + [math.inf]
    found, warnings = [], []
    for (start, event), stop in zip(changes, stops, strict=True):
        stored = event.get("mappings")
        for entry in stored if isinstance(stored, list) else []:
            name = str(table(entry).get("name") or table(entry).get("parser") or "a control")[:60]
            try:
                mapping = validate(Mapping, entry, "Its stored mapping")
                events = [(start, event), *_whole_events(log, start, stop)]
                found.append(_run(mapping, recording, log, events, start, stop))
            except PluginError as error:
                warnings.append(f"The attempts of {name} are not counted: its parser failed. {error}")
            except WingbeatError as error:
                warnings.append(f"The attempts of {name} are not counted. {error}")
            except Exception as error:  # a plug-in's own settings can fail too, and must not hide the session
                warnings.append(f"The attempts of {name} are not counted: its parser failed ({error!r}).")
    return found, list(dict.fromkeys(warnings))


def _run(mapping: Mapping, recording: Recording, log: Log, events: Events, start: float, stop: float) -> Trace:
    whole = _track_for(mapping, recording, start, stop)
    track = _part(whole, max(start, log.span[0]), stop, log.span[1])
    cues = [(time, cue) for time, cue in recording.cues() if time >= start]
    (trace,) = parse_tracks({mapping.key: track}, [mapping], table(log.start.get("fusion")), cues, events).traces
    inside = (trace.times >= log.span[0]) & (trace.times <= log.span[1])
    trace.track, trace.times, trace.efforts = whole, trace.times[inside], trace.efforts[inside]
    trace.thresholds[0] = (start, trace.thresholds[0][1])
    # The movements are named as they were on the day, whatever the parser calls them now.
    recorded = recorded_traits(event for time, event in log.events if time < stop)
    trace.traits = recorded.get(mapping.key, trace.traits)
    return trace


def _track_for(mapping: Mapping, recording: Recording, start: float, stop: float) -> Track:
    """A camera that changed sides between two exercises has left a stream for each. The one of this time is meant."""
    try:
        return recording.track_for(mapping.need)
    except AmbiguousStream:
        then = [track for track in recording.tracks if ((track.times > start + 1) & (track.times < stop - 1)).any()]
        return replace(recording, tracks=then).track_for(mapping.need)


def _part(track: Track, start: float, stop: float, latest: float) -> Track:
    """A view and no copy. A stamp far in the future must not take the search with it, so those do not count."""
    clock = np.maximum.accumulate(np.where(track.times <= latest, track.times, -np.inf))
    rows = slice(*np.searchsorted(clock, [start, stop]).tolist())
    return Track(track.spec, track.times[rows], track.values[rows])


def _whole_events(log: Log, start: float, stop: float) -> Events:
    """One damaged event must not cost the whole trace."""
    return [(time, event) for time, event in log.events if start <= time < stop and not _damaged(time, event)]


def _damaged(time: float, event: dict[str, object]) -> bool:
    try:
        return event["event"] == "thresholds" and not thresholds_of(event, time)
    except WingbeatError:
        return True
