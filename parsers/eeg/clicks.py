"""A self-paced switch's scores to clicks, and clicks to hits, false clicks and chance."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from parsers.eeg.common import EegSettings
from parsers.eeg.frontend import GAP_SECONDS
from streams.model import Floats

GRACE_SECONDS = 2.0  # the beta rebound comes after the imagery
Ints = NDArray[np.int64]


class SwitchSettings(EegSettings):
    """Shared by `brain-switch` and `erd`."""

    false_per_minute: float = Field(2.0, gt=0, le=30, description="Calibration sets the threshold for this rate")
    dwell_seconds: float = Field(0.25, ge=0, le=3, description="Effort must stay over the threshold this long")
    refractory_seconds: float = Field(3.0, ge=0, le=30, description="No second click for this long")
    smoothing_seconds: float = Field(0.4, ge=0, le=5, description="Time constant of the score's smoothing")
    drift_seconds: float = Field(30, ge=0, le=600, description="Follow the resting level over this long; 0 never")


class Leveller:
    """Smooths scores and takes off their resting level, which drifts as electrodes dry and attention changes."""

    def __init__(self, settings: SwitchSettings, hop: float, rest: float, spread: float) -> None:
        self._share = 1 - math.exp(-hop / settings.smoothing_seconds) if settings.smoothing_seconds else 1.0
        self._memory, self._count = settings.drift_seconds / hop, settings.drift_seconds / hop / 6
        self._rest, self._spread, self._smooth = rest, spread, math.nan

    def step(self, score: float) -> float:
        """The score above rest; NaN for NaN."""
        self._smooth = score if math.isnan(self._smooth) else self._smooth + self._share * (score - self._smooth)
        above = self._smooth - self._rest
        if self._memory and not math.isnan(above):
            self._count = min(self._count + 1, self._memory)
            # Clipped, so that the level depends little on how often the person clicks.
            self._rest += min(max(above, -self._spread), self._spread) / max(self._count, 1)
        return above


class Clicker:
    """Clicks on a rising edge. After an artefact or a gap, effort must first be seen under the threshold."""

    def __init__(self, settings: SwitchSettings) -> None:
        self._dwell, self._refractory = settings.dwell_seconds, settings.refractory_seconds
        self._armed, self._clicked, self._last = False, -math.inf, -math.inf
        self._since = math.inf

    def step(self, time: float, effort: float, threshold: float) -> bool:
        """Whether to click now."""
        broken, self._last = effort != effort or abs(time - self._last) > GAP_SECONDS, time
        if broken or effort < threshold:
            self._armed, self._since = effort < threshold, math.inf
            return False
        self._since = min(self._since, time)
        if not self._armed or time - self._since < self._dwell * 0.9:  # time stamps jitter
            return False
        self._armed = False
        if abs(time - self._clicked) < self._refractory:
            return False
        self._clicked = time
        return True


@dataclass(frozen=True)
class Timeline:
    """The windows of all runs in a row. `trial` is the trial that a click in a window would hit, or -1."""

    times: Floats
    trial: Ints
    starts: Floats  # of the trials
    hop: float

    def clicks(self, efforts: Floats, thresholds: Floats | float, settings: SwitchSettings) -> Ints:
        """The windows in which the live parser would click."""
        limits = np.broadcast_to(thresholds, efforts.shape).tolist()
        return np.flatnonzero(list(map(Clicker(settings).step, self.times.tolist(), efforts.tolist(), limits)))

    def hits(self, clicks: Ints) -> int:
        """How many trials have a click."""
        return len(set(self.trial[clicks].tolist()) - {-1})

    def false_rate(self, clicks: Ints, windows: Any = slice(None)) -> float:
        """Clicks outside trials, per idle minute of these windows."""
        return float((self.trial[clicks] < 0).sum() * 60 / max((self.trial[windows] < 0).sum() * self.hop, self.hop))

    def shifted_hits(self, clicks: Ints) -> Floats:
        """The hits of the same clicks moved round in time, which keeps their number and rhythm but not their cause."""
        count = len(self.times)
        margin = min(round(8 / self.hop), count // 4)
        shifts = np.linspace(margin, count - margin, 400).astype(int)
        hit = np.zeros((len(shifts), len(self.starts) + 1), bool)
        hit[np.arange(len(shifts))[:, None], self.trial[(clicks + shifts[:, None]) % count]] = True
        return np.asarray(hit[:, :-1].sum(axis=1), dtype=float)

    def result(self, clicks: Ints) -> dict[str, Any]:
        """The figures of a calibration."""
        trials, first = np.unique(self.trial[clicks], return_index=True)
        delays = self.times[clicks[first[trials >= 0]]] - self.starts[trials[trials >= 0]]
        by_chance = self.shifted_hits(clicks)
        return {
            "trials": len(self.starts),
            "hits": len(delays),
            "false": int((self.trial[clicks] < 0).sum()),
            "false_per_minute": round(self.false_rate(clicks), 2),
            "delay_seconds": round(float(np.median(delays)), 2) if len(delays) else None,
            "chance_hits": round(float(by_chance.mean()), 1),
            "p": round(float(((by_chance >= len(delays)).sum() + 1) / (len(by_chance) + 1)), 4),
        }

    def choose(
        self,
        efforts: Floats,
        sweep: dict[float, Ints],
        wanted: float,
        windows: NDArray[np.bool_],
        settings: SwitchSettings,
    ) -> float:
        """The threshold of the `sweep` for a wanted false rate, learned from these windows alone.

        A calibration holds only a handful of false clicks, too few to count on. Rice's formula uses all idle time
        instead: clicks at the mean effort, times exp(-z²/2) at z standard deviations above it.
        """
        idle = efforts[windows & (self.trial < 0) & np.isfinite(efforts)]
        if not len(idle):
            return max(sweep)
        crossings = self.clicks(efforts, idle.mean(), settings.model_copy(update={"refractory_seconds": 0}))
        often = self.false_rate(crossings[windows[crossings]], windows)
        least = idle.mean() + idle.std() * math.sqrt(2 * math.log(max(often / wanted, 1.5)))
        own = {threshold: clicks[windows[clicks]] for threshold, clicks in sorted(sweep.items())}
        # The count still has a veto, for a signal with heavier tails than the formula assumes.
        allowed = [t for t in own if t >= least and self.false_rate(own[t], windows) <= 2 * wanted] or [max(own)]
        # Where every trial is caught with room to spare, half of that room goes to fewer false clicks.
        trials = len(set(self.trial[windows].tolist()) - {-1})
        full = [threshold for threshold in allowed if self.hits(own[threshold]) == trials]
        return full[len(full) // 2] if full else allowed[0]
