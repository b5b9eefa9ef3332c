"""Whether a range has fallen by more than this patient's own swings. docs/flags.md gives the rule."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from recorder.analysis.sensors import CAMERA
from wingbeat.clinic.series import Series

LEAST_FALL = 0.15  # of the baseline
LEAST_DEGREES = 1.0  # low, because a weak hand has only a few to lose
LEAST_CAMERA_DEGREES = 4.0  # its angles are estimated from a picture
LEAST_NOISE = 0.05  # a few days can agree by luck
FEWEST_ATTEMPTS = 3  # a twitch or two tells no range
SURE = 3.8  # standard errors. High, because the rule looks again each day, and at several baselines
MEMORY = timedelta(weeks=26)
PLAY_WINDOWS = (12, 5)  # days with data: the long one finds a slow fall, the short one a sudden fall
CHECK_WINDOWS = (3, 2)
PARTS_OF_DAY = ("night", "morning", "afternoon", "evening")

_Day = dict[str, float]  # the mean logarithm of the size in each part of the day


class Noise(NamedTuple):
    """The day-to-day standard deviation as a share, and from how many differences it is known."""

    share: float = 0.0
    known_from: int = 0


class _Window(NamedTuple):
    first: date
    last: date
    days: int
    parts: dict[str, list[float]]


@dataclass(frozen=True)
class Decline:
    """`before` and `now` are typical sizes at the same times of day. `sureness` is 1 at the rule's limit."""

    series: Series
    before: float
    now: float
    baseline: tuple[date, date]
    recent: tuple[date, date]
    noise: float
    sureness: float


def declines(played: Sequence[Series], checks: Sequence[Series]) -> list[tuple[Decline, bool]]:
    """Each fall, and whether it is one in the weekly checks."""
    found, noises = [], {}
    for series in played:
        days = _days(series)
        noise = noises[series.movement, series.side, series.sensor] = _noise(days)
        if fall := _surest(series, days, noise, PLAY_WINDOWS, fewest=3):
            found.append((fall, False))
    for series in checks:
        days = _days(series, fewest_attempts=1)
        # A few checks say little about the patient's swings; the daily play of that movement says more.
        own, daily = _noise(days), noises.get((series.movement, series.side, series.sensor), Noise())
        noise = Noise(max(own.share, daily.share), own.known_from + daily.known_from)
        if fall := _surest(series, days, noise, CHECK_WINDOWS, fewest=2):
            found.append((fall, True))
    return found


def _part_of_day(when: datetime) -> str:
    return PARTS_OF_DAY[(when.hour >= 4) + (when.hour >= 12) + (when.hour >= 17)]


def _days(series: Series, fewest_attempts: int = FEWEST_ATTEMPTS) -> list[tuple[date, _Day]]:
    """Logarithms, because swings and falls are shares of the range."""
    oldest = series.points[-1].when - MEMORY
    sized = [
        (point.when, point.size)
        for point in series.points
        if point.size is not None and point.attempts >= fewest_attempts and point.when >= oldest
    ]
    floor = max((size for _, size in sized), default=0.0) / 50 or 1.0  # no movement at all has no logarithm
    days: dict[date, _Day] = {}
    counts: dict[tuple[date, str], int] = {}
    for when, size in sized:
        day, part = when.date(), _part_of_day(when)
        means = days.setdefault(day, {})
        count = counts[day, part] = counts.get((day, part), 0) + 1
        means[part] = (means.get(part, 0.0) * (count - 1) + math.log(max(size, floor))) / count
    return list(days.items())


def _noise(days: Sequence[tuple[date, _Day]]) -> Noise:
    """From the steps between one day and the next, which a slow trend hardly enlarges.

    The largest step is left out: it may be the very fall that is looked for.
    """
    lines = _window(days).parts.values() if days else ()
    steps = sorted((after - before) ** 2 for line in lines for before, after in pairwise(line))[:-1]
    return Noise(math.sqrt(sum(steps) / len(steps) / 2), len(steps)) if steps else Noise()


def _window(days: Sequence[tuple[date, _Day]]) -> _Window:
    parts: dict[str, list[float]] = {}
    for _, means in days:
        for part, mean in means.items():
            parts.setdefault(part, []).append(mean)
    return _Window(days[0][0], days[-1][0], len(days), parts)


def _pairs(days: Sequence[tuple[date, _Day]], sizes: Sequence[int], fewest: int) -> Iterator[tuple[_Window, _Window]]:
    """The latest days against each earlier stretch, so that a fall after a rise is seen too."""
    baselines: dict[tuple[int, int], _Window] = {}
    for size in {min(size, len(days) // 2) for size in sizes}:
        if size < fewest:
            continue
        recent, earlier = _window(days[-size:]), len(days) - size
        length = min(max(sizes), earlier)
        for start in range(0, earlier - length + 1, max(1, length // 2)):
            if (start, length) not in baselines:
                baselines[start, length] = _window(days[start : start + length])
            yield baselines[start, length], recent


def _surest(
    series: Series, days: Sequence[tuple[date, _Day]], noise: Noise, sizes: Sequence[int], fewest: int
) -> Decline | None:
    if not noise.known_from:
        return None
    falls = [fall for pair in _pairs(days, sizes, fewest) if (fall := _compared(series, *pair, noise))]
    return max(falls, key=lambda fall: fall.sureness, default=None)


def _compared(series: Series, baseline: _Window, recent: _Window, noise: Noise) -> Decline | None:
    """Mornings are held against mornings and evenings against evenings, each weighed by how much it can tell."""
    weights = before = now = 0.0
    for part in baseline.parts.keys() & recent.parts.keys():
        old, new = baseline.parts[part], recent.parts[part]
        weight = 1 / (1 / len(old) + 1 / len(new))
        weights += weight
        before += weight * sum(old) / len(old)
        now += weight * sum(new) / len(new)
    if weights < 1:  # one odd day against another
        return None
    before, now = math.exp(before / weights), math.exp(now / weights)
    if now > (1 - LEAST_FALL) * before or before - now < _least_change(series):
        return None
    weights = min(weights, 1 / (1 / baseline.days + 1 / recent.days))  # two sessions of a day share its form
    share = max(noise.share, LEAST_NOISE)
    needed = SURE * (1 + 4 / noise.known_from)  # as Student's t, which asks for more while the noise is little known
    sureness = math.log(before / now) * math.sqrt(weights) / share / needed
    spans = (baseline.first, baseline.last), (recent.first, recent.last)
    return Decline(series, before, now, *spans, share, sureness) if sureness >= 1 else None


def _least_change(series: Series) -> float:
    if series.unit != "degrees":
        return 0.0
    return LEAST_CAMERA_DEGREES if series.sensor == CAMERA else LEAST_DEGREES
