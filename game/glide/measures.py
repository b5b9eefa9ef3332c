"""What the report shows of `glide`, from its events. Sizes are shares of the calibrated range."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import Any

import numpy as np

from game.glide.rules import BIRD_X, TRIED
from streams.games import Findings, GameMeasure, MissTable, Playback, Stamped, finite
from streams.model import Floats

SMOOTH_HERTZ = 1.5  # the ribbon asks for nothing faster; tremor and jerks are
LARGE = 0.7
LONGEST_PATH = 20_000  # points


@dataclass(frozen=True)
class _Flown:
    """One hill. `time` is that of its last sample."""

    time: float
    rate: float
    crest: float
    met: bool
    sizes: Floats
    asked: Floats
    heights: Floats

    @property
    def peak(self) -> float:
        return max(float((self.sizes * np.sign(self.crest)).max()), 0.0)


def findings(events: Sequence[Stamped]) -> Findings:
    """Tracking error, range used and smoothness; misses by the hills' size; and the bird's path."""
    hills = [one for time, event in events if event.get("event") == "hill" and (one := _flown(time, event))]
    tries = sum(event.get("event") == "try" for _, event in events)
    playback = _playback(hills, events)
    if not hills:
        return Findings(_measures(hills, tries), playback=playback)
    sentence = f"The bird followed {sum(hill.met for hill in hills)} of {len(hills)} hill{'s' * (len(hills) != 1)}."
    return Findings(_measures(hills, tries), [_by_size(hills)], [sentence], playback)


def _flown(time: float, event: Mapping[str, Any]) -> _Flown | None:
    rate, crest, rest_y, full_y = (finite(event.get(key)) for key in ("rate", "crest", "rest_y", "full_y"))
    sizes, asked = _numbers(event.get("sizes")), _numbers(event.get("asked"))
    if not rate or rate < 0 or not crest or rest_y is None or full_y is None or not 2 < len(sizes) == len(asked):
        return None
    return _Flown(time, rate, crest, bool(event.get("met")), sizes, asked, rest_y + (full_y - rest_y) * sizes)


def _numbers(values: Any) -> Floats:
    whole = isinstance(values, list) and all(finite(value) is not None for value in values)
    return np.array(values if whole else [], dtype=float)


def _measures(hills: Sequence[_Flown], tries: int) -> list[GameMeasure]:
    errors = [float(np.abs(hill.sizes - hill.asked).mean()) for hill in hills]
    smooth = [_smoothness(hill) for hill in hills if np.ptp(hill.sizes) >= TRIED]
    return [
        GameMeasure(
            "tracking_error", "Tracking error", fmean(errors) if errors else None, "share",
            "The mean distance between bird and ribbon, as a share of the calibrated range.",
            "The ribbon gets faster as the patient gets better, so read it beside the pace.",
        ),
        GameMeasure(
            "range_used", "Range used", _range_used(hills), "share",
            "The median of the three largest movements, as a share of the calibrated range; the mean of both ways.",
            "Hills get lower when their crests are not reached. A new calibration changes the scale.",
        ),
        GameMeasure(
            "smoothness", "Smoothness", median(smooth) if smooth else None, "share",
            f"The share of the power of a movement's velocity that lies under {SMOOTH_HERTZ} Hz. Tremor and jerks "
            "lower it.",
            "A noisy sensor lowers it too, and more so in slow movements. Compare sessions with the same sensor.",
        ),
        GameMeasure("tries", "Tries", tries, "", "Movements that were made for a hill, but did not follow it."),
    ]  # fmt: skip


def _range_used(hills: Sequence[_Flown]) -> float | None:
    ways = [sorted(hill.peak for hill in hills if (hill.crest > 0) == up) for up in (True, False)]
    largest = [median(peaks[-3:]) for peaks in ways if peaks]
    return fmean(largest) if largest else None


def _smoothness(hill: _Flown) -> float:
    velocity = np.diff(hill.sizes)
    power = np.abs(np.fft.rfft(velocity)) ** 2
    return float(power[np.fft.rfftfreq(len(velocity), 1 / hill.rate) < SMOOTH_HERTZ].sum() / power.sum())


def _by_size(hills: Sequence[_Flown]) -> MissTable:
    rows = []
    for way, up in (("up", True), ("down", False)):
        for size, large in (("Small", False), ("Large", True)):
            met = [hill.met for hill in hills if (hill.crest > 0) == up and (abs(hill.crest) >= LARGE) == large]
            if met:
                rows.append((f"{size}, {way}", sum(met), len(met) - sum(met)))
    return MissTable(
        "sizes", "Misses by size of movement", "Hill", "Hills", rows,
        f"A large hill asks for {LARGE:.0%} of the range or more.",
        "Missing the large ones points to lost range; missing the small ones to coarse control.",
    )  # fmt: skip


def _playback(hills: Sequence[_Flown], events: Sequence[Stamped]) -> Playback:
    path = [
        (hill.time - (len(hill.heights) - 1 - number) / hill.rate, BIRD_X, round(height, 3))
        for hill in hills
        for number, height in enumerate(hill.heights.tolist())
    ]
    coins = [
        (time, BIRD_X, y, bool(event.get("taken")))
        for time, event in events
        if event.get("event") == "coin" and (y := finite(event.get("y"))) is not None
    ]
    return Playback(path[:: 1 + len(path) // LONGEST_PATH], coins, scrolls=True)
