"""How each movement was made: its onset, speed, smoothness and size in the sensor's own unit."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from recorder.analysis.attempts import Attempt
from recorder.analysis.efforts import Trace
from recorder.analysis.smoothness import sparc

RATE = 100.0  # Hz; a Leap's frames come unevenly, and a spectrum needs an even grid
AT_REST = 0.05  # of the movement's own peak
ARRIVED = 0.9
LONGEST_LEAD = 1.5  # seconds from leaving rest to a fifth of the range
REACTION_SECONDS = (0.1, 8.0)  # a quicker start was no answer to the target, nor is a later one


def describe(attempts: Sequence[Attempt]) -> None:
    """Fill in the measures of attempts whose effort is a position."""
    groups: dict[tuple[Trace, str], list[tuple[Attempt, slice]]] = {}
    for attempt in attempts:
        if attempt.trace.kind == "hand" and attempt.peak is not None:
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
        attempt.speed, attempt.sparc = float(speed.max()), sparc(speed, RATE)


def _travel(trace: Trace, group: list[tuple[Attempt, slice]]) -> None:
    """Shares of the range change with each calibration; degrees do not. Takes the channel that follows best."""
    spec = trace.track.spec
    columns = spec.columns(trace.mapping.calibration.channels)
    rows = np.concatenate([np.arange(outward.start, attempt.last + 1) for attempt, outward in group])
    samples = np.searchsorted(trace.track.times, trace.times[rows]).clip(0, len(trace.track.times) - 1)
    values, effort = trace.track.values[samples][:, columns].astype(float), _effort(group[0][0])[rows]
    effort = effort - effort.mean()
    with np.errstate(all="ignore"):
        values -= values.mean(axis=0)
        slopes = effort @ values / (effort @ effort)
        fits = np.nan_to_num(np.abs(slopes) * effort.std() / values.std(axis=0), posinf=0)
    if fits.max() < 0.7:
        return
    # Of the joints that move along, the one that moves most: the same one from session to session.
    best = int(np.argmax(np.where(fits >= 0.9 * fits.max(), np.abs(slopes), 0)))
    column = columns[best]
    # Rest against peak, where the filter's delay does not matter as it does on the way.
    ends = np.array([(outward.start, attempt.top) for attempt, outward in group])
    samples = np.searchsorted(trace.track.times, trace.times[ends]).clip(0, len(trace.track.times) - 1)
    moved, rose = np.diff(trace.track.values[samples, column].astype(float)), np.diff(_effort(group[0][0])[ends])
    if not (usable := (rose > 0.1) & np.isfinite(moved)).any():
        return
    scale = abs(float(np.median(moved[usable] / rose[usable])))
    for attempt, _ in group:
        attempt.channel, attempt.unit = spec.labels[column], spec.units[column] if spec.units else ""
        attempt.travel = scale * (attempt.peak or 0)
        attempt.travel_speed = None if attempt.speed is None else scale * attempt.speed


def time_reactions(attempts: Sequence[Attempt], targets: Sequence[tuple[float, str]]) -> None:
    """Give the first attempt after each target, if it is the movement asked for, its delay. `go` asks for any."""
    ordered = sorted(attempts, key=lambda attempt: attempt.onset)
    for time, wanted in sorted(targets):  # in order, so that the latest target before a movement stands
        index = bisect_left(ordered, time, key=lambda attempt: attempt.onset)
        if index < len(ordered) and wanted in (ordered[index].key, "go"):
            delay = ordered[index].onset - time
            ordered[index].reaction = delay if REACTION_SECONDS[0] <= delay <= REACTION_SECONDS[1] else None
