"""The live parsers and fusion, run over a recording."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from parsers.fusion.arbiter import Notice
from parsers.mapping import Mapping
from parsers.pipeline import Pipeline
from streams.errors import WingbeatError
from streams.model import Track
from streams.vocabulary import Action, Command

if TYPE_CHECKING:
    from recorder.xdf.reader import Recording

Events = Sequence[tuple[float, dict[str, Any]]]
STAMP_SECONDS = 0.0002  # an event and the sample that it names pass through different clock corrections


@dataclass(frozen=True)
class Parsed:
    """`notices` are the `mode` and `quality` events; `absent` says which mappings found no stream."""

    actions: list[Action]
    notices: list[Notice]
    absent: list[str]


def parse_file(
    path: Path, mappings: Sequence[Mapping], fusion: dict[str, Any] | None = None, watch: bool = False
) -> Parsed:
    """Parse an XDF or EDF file. `watch` asks for qualities even where there is nothing to fuse."""
    if path.suffix.lower() in (".edf", ".bdf"):
        from input.replay import read_edf

        tracks = read_edf(path)
        spoken = [track for track in tracks if track.spec.name == "WingbeatCues"]
        cues = [(float(t), str(row[0])) for track in spoken for t, row in zip(track.times, track.values, strict=True)]
        chosen = {mapping.key: mapping.need.choose([track.spec for track in tracks]) for mapping in mappings}
        found = {key: tracks[index] for key, index in chosen.items() if index is not None}
        _require(found, mappings, tracks, str(path))
        return parse_tracks(found, mappings, fusion, cues, (), watch)
    from recorder.xdf.reader import read_xdf

    return parse_recording(read_xdf(path), mappings, fusion, watch, str(path))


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
        if any(len(track.times) and mapping.need.choose([track.spec]) is not None for track in recording.tracks)
    }
    _require(found, mappings, recording.tracks, place)
    return parse_tracks(found, mappings, fusion, recording.cues(), recording.events(), watch)


def parse_tracks(
    tracks: dict[str, Track],
    mappings: Sequence[Mapping],
    fusion: dict[str, Any] | None = None,
    cues: Sequence[tuple[float, str]] = (),
    events: Events = (),
    watch: bool = False,
) -> Parsed:
    """Parse one track for each `Mapping.key`. Tracks go in whole, as fusion does not depend on their interleaving."""
    pipeline = Pipeline(mappings, fusion, watch)
    for time, event in events:
        if event.get("event") == "due":
            pipeline.set_due(time, bool(event.get("due")))
    actions = [action for key, track in tracks.items() for action in _feed(pipeline, key, track, cues, events)]
    if ends := [float(np.nanmax(track.times)) for track in tracks.values() if len(track.times)]:
        actions += pipeline.tick(max(ends))
    order = list(pipeline.mappings)
    return Parsed(
        sorted(actions, key=lambda action: (action.time, order.index(action.parser))),
        sorted(pipeline.take_notices(), key=lambda notice: notice[0]),
        [f"{mapping.key} needs {mapping.need}" for mapping in mappings if mapping.key not in tracks],
    )


def _require(found: dict[str, Track], mappings: Sequence[Mapping], tracks: Sequence[Track], place: str) -> None:
    if not found:
        wanted = " or ".join(dict.fromkeys(str(mapping.need) for mapping in mappings))
        held = ", ".join(track.spec.name for track in tracks if len(track.times)) or "no samples"
        raise WingbeatError(
            f"{place} has no stream {wanted} with the calibrated channels; it holds {held}. "
            "Use a recording of the calibrated device, or another profile."
        )


def _feed(
    pipeline: Pipeline, key: str, track: Track, cues: Sequence[tuple[float, str]], events: Events
) -> list[Action]:
    """Feed a track, restarting the parser and moving its thresholds where the session did."""

    def connect(since: float) -> None:
        pipeline.connect(key, track.spec)
        begun = sum(time <= since for time, _ in cues)
        for time, cue in cues[max(0, begun - 1) :]:
            pipeline.parsers[key].cue(time, cue)

    # Thresholds that adapted in play belong to the mapping that was played with, not to one changed since.
    played = pipeline.mappings[key].model_dump(mode="json")
    same = any(isinstance(event.get("mappings"), list) and played in event["mappings"] for _, event in events)
    ordered, done, actions = np.fmax.accumulate(track.times), 0, []
    connect(-np.inf)
    for time, event in events:
        kind = event.get("event")
        if event.get("source") != key or not (kind == "connect" or (kind == "thresholds" and same)):
            continue
        cut = max(done, int(np.searchsorted(ordered, time - STAMP_SECONDS)))
        actions += pipeline.feed(key, track.times[done:cut], track.values[done:cut])
        done = cut
        if kind == "connect":
            connect(time)
        else:
            thresholds = _thresholds(event, time)
            pipeline.mappings[key] = pipeline.mappings[key].with_thresholds(thresholds)
            pipeline.parsers[key].thresholds |= thresholds
    return actions + pipeline.feed(key, track.times[done:], track.values[done:])


def _thresholds(event: dict[str, Any], time: float) -> dict[Command, float]:
    try:
        return {Command(command): float(value) for command, value in event["thresholds"].items()}
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise WingbeatError(
            f"The thresholds event at {time:.2f} s is damaged ({error}). Use another copy of the recording."
        ) from error
