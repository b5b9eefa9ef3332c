"""Repetitions in one signal, as swings from the last turning point. No threshold is fixed in the signal's range.

A swing counts when it stands out from three things: the least size that means a movement, the signal's own noise,
and the swings around it. The last lets movements shrink over a recording, while a wobble between two does not count.
A tremor is its own neighbour, so it is told by the much larger and slower movements that it lies between.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter
from scipy.signal import periodogram

from streams.model import Floats

GAP_SECONDS = 0.5  # no movement is counted across a longer loss of view
FLICKER_SECONDS = 0.2  # a shorter loss hides no movement
SMOOTH_SECONDS = 0.02  # short enough for taps at 5 a second
NOISES = 4.0  # a swing is at least this many standard deviations of the noise
MOST_RAISED = 1.5  # times the least size; taps of a few frames each look like noise, and must not hide themselves
NEAR = 1 / 3  # a swing is also this share of the larger swings near it,
NEIGHBOURS = 5  # which are so many on each side
EDGE = 0.1  # a movement lasts while it is beyond this share of its size
TREMOR_SECONDS = 0.45  # a tremor's swing is over sooner
STEADY_SECONDS = 0.12  # this smoothing leaves under a tenth of a tremor of 3 a second
TREMOR_SHARE = 1.5  # times the share `near`: a tremor is smaller than this against the movements
SPEED_SMOOTHING = 0.1  # of the way out; it takes 2% off a smooth movement's speed


@dataclass(frozen=True)
class Swing:
    """One movement, out and back. Times are in seconds; `speed` is the highest on the way out, in size a second."""

    start: float
    peak: float
    end: float
    size: float
    speed: float


def swings(times: Floats, values: Floats, least: float, near: float = NEAR) -> list[Swing]:
    """The movements in a signal that rises with them and is NaN out of view. None is smaller than `least`."""
    frames, seen = times, np.isfinite(values)
    times, values = times[seen], values[seen]
    cuts = np.flatnonzero(np.diff(times) > GAP_SECONDS) + 1
    pieces = [_smoothed(*piece) for piece in zip(np.split(times, cuts), np.split(values, cuts), strict=True)]
    usable = [piece for piece in pieces if len(piece[0]) > 4]
    if not usable:
        return []
    least = float(np.clip(NOISES * _noise(values), least, MOST_RAISED * least))
    found = _in_pieces(usable, least, near)
    steady = _in_pieces([(clock, _blurred(clock, level, STEADY_SECONDS)) for clock, level in usable], least, near)
    chosen = steady if _trembles(found, steady, near) else found
    return [swing for swing in chosen if not _is_guessed(swing, frames, seen)]


def decline(values: list[float]) -> float | None:
    """How much less the last third is than the first, as a share of the first; None for fewer than three."""
    if not (third := len(values) // 3):
        return None
    return float(1 - np.median(values[-third:]) / np.median(values[:third]))


def _is_guessed(swing: Swing, times: Floats, seen: np.ndarray) -> bool:
    """Whether it is mostly a line drawn across a loss of view, as when something else is then taken for the arm."""
    during = (times >= swing.start) & (times <= swing.end)
    longest_loss = np.diff([swing.start, *times[during & seen], swing.end]).max()
    return bool(longest_loss > FLICKER_SECONDS and seen[during].sum() < during.sum() / 2)


def _in_pieces(pieces: list[tuple[Floats, Floats]], least: float, near: float) -> list[Swing]:
    found = []
    for clock, level in pieces:
        turns = _without_wobbles(level, _turns(level, least), near)
        if len(turns) > 2 and clock is pieces[-1][0]:  # filming often stops before the last way back
            turns.append(turns[-1])
        found += _swings_of(clock, level, turns)
    return found


def _trembles(found: list[Swing], steady: list[Swing], near: float) -> bool:
    """Whether small quick swings keep coming between the `steady` ones. Movements that hasten and fade come after."""
    if len(steady) < 2:
        return False
    largest = TREMOR_SHARE * near * np.median([swing.size for swing in steady])
    between = [swing for swing in found if steady[0].peak < swing.peak < steady[-1].peak]
    shakes = sum(swing.size < largest and swing.end - swing.start < TREMOR_SECONDS for swing in between)
    return bool(shakes >= max(2, len(steady) / 2))


def _blurred(clock: Floats, level: Floats, seconds: float) -> Floats:
    return gaussian_filter1d(level, seconds / (clock[1] - clock[0]), mode="nearest")


def _smoothed(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """At an even rate, and without the jumps of single frames where the rate allows telling them from taps."""
    if len(times) < 2:
        return times, values
    step = max(float(np.median(np.diff(times))), 1 / 240)
    clock = np.arange(times[0], times[-1] + step / 2, step)
    level = median_filter(np.interp(clock, times, values), 3 if step < 1 / 22 else 1, mode="nearest")
    return clock, gaussian_filter1d(level, SMOOTH_SECONDS / step, mode="nearest")


def _noise(level: Floats) -> float:
    """The standard deviation that the floor of the spectrum stands for. Quick taps are peaks above that floor."""
    power = periodogram(level, window="hann")[1] / 2
    return float(np.sqrt(np.quantile(power[len(power) // 2 :], 0.25) / -np.log(0.75)))


def _turns(level: Floats, least: float) -> list[int]:
    """The turning points between which the signal goes at least so far, low and high in turn."""
    turns: list[int] = []
    low = high = direction = 0
    for index, value in enumerate(level):
        low = index if value < level[low] else low
        high = index if value > level[high] else high
        if direction <= 0 and value - level[low] >= least:
            turns.append(low)
            direction, high = 1, index
        elif direction >= 0 and level[high] - value >= least:
            turns.append(high)
            direction, low = -1, index
    return [*turns, high if direction > 0 else low] if turns else []


def _without_wobbles(level: Floats, turns: list[int], share: float) -> list[int]:
    """Take out the smallest leg that is dwarfed by those near it, until none is."""
    legs = np.abs(np.diff(level[turns]))
    near = [legs[max(0, leg - NEIGHBOURS) : leg + NEIGHBOURS + 1] for leg in range(len(legs))]
    # The second largest, so that one glitch does not hide the movements around it.
    scale = {turn: np.sort(sizes)[-min(len(sizes), 2)] for turn, sizes in zip(turns, near, strict=False)}
    while True:
        sizes = [abs(level[after] - level[before]) for before, after in pairwise(turns)]
        small = [leg for leg, size in enumerate(sizes) if size < share * scale[turns[leg]]]
        if not small:
            return turns
        leg = min(small, key=sizes.__getitem__)
        if leg in (0, len(sizes) - 1):
            turns = turns[1:] if leg == 0 else turns[:-1]
        elif sizes[leg] <= min(sizes[leg - 1], sizes[leg + 1]):
            turns = turns[:leg] + turns[leg + 2 :]
        else:  # it lies beside a still smaller leg that counts
            scale[turns[leg]] = 0.0


def _swings_of(clock: Floats, level: Floats, turns: list[int]) -> list[Swing]:
    found = []
    for low, high, after in zip(turns, turns[1:], turns[2:], strict=False):
        if (size := float(level[high] - level[low])) > 0:
            start = low + np.flatnonzero(level[low:high] <= level[low] + EDGE * size)[-1]
            back = level[high : after + 1] <= level[after] + EDGE * (level[high] - level[after])
            moments = clock[[int(start), high, high + int(np.argmax(back))]].tolist()
            found.append(Swing(moments[0], moments[1], moments[2], size, _speed(clock, level, int(start), high)))
    return found


def _speed(clock: Floats, level: Floats, start: int, high: int) -> float:
    """Smoothed by the movement's own length. From frame to frame, the noise is faster than a slow hand."""
    nearly_out = start + int(np.argmax(level[start : high + 1] >= level[high] - EDGE * (level[high] - level[start])))
    smooth = _blurred(clock, level, SPEED_SMOOTHING * (clock[nearly_out] - clock[start]))
    return float(np.diff(smooth[start : high + 1]).max() / (clock[1] - clock[0]))
