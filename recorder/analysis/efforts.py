"""Runs the parsers stored in a recording over its signals again, to see the effort that each of them saw."""

import math
from bisect import bisect_right
from dataclasses import dataclass, field

import numpy as np

from parsers.base import Parser
from parsers.mapping import Mapping
from recorder.analysis.log import Log, number, table
from recorder.xdf.reader import Recording
from streams.errors import WingbeatError
from streams.files import validate
from streams.model import Floats, Track
from streams.vocabulary import Command, Press

CHUNK = 8192  # samples a step: parsers work in float64, and a whole EEG would take a gigabyte


@dataclass(eq=False)
class Trace:
    """One mapping for as long as it was in use. `efforts` is (len(times), commands), NaN without signal."""

    mapping: Mapping
    kind: str
    continuous: bool
    sparse: bool
    track: Track
    times: Floats = field(default_factory=lambda: np.zeros(0))
    efforts: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    presses: list[Press] = field(default_factory=list)
    thresholds: list[tuple[float, dict[Command, float]]] = field(default_factory=list)  # from each time on

    @property
    def commands(self) -> tuple[Command, ...]:
        """The parser's own commands, in the order of the columns of `efforts`."""
        return self.mapping.calibration.commands

    def key_of(self, command: Command) -> Command:
        """The key that a command of the parser presses."""
        return self.mapping.keys.get(command, command)

    def threshold(self, command: Command, time: float) -> float:
        """The threshold in force at a time."""
        index = bisect_right(self.thresholds, time, key=lambda change: change[0])
        return self.thresholds[max(index - 1, 0)][1][command]


def traces(recording: Recording, log: Log) -> tuple[list[Trace], list[str]]:
    """Every mapping's trace, and a sentence for each one that could not be run."""
    changes = [(-math.inf, log.start), *log.all("mappings")]
    found, warnings = [], []
    for (start, event), stop in zip(changes, [time for time, _ in changes[1:]] + [math.inf], strict=True):
        stored = event.get("mappings")
        for entry in stored if isinstance(stored, list) else []:
            name = str(table(entry).get("name") or table(entry).get("parser") or "a control")[:60]
            try:
                mapping = validate(Mapping, entry, "Its stored mapping")
                found.append(_rerun(mapping, recording, log, start, stop))
            except WingbeatError as error:
                warnings.append(f"The movements of {name} are not counted. {error}")
            except Exception as error:  # a plug-in's fault or a damaged model must not hide the rest of the session
                warnings.append(f"The movements of {name} are not counted: its parser failed ({error!r}).")
    return found, list(dict.fromkeys(warnings))


def _rerun(mapping: Mapping, recording: Recording, log: Log, start: float, stop: float) -> Trace:
    track = recording.track_for(mapping.need)
    columns = track.spec.columns(mapping.calibration.channels)
    history: list[tuple[float, ...]] = []
    cues = recording.cues()

    def fresh(since: float, thresholds: dict[Command, float]) -> Parser:
        parser = mapping.build(track.spec.rate)
        parser.thresholds.update(thresholds)
        parser.history = history
        for time, cue in cues:
            if time >= since:
                parser.cue(time, cue)
        return parser

    parser = fresh(start, {})
    trace = Trace(mapping, parser.kind, parser.continuous, parser.sparse, track)
    trace.thresholds.append((start, dict(parser.thresholds)))
    steps = [
        (time, event)
        for time, event in log.events
        if event.get("event") in ("connect", "thresholds") and event.get("source") == mapping.key
        if start <= time < stop
    ]
    # A stamp far in the future must not take the search with it, so those outside the session do not count.
    clock = np.maximum.accumulate(np.where(track.times <= log.span[1], track.times, -np.inf))
    done = int(np.searchsorted(clock, max(start, log.span[0])))
    for time, event in [*steps, (stop, {})]:
        upto = max(done, int(np.searchsorted(clock, time)))
        for first in range(done, upto, CHUNK):
            rows = slice(first, min(first + CHUNK, upto))
            actions = parser.step(track.times[rows], np.asarray(track.values[rows][:, columns], dtype=np.float64))
            trace.presses += [action for action in actions if isinstance(action, Press)]
        done = upto
        if event.get("event") == "connect":
            parser = fresh(time, parser.thresholds)
        elif event:
            for command in trace.commands:
                parser.thresholds[command] = (
                    number(table(event.get("thresholds")).get(command)) or (parser.thresholds[command])
                )
            trace.thresholds.append((time, dict(parser.thresholds)))
    reports = np.array(history, dtype=np.float64).reshape(len(history), 1 + len(trace.commands))
    reports = reports[(reports[:, 0] >= log.span[0]) & (reports[:, 0] <= log.span[1])]
    reports = reports[np.argsort(reports[:, 0], kind="stable")]
    trace.times, trace.efforts = reports[:, 0], np.where(np.isfinite(reports[:, 1:]), reports[:, 1:], np.nan)
    return trace
