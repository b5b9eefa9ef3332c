"""A session as plain arrays and records. Each part goes into `pandas.DataFrame(...)` as it is."""

import os
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recorder.analysis.log import Event, number
from recorder.analysis.session import Analysis, analyse
from recorder.analysis.summary import summarise
from recorder.analysis.trace import Trace
from recorder.export.tables import attempt_records
from streams.foreign.markers import cue_names
from streams.model import StreamSpec, Track

Columns = dict[str, NDArray[Any]]  # each of shape (n,)
Records = list[dict[str, Any]]
_TIME_COLUMNS = {"start_seconds": "start", "time_seconds": "time", "stop_seconds": "stop"}


@dataclass(frozen=True, eq=False, repr=False)
class LoadedSession:
    """Every time is in seconds from the recording's start, which is `zero` on the recorder's LSL clock."""

    summary: dict[str, Any]  # what `wingbeat report --json` prints
    streams: dict[str, Columns]  # by name: "time", and a column for each channel
    headers: dict[str, StreamSpec]  # by the same names: rate, labels and units
    markers: Records
    cues: Records
    events: Records
    attempts: Records
    repetitions: Records
    efforts: dict[str, Columns]  # by mapping: "time", a column for each command, and one for its threshold
    zero: float

    def __repr__(self) -> str:
        lines = [f"LoadedSession of {self.summary['file']}, {self.summary['seconds']:.1f} s"]
        for part in ("streams", "efforts"):
            sizes = [f"{name} ({len(table['time']):,} rows)" for name, table in getattr(self, part).items()]
            lines.append(f"  .{part}: {', '.join(sizes) or 'none'}")
        for part in ("attempts", "repetitions", "markers", "cues", "events"):
            lines.append(f"  .{part}: {len(getattr(self, part)):,} records")
        lines.append(f"  .summary: {len(self.summary)} figures")
        told = [*self.summary["warnings"], *(one["text"] for one in self.summary["disagreements"])]
        return "\n".join([*lines, *(f"  Note: {text}" for text in told)])


def load_session(path: str | os.PathLike[str], cues: Mapping[str, str] | None = None) -> LoadedSession:
    """Read a recording, Wingbeat's or anyone's. A file that cannot be read raises `WingbeatError`.

    `cues` says which annotation is which cue, as in `{"T1": "up"}`.
    """
    names = cue_names([f"{text}={cue}" for text, cue in (cues or {}).items()])
    analysis = analyse(Path(path).expanduser(), cues=names)
    recording, zero = analysis.recording, analysis.span[0]
    tracks: dict[str, Track] = {}
    for track in recording.joined():
        tracks[_unused(track.spec.name or "Unnamed", tracks)] = track
    return LoadedSession(
        summary=summarise(analysis),
        streams={name: _samples(track, zero) for name, track in tracks.items()},
        headers={name: track.spec for name, track in tracks.items()},
        markers=[{"time": time - zero, "marker": marker} for time, marker in recording.markers()],
        cues=[{"time": time - zero, "cue": cue} for time, cue in recording.cues()],
        events=[_event(time, event, zero) for time, event in analysis.log.events],
        attempts=[{_TIME_COLUMNS.get(k, k): value for k, value in row.items()} for row in attempt_records(analysis)],
        repetitions=[
            asdict(one) | {"time": one.time - zero, "command": str(one.command)} for one in analysis.counts.repetitions
        ],
        efforts=_efforts(analysis),
        zero=zero,
    )


def _unused(name: str, taken: Collection[str]) -> str:
    """Other programs give several streams or channels one name, and none may be lost."""
    candidate, count = name, 1
    while candidate in taken:
        count += 1
        candidate = f"{name} ({count})"
    return candidate


def _samples(track: Track, zero: float) -> Columns:
    """The columns are views, so an hour of EEG is not held twice."""
    columns: Columns = {"time": track.times - zero}
    for label, column in zip(track.spec.labels, track.values.T, strict=False):
        columns[_unused(label, columns)] = column
    return columns


def _event(time: float, event: Event, zero: float) -> dict[str, Any]:
    """An event's own `time` is that of the sample behind it, and must not replace its stamp."""
    record = {"time": time - zero} | {key: value for key, value in event.items() if key != "time"}
    if (sampled := number(event.get("time"))) is not None:
        record["sample_time"] = sampled - zero
    return record


def _efforts(analysis: Analysis) -> dict[str, Columns]:
    """A mapping that was set up anew during the session has several traces, which make one table."""
    parts: dict[str, list[Columns]] = {}
    for trace in analysis.traces:
        parts.setdefault(trace.mapping.key, []).append(_effort_columns(trace, analysis.span[0]))
    return {source: _stacked(tables) for source, tables in parts.items()}


def _effort_columns(trace: Trace, zero: float) -> Columns:
    columns: Columns = {"time": trace.times - zero}
    changes = [time for time, _ in trace.thresholds]
    in_force = (np.searchsorted(changes, trace.times, "right") - 1).clip(0)
    for index, command in enumerate(trace.commands):
        columns[str(command)] = trace.efforts[:, index]
        columns[f"{command}_threshold"] = np.array([values[command] for _, values in trace.thresholds])[in_force]
    return columns


def _stacked(tables: list[Columns]) -> Columns:
    names = dict.fromkeys(name for table in tables for name in table)
    return {
        name: np.concatenate([table.get(name, np.full(len(table["time"]), np.nan)) for table in tables])
        for name in names
    }
