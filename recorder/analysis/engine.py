"""The live pipeline, run over a recording. `wingbeat parse`, the report and `load_session` all use this one engine."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from parsers.base import parser_blamed
from parsers.fusion.arbiter import Notice
from parsers.mapping import Mapping
from parsers.pipeline import Pipeline
from parsers.registry import parser_class
from recorder.analysis.trace import Trace
from streams.errors import WingbeatError
from streams.files import validate
from streams.model import Floats, Track
from streams.stamps import without_strays
from streams.vocabulary import Action, Command, Press

if TYPE_CHECKING:
    from recorder.xdf.reader import Recording

Events = Sequence[tuple[float, dict[str, Any]]]
Cues = Sequence[tuple[float, str]]
STAMP_SECONDS = 0.0002  # an event and the sample that it names pass through different clock corrections
CHUNK = 8192  # samples a step: parsers work in float64, and a whole EEG would take a gigabyte


@dataclass(frozen=True)
class Parsed:
    """`notices` are the `mode` and `quality` events; `absent` says which mappings found no stream."""

    actions: list[Action]
    notices: list[Notice]
    absent: list[str]
    traces: list[Trace] = field(default_factory=list)  # one for each mapping that found its stream


def parse_recording(
    recording: "Recording",
    mappings: Sequence[Mapping],
    fusion: dict[str, Any] | None = None,
    watch: bool = False,
    place: str = "The recording",
) -> Parsed:
    """A mapping whose stream is missing counts as a dead source, as it would live."""
    found = {
        mapping.key: recording.track_for(mapping.need)
        for mapping in mappings
        if any(len(track.times) and _fits(mapping, track) for track in recording.tracks)
    }
    if not found:
        wanted = " or ".join(dict.fromkeys(str(mapping.need) for mapping in mappings))
        held = ", ".join(track.spec.name for track in recording.tracks if len(track.times)) or "no samples"
        raise WingbeatError(
            f"{place} has no stream {wanted} with the calibrated channels; it holds {held}. "
            "Use a recording of the calibrated device or another profile, or name one in the parser's setting `stream`."
        )
    return parse_tracks(found, mappings, fusion, recording.cues(), recording.events(), watch)


def _fits(mapping: Mapping, track: Track) -> bool:
    return mapping.need.choose([track.spec], loosely=True) is not None


def parse_tracks(
    tracks: dict[str, Track],
    mappings: Sequence[Mapping],
    fusion: dict[str, Any] | None = None,
    cues: Cues = (),
    events: Events = (),
    watch: bool = False,
) -> Parsed:
    """Parse one track for each `Mapping.key`. They go in one by one, as fusion does not depend on interleaving.

    `watch` asks for qualities even where there is nothing to fuse.
    """
    pipeline = Pipeline(mappings, fusion, watch)
    tracks = {key: replace(track, times=without_strays(track.times)) for key, track in tracks.items()}
    for time, event in events:
        if event.get("event") == "due":
            pipeline.set_due(time, bool(event.get("due")))
    feeders = [_Feeder(pipeline, key, track, cues) for key, track in tracks.items()]
    actions = [action for feeder in feeders for action in feeder.run(events)]
    if ends := [float(np.nanmax(track.times)) for track in tracks.values() if len(track.times)]:
        actions += pipeline.tick(max(ends))
    order = list(pipeline.mappings)
    actions.sort(key=lambda action: (action.time, order.index(action.parser)))
    return Parsed(
        actions,
        sorted(pipeline.take_notices(), key=lambda notice: notice[0]),
        [f"{mapping.key} needs {mapping.need}" for mapping in mappings if mapping.key not in tracks],
        [feeder.trace(actions) for feeder in feeders],
    )


class _History(list[tuple[float, ...]]):
    """A parser's reports. Fusion's gauges clear the list as they read it, so clearing keeps the rows as an array."""

    def __init__(self, commands: int) -> None:
        super().__init__()
        self.blocks: list[Floats] = [np.zeros((0, 1 + commands))]

    def clear(self) -> None:
        if self:
            self.blocks.append(np.array(self, dtype=np.float64))
        super().clear()


class _Feeder:
    """Feeds one track, restarting its parser and moving its thresholds where the session did."""

    def __init__(self, pipeline: Pipeline, key: str, track: Track, cues: Cues) -> None:
        self.pipeline, self.key, self.track, self.cues = pipeline, key, track, cues
        self.mapping = pipeline.mappings[key]
        self.history = _History(len(self.mapping.calibration.commands))
        self.thresholds: list[tuple[float, dict[Command, float]]] = []
        self.done = 0

    def run(self, events: Events) -> list[Action]:
        with parser_blamed(parser_class(self.mapping.parser)):
            self._connect(-math.inf)
            self._note_thresholds(-math.inf)
            clock, actions = np.fmax.accumulate(self.track.times), []
            for time, event in self._changes(events):
                actions += self._feed(int(np.searchsorted(clock, time - STAMP_SECONDS)))
                if event["event"] == "connect":
                    self._connect(time)
                else:
                    self._set_thresholds(time, event)
            return actions + self._feed(len(clock))

    def trace(self, actions: Sequence[Action]) -> Trace:
        parser, reports = self.pipeline.parsers[self.key], np.concatenate(self.history.blocks)
        reports = reports[np.argsort(reports[:, 0], kind="stable")]
        trace = Trace(self.mapping, parser.kind, parser.continuous, parser.sparse, self.track)
        trace.times, trace.efforts = reports[:, 0], np.where(np.isfinite(reports[:, 1:]), reports[:, 1:], np.nan)
        trace.thresholds, trace.traits = self.thresholds, self.mapping.declared()
        trace.presses = [
            replace(action, command=trace.own_command(action.command, action.time))
            for action in actions
            if isinstance(action, Press) and action.parser == self.key
        ]
        return trace

    def _changes(self, events: Events) -> Events:
        # Thresholds that adapted in play belong to the mapping that was played with, not to one changed since.
        kinds = ("connect", "thresholds") if _was_played(self.mapping, events) else ("connect",)
        return [(t, event) for t, event in events if event.get("event") in kinds and event.get("source") == self.key]

    def _connect(self, since: float) -> None:
        self.pipeline.connect(self.key, self.track.spec)
        parser = self.pipeline.parsers[self.key]
        parser.history = self.history
        begun = sum(time <= since for time, _ in self.cues)
        for time, cue in self.cues[max(0, begun - 1) :]:
            parser.cue(time, cue)

    def _feed(self, upto: int) -> list[Action]:
        actions = []
        while self.done < upto:
            rows = slice(self.done, min(self.done + CHUNK, upto))
            actions += self.pipeline.feed(self.key, self.track.times[rows], self.track.values[rows])
            self.history.clear()
            self.done = rows.stop
        return actions

    def _set_thresholds(self, time: float, event: dict[str, Any]) -> None:
        thresholds = thresholds_of(event, time)
        self.pipeline.mappings[self.key] = self.pipeline.mappings[self.key].with_thresholds(thresholds)
        self.pipeline.parsers[self.key].thresholds |= thresholds
        self._note_thresholds(time)

    def _note_thresholds(self, time: float) -> None:
        self.thresholds.append((time, dict(self.pipeline.parsers[self.key].thresholds)))


def _was_played(mapping: Mapping, events: Events) -> bool:
    """Compared as mappings and not as text, because an earlier Wingbeat stored fewer keys."""
    for _, event in events:
        for entry in event["mappings"] if isinstance(event.get("mappings"), list) else ():
            with suppress(WingbeatError):
                stored = validate(Mapping, entry, "A stored mapping")
                if stored.model_dump(mode="json") == mapping.model_dump(mode="json"):
                    return True
    return False


def thresholds_of(event: dict[str, Any], time: float) -> dict[Command, float]:
    """What a `thresholds` event sets."""
    try:
        return {Command(command): float(value) for command, value in event["thresholds"].items()}
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as error:
        raise WingbeatError(
            f"The thresholds event at {time:.2f} s is damaged ({error}). Use another copy of the recording."
        ) from error
