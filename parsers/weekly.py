"""Range, holding and speed from the cued movements of a weekly check. No calibration has a part in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from parsers.activity import SMALLEST_DEGREES
from parsers.posture import Postures
from streams.model import Floats, Run, Track
from streams.vocabulary import REST
from streams.weekly import HOLD_SECONDS, Figure, Measure

RATE = 50  # Hz
SMOOTHING = np.bartlett(19) / np.bartlett(19).sum()  # over 0.36 s; it leaves a fifth of a tremor at 4 Hz, less above
LONGEST_GAP_SECONDS = 0.3
REST_SECONDS = 1.0  # before a cue, from which its movement is measured
HELD = 0.5  # of the check's range
RISE = (0.2, 0.8)  # of a movement's size; speed is the mean between them, which a tremor or a glitch hardly changes

Figures = dict[Measure, Figure]


@dataclass(frozen=True, eq=False)
class _Trial:
    measure: Measure
    path: Floats  # the distance from the rest before it, until the next movement is asked for; NaN while unseen


def measure_check(
    run: Run, parts: Sequence[tuple[float, Measure]], channels: Mapping[str, Sequence[str]]
) -> dict[str, Figures]:
    """The figures of each cue in `channels` whose movement came. `parts` says from when each measure was asked for.

    Two cues are opposed movements, so only one of them can go each way.
    """
    trials = {cue: _trials(run, parts, cue, labels) for cue, labels in channels.items()}
    leans = {cue: _lean(found) for cue, found in trials.items()}
    clearest = max(leans, key=lambda cue: abs(leans[cue]))
    way = 1.0 if leans[clearest] >= 0 else -1.0
    measured = {cue: _figures(found, way if cue == clearest else -way) for cue, found in trials.items()}
    return {cue: figures for cue, figures in measured.items() if figures}


def _position(track: Track, labels: Sequence[str]) -> tuple[Floats, Floats]:
    """The mean of the channels, evenly spaced and smoothed."""
    track = track.pick(labels)
    values = np.asarray(track.values, dtype=np.float64)
    seen = np.isfinite(values).all(axis=1)
    times, values = track.times[seen], values[seen]
    if len(times) < 2 or (times[-1] - times[0]) * RATE <= len(SMOOTHING):
        return np.empty(0), np.empty(0)
    means = Postures(labels, values[0].tolist()).of(times, values).mean(axis=1)
    grid = np.arange(times[0], times[-1], 1 / RATE)
    even = np.interp(grid, times, means)
    after = np.searchsorted(times, grid).clip(1, len(times) - 1)
    even[times[after] - times[after - 1] > LONGEST_GAP_SECONDS] = np.nan
    padded = np.pad(even, len(SMOOTHING) // 2, mode="edge")
    return grid, np.convolve(padded, SMOOTHING, mode="valid")


def _trials(run: Run, parts: Sequence[tuple[float, Measure]], cue: str, labels: Sequence[str]) -> list[_Trial]:
    times, position = _position(run.track, labels)
    asked = [(start, name) for start, _, name in run.spans() if name != REST]
    found = []
    for (start, name), (stop, _) in zip(asked, [*asked[1:], (np.inf, "")], strict=False):
        rest = position[(times >= start - REST_SECONDS) & (times < start)]
        path = position[(times >= start) & (times < stop)]
        begun = [measure for since, measure in parts if since <= start]
        if name == cue and begun and np.isfinite(rest).any() and np.isfinite(path).any():
            found.append(_Trial(begun[-1], path - np.nanmedian(rest)))
    return found


def _lean(trials: Sequence[_Trial]) -> float:
    """Which way the channels go in this movement, and how far."""
    peaks = [trial.path[np.nanargmax(np.abs(trial.path))] for trial in trials]
    return float(np.median(peaks)) if peaks else 0.0


def _figures(trials: Sequence[_Trial], way: float) -> Figures:
    def paths(measure: Measure) -> list[Floats]:
        return [way * trial.path for trial in trials if trial.measure == measure]

    sizes = [size for path in paths("range") if (size := float(np.nanmax(path))) >= SMALLEST_DEGREES]
    if not sizes:
        return {}
    held = HELD * max(sizes)
    values: dict[Measure, list[float]] = {
        "range": sizes,
        "hold": [min(_longest_run(path >= held) / RATE, HOLD_SECONDS) for path in paths("hold") if _whole(path)],
        "speed": [speed for path in paths("speed") if (speed := _speed(path))],
    }
    return {measure: _figure(found) for measure, found in values.items() if found}


def _figure(values: Sequence[float]) -> Figure:
    scatter = float(np.std(values, ddof=1)) if len(values) > 1 else 0.0
    return Figure(value=round(max(values), 1), scatter=round(scatter, 2), trials=len(values))


def _whole(path: Floats) -> bool:
    """A hold that the sensor lost sight of says nothing of the hand."""
    return bool(np.isfinite(path).all())


def _longest_run(flags: np.ndarray) -> int:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return int(np.max(edges[1::2] - edges[::2], initial=0))


def _speed(path: Floats) -> float:
    """0 if no movement came, or the sensor missed its way out."""
    size = float(np.nanmax(path))
    low, high = RISE[0] * size, RISE[1] * size
    arrived = int(np.argmax(path >= high))
    below = np.flatnonzero(path[:arrived] < low)
    if size < SMALLEST_DEGREES or not len(below) or not _whole(path[below[-1] : arrived + 1]):
        return 0.0
    left = below[-1] + (low - path[below[-1]]) / (path[below[-1] + 1] - path[below[-1]])
    reached = arrived - (path[arrived] - high) / (path[arrived] - path[arrived - 1])
    return float((high - low) * RATE / (reached - left))
