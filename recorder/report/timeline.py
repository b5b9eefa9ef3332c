"""The data that the page's scripts draw. Times are seconds from the session's start."""

from typing import Any

import numpy as np

from recorder.analysis.log import number, table
from recorder.analysis.measures import movements, sized
from recorder.analysis.session import Analysis
from recorder.analysis.signals import Health, in_order, is_markers
from recorder.analysis.trace import Trace
from recorder.report import words
from recorder.report.thinning import envelope
from streams import catalog
from streams.model import Track

EFFORT_BUDGET = 330_000  # 16-bit numbers, 2.7 bytes each on the page
STREAM_BUDGET = 800_000
MAX_MARKERS = 12_000
MAX_QUALITY_POINTS = 2000
MAX_PATH = 20_000


def timeline_data(analysis: Analysis) -> dict[str, Any]:
    """Everything on the time axis, as JSON data."""
    zero, log = analysis.span[0], analysis.log

    def at(time: float) -> float:
        return round(time - zero, 3)

    moves = movements(analysis)
    place = {attempt: index for index, movement in enumerate(moves) for attempt in movement.attempts}
    several = len({movement.source for movement in moves}) > 1
    drawn = [trace for trace in analysis.traces if len(trace.times) and trace.commands]
    return {
        "seconds": analysis.span[1] - zero,
        "movements": [
            {
                "source": m.source,
                "command": m.command,
                "key": m.key,
                "label": words.label(m, several),
                "threshold": m.threshold,
                "sized": bool(sized(m.attempts)),
            }
            for m in moves
        ],
        "efforts": [_effort(trace, zero, EFFORT_BUDGET // len(drawn)) for trace in drawn],
        "attempts": [
            {
                "t": at(attempt.time),
                "top": at(attempt.time if attempt.peak is None else float(attempt.trace.times[attempt.top])),
                "peak": None if attempt.peak is None else round(attempt.peak, 5),
                "size": None if attempt.size is None or attempt.sized_by_game else round(attempt.size, 5),
                "movement": place[attempt],
                "outcome": attempt.outcome,
                "repetition": attempt.repetition,
                "why": words.why(attempt),
            }
            for attempt in analysis.attempts
        ],
        "commands": [[at(time), marker[:8]] for time, marker in analysis.recording.markers()[-MAX_MARKERS:]],
        "lanes": _lanes(analysis),
        "pauses": [[at(start), at(stop), words.PAUSES.get(reason, "Paused")] for start, stop, reason in log.pauses],
        "streams": _streams(analysis),
        "quality": _quality(analysis),
        "playback": _playback(analysis),
    }


def _playback(analysis: Analysis) -> dict[str, Any]:
    """What the games declare for the replay, in one list. Each target says whether it drifts to its place."""
    zero, parts = analysis.span[0], [played.findings.playback for played in analysis.counts.exercises]
    path = sorted(point for part in parts for point in part.path)
    return {
        "path": [[round(t - zero, 3), round(x, 3), round(y, 3)] for t, x, y in path[:: 1 + len(path) // MAX_PATH]],
        "targets": [
            [round(t - zero, 3), round(x, 3), round(y, 3), bool(taken), part.scrolls]
            for part in parts
            for t, x, y, taken in part.targets
        ],
    }


def _effort(trace: Trace, zero: float, budget: int) -> dict[str, Any]:
    first, last = float(trace.times[0]), float(trace.times[-1])
    return {
        "source": trace.mapping.key,
        "commands": list(trace.commands),
        "steps": trace.sparse,
        "thresholds": [[max(time, first) - zero, values] for time, values in trace.thresholds],
        "until": last - zero,
        **envelope(trace.times - zero, trace.efforts, 0, budget),
    }


def _streams(analysis: Analysis) -> list[dict[str, Any]]:
    shown = [s for s in analysis.streams if not is_markers(s.track) and s.track.values.size]
    found, left = {}, STREAM_BUDGET
    for done, stream in enumerate(sorted(shown, key=lambda s: s.track.values.size)):  # small ones leave room to large
        track = in_order(stream.track)
        budget = min(left // (len(shown) - done), track.values.size + 2 * len(track.times))
        left -= budget
        found[id(stream)] = {
            "name": stream.name,
            "labels": track.spec.labels,
            "units": track.spec.units,
            "eeg": track.spec.type.casefold() == "eeg",
            "gaps": [[round(edge - analysis.span[0], 3) for edge in gap] for gap in _longest(stream)],
            **envelope(track.times - analysis.span[0], track.values, track.spec.rate, budget),
        }
    return [found[id(stream)] for stream in shown]


def _longest(stream: Health) -> list[tuple[float, float]]:
    return sorted(stream.gaps, key=lambda gap: gap[0] - gap[1])[:100]


def _lanes(analysis: Analysis) -> list[dict[str, Any]]:
    """One row of ticks for each marker stream but the game's own, and one for changes during the session."""
    own = (catalog.MARKERS.name, catalog.EVENTS.name) if analysis.log.is_session else (catalog.MARKERS.name,)
    shown = [
        s for s in analysis.streams if is_markers(s.track) and s.track.values.size and s.track.spec.name not in own
    ]
    lanes = [_lane(stream.name, stream.track, analysis.span[0], MAX_MARKERS // len(shown)) for stream in shown]
    changes = [(time, text) for time, event in analysis.log.events if (text := words.change(event))][:2000]
    if changes:
        times, texts = zip(*changes, strict=True)
        lanes.insert(0, {"name": "Changes", "t": [round(t - analysis.span[0], 3) for t in times], "text": texts})
    return lanes


def _lane(name: str, track: Track, zero: float, most: int) -> dict[str, Any]:
    every = -(-len(track.times) // max(most, 1))
    return {
        "name": {catalog.CUES.name: "Cues"}.get(name, name) + (f" (1 in {every})" if every > 1 else ""),
        "t": np.round((track.times[::every] - zero).clip(-1e12, 1e12), 3).tolist(),
        "text": [", ".join(map(str, row[:8]))[:60] for row in track.values[::every]],
    }


def _quality(analysis: Analysis) -> list[dict[str, Any]]:
    lines: dict[str, list[tuple[float, float]]] = {}
    for time, event in analysis.log.all("quality"):
        for source, value in table(event.get("sources")).items():
            if (quality := number(value)) is not None:
                lines.setdefault(source, []).append((round(time - analysis.span[0], 1), round(quality)))
    found = []
    for source, line in list(lines.items())[:12]:
        size = 1 + len(line) // MAX_QUALITY_POINTS
        worst = [min(line[first : first + size], key=lambda point: point[1]) for first in range(0, len(line), size)]
        found.append({"name": source, "t": [time for time, _ in worst], "y": [value for _, value in worst]})
    return found
