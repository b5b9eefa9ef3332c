"""Moving a sender's time stamps to the recorder's clock, through drift, bad measurements and restarts of the clock."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from streams.model import Floats

JUMP_SECONDS = 1.0  # no drift or network delay changes an offset this much between two measurements
DRIFT_SECONDS = 4.0  # over a shorter span, a fitted slope is only noise
NOISE_SECONDS = 1e-4  # measurements further off the line than this weigh less


def to_recorder_clock(times: Floats, offsets: Sequence[tuple[float, float]], positions: Sequence[int]) -> Floats:
    """`offsets` are (sender's time, value); `positions` tell how many samples precede each in the file."""
    table = np.column_stack([np.array(offsets).reshape(-1, 2), positions])
    table = _without_strays(table[(np.abs(table) < 1e15).all(axis=1)])
    if not len(times) or not table[:, 1].any():
        return times
    resets = np.flatnonzero(np.abs(np.diff(table[:, 1])) > JUMP_SECONDS) + 1
    eras = np.split(table, resets)
    edges = [0]
    for before, after in pairwise(eras):
        # A restarted clock can repeat earlier times, so only samples written after the era's last offset are in doubt.
        known = int(before[-1, 2]) if table[0, 2] < len(times) else 0
        first = max(edges[-1], known)
        last = int(after[1, 2]) if known and len(after) > 1 else len(times)
        doubtful = times[first:last]
        later = np.abs(doubtful - after[0, 0]) < np.abs(doubtful - before[-1, 0])
        edges.append(first + (int(later.argmax()) if later.any() else len(doubtful)))
    moved = times.copy()
    for era, (first, last) in zip(eras, pairwise([*edges, len(times)]), strict=True):
        centre, offset, drift = _line(era[:, 0], era[:, 1])
        moved[first:last] += offset + drift * (times[first:last] - centre)
    return moved


def ends_oddly(offsets: Sequence[tuple[float, float]]) -> bool:
    """Whether the last measurement is ten times further from the others, in time or value, than is usual."""
    if len(offsets) < 3:
        return False
    times, values = np.array(offsets).T
    steps, errors = np.diff(times), np.abs(values - np.median(values[:-1]))
    deviation = 1.4826 * np.median(errors[:-1])
    return bool(abs(steps[-1]) > 10 * np.median(steps[:-1]) or 0 < 10 * deviation < errors[-1])


def _without_strays(table: Floats) -> Floats:
    """Drop a lone measurement that is far from two neighbours which agree."""
    values, keep = table[:, 1], np.ones(len(table), bool)
    keep[1:-1] = (np.abs(values[1:-1] - values[:-2]) <= JUMP_SECONDS) | (
        np.abs(values[2:] - values[:-2]) > JUMP_SECONDS
    )
    return table[keep]


def _line(times: Floats, values: Floats) -> tuple[float, float, float]:
    """A Huber fit, as (centre time, offset there, drift)."""
    centre, offset, drift = float(times.mean()), float(np.median(values)), 0.0
    if len(times) < 3 or np.ptp(times) < DRIFT_SECONDS:
        return centre, offset, drift
    x = times - centre
    for _ in range(30):
        weights = NOISE_SECONDS / np.maximum(np.abs(values - offset - drift * x), NOISE_SECONDS)
        mean_x, mean_value = np.average(x, weights=weights), np.average(values, weights=weights)
        drift = float(weights @ ((x - mean_x) * (values - mean_value)) / (weights @ (x - mean_x) ** 2))
        offset = float(mean_value - drift * mean_x)
    return centre, offset, drift
