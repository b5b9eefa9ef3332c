"""How each movement was made: its onset, speed, smoothness and size in the sensor's own unit."""

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from recorder.analysis.attempts import Attempt
from recorder.analysis.log import table
from recorder.analysis.smoothness import sparc
from recorder.analysis.trace import Trace
from streams.sensors import channels_of
from streams.traits import traits_of

RATE = 100.0  # Hz; a Leap's frames come unevenly, and a spectrum needs an even grid
AT_REST = 0.05  # of the movement's own peak
ARRIVED = 0.9
FILTER_LAG = 0.1  # seconds by which the effort follows the signal
LONGEST_LEAD = 1.5  # seconds from leaving rest to a fifth of the range
REACTION_SECONDS = (0.1, 8.0)  # a quicker start was no answer to the target, nor is a later one


def describe(attempts: Sequence[Attempt]) -> None:
    """Fill in the measures of attempts whose effort is a position."""
    groups: dict[tuple[Trace, str], list[tuple[Attempt, slice]]] = {}
    for attempt in attempts:
        if traits_of(attempt.trace).kinematic and attempt.peak is not None:
            outward = _outward(attempt)
            _time_course(attempt, outward)
            groups.setdefault((attempt.trace, attempt.command), []).append((attempt, outward))
    for (trace, _), group in groups.items():
        _travel(trace, group)


def _effort(attempt: Attempt) -> np.ndarray:
    return attempt.trace.efforts[:, attempt.trace.commands.index(attempt.command)]


def _outward(attempt: Attempt) -> slice:
    """From leaving rest to the first halt near the peak: the hold and the way back are not the reach."""
    times, effort = attempt.trace.times, _effort(attempt)
    first, peak = attempt.first, effort[attempt.top]
    while first and effort[first] > AT_REST * peak / 5 and attempt.start - times[first - 1] < LONGEST_LEAD:
        if not effort[first - 1] < effort[first]:
            break
        first -= 1
    attempt.onset = float(times[first + int(np.argmax(effort[first : attempt.top + 1] >= AT_REST * peak))])
    last = attempt.first + int(np.argmax(effort[attempt.first : attempt.top + 1] >= ARRIVED * peak))
    while last < attempt.top and effort[last + 1] - effort[last] > AT_REST * peak * (times[last + 1] - times[last]):
        last += 1
    return slice(first, last + 1)


def _time_course(attempt: Attempt, outward: slice) -> None:
    times, effort = attempt.trace.times[outward], _effort(attempt)[outward]
    if len(times) >= 4 and len(grid := np.arange(times[0], times[-1], 1 / RATE)) >= 4:
        speed = np.abs(np.gradient(np.interp(grid, times, effort), 1 / RATE))
        attempt.speed, attempt.sparc = float(speed.max()) / attempt.gain, sparc(speed, RATE)


def _travel(trace: Trace, group: list[tuple[Attempt, slice]]) -> None:
    """Shares of the range change with each calibration; degrees do not. Measured in the recorded channel itself."""
    track, calibration = trace.track, trace.mapping.calibration
    named = table(table(calibration.figures.get("ranges")).get(group[0][0].command)).get("channel")
    columns = track.spec.columns([named] if named in calibration.channels else calibration.channels)
    candidates = len(columns)
    # The next calibration may prefer another joint, and the weeks must still be compared in one.
    others = channels_of(group[0][0].movement.name, track.spec, traits_of(trace).side)
    columns = list(dict.fromkeys([*columns, *track.spec.columns(others)]))
    sizes = np.full((len(group), len(columns)), np.nan)
    for row, (attempt, outward) in enumerate(group):
        first, last = np.searchsorted(track.times, [trace.times[outward.start] - FILTER_LAG, trace.times[attempt.top]])
        values = track.values[first : last + 1, columns].astype(float)
        if len(values := values[np.isfinite(values[:, :candidates]).all(axis=1)]):
            sizes[row] = np.abs(values - values[0]).max(axis=0)
    if not (known := ~np.isnan(sizes[:, 0])).any():
        return
    best = int(np.argmax(np.median(sizes[known, :candidates], axis=0)))
    labels = [track.spec.labels[column] for column in columns]
    kept = {labels[best], *others}
    for (attempt, _), travels in zip(group, sizes.tolist(), strict=True):
        if not np.isnan(size := travels[best]) and attempt.size:
            pairs = zip(labels, travels, strict=True)
            attempt.travels = {label: travel for label, travel in pairs if label in kept and not math.isnan(travel)}
            attempt.channel = track.spec.labels[columns[best]]
            attempt.unit = track.spec.units[columns[best]] if track.spec.units else ""
            attempt.travel = size
            attempt.travel_speed = None if attempt.speed is None else attempt.speed * size / attempt.size


def time_reactions(attempts: Sequence[Attempt], targets: Sequence[tuple[float, str]]) -> None:
    """Give the first attempt after each target, if it is the movement asked for, its delay. `go` asks for any."""
    ordered = sorted(attempts, key=lambda attempt: attempt.onset)
    for time, wanted in sorted(targets):  # in order, so that the latest target before a movement stands
        index = bisect_left(ordered, time, key=lambda attempt: attempt.onset)
        if index < len(ordered) and wanted in (ordered[index].key, "go"):
            delay = ordered[index].onset - time
            ordered[index].reaction = delay if REACTION_SECONDS[0] <= delay <= REACTION_SECONDS[1] else None
