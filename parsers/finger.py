"""`finger`: any joint, tilt or hand height as a key."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from parsers.base import Calibration, Parser, Progress, no_progress
from parsers.posture import Postures, learn
from parsers.scoring import judged
from parsers.trigger import Trigger, TriggerSettings
from streams.files import listed
from streams.matching import Need
from streams.model import Floats, Run
from streams.traits import HAND
from streams.vocabulary import ATTEMPT, Press

GAP_SECONDS = 0.5
TREMOR_SECONDS = 1 / 6  # a mean over one period of a 6 Hz tremor is free of it
STILL = 0.1  # two such means this close are a hand that keeps still
RESTLESS_PERIODS = 18  # a hand that is never still gets its median posture as rest after this many
ELSEWHERE = 0.7  # this far the wrong way, the hand is making some other movement, such as a fist
LONG_HOLD_SECONDS = 10.0
RENEW_SECONDS = 1.0  # at rest, to earn a whole long hold again: passing through a wrong rest must not confirm it


class FingerSettings(TriggerSettings):
    """Settings of `finger`."""

    channels: Annotated[tuple[str, ...], BeforeValidator(listed)] = Field(
        (), description="The channels to choose from; all if empty"
    )
    smoothing_seconds: float = Field(0.1, ge=0, le=2, description="Delay of the tremor filter")
    rest_seconds: float = Field(3.0, ge=0.5, le=600, description="How slowly the rest position is followed")


class FingerParser(Parser[FingerSettings]):
    """Effort is the posture's distance from rest along each calibrated movement, as a share of that movement.

    Two low-pass stages take a 6 Hz tremor down to about a fifth. Rest is followed quickly while the hand is near
    it, slowly during an attempt, and not at all while a movement is held, unless that goes on for very long.
    """

    name = "finger"
    traits = replace(HAND, way="movement")
    Settings = FingerSettings
    wants = Need(("LeapMotion", "CyberGlove*", "DataGlove*", "MyoOrientation"), ("Hand", "Glove", "Motion"))

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: FingerSettings, progress: Progress = no_progress) -> Calibration:
        return judged(cls, settings, learn(runs, settings.channels), runs)

    def reset(self) -> None:
        model = self.calibration.model
        self._postures = Postures(self.calibration.channels, model["centre"])
        self._weights = np.array(model["weights"])  # (commands, channels)
        self._trigger = Trigger(self)
        self._rest: list[float] | None = None
        self._settling: list[list[float]] = []
        self._means: list[Floats] = []
        self._first: list[float] = []
        self._second: list[float] = []
        self._last = self._began = -math.inf
        self._away = 0.0  # seconds of a long hold used up

    def step(self, times: Floats, values: Floats) -> list[Press]:
        # Summed row by row: a matrix product may round differently for another chunk size.
        positions = (self._postures.of(times, values)[:, None, :] * self._weights).sum(axis=2)
        presses = map(self._sample, times.tolist(), positions.tolist())
        return [press for press in presses if press]

    def _sample(self, time: float, position: list[float]) -> Press | None:
        if not math.isfinite(sum(position)):
            self.report(time, [math.nan] * len(position))
            return None
        elapsed, self._last = time - self._last, time
        if abs(elapsed) > GAP_SECONDS:
            self._trigger.disarm()
            self._first = self._second = position
            self._settling, self._means, self._began = [], [], time
            elapsed = self._away = 0.0
        elapsed, smoothing = max(elapsed, 0.0), self.settings.smoothing_seconds
        share = -math.expm1(-2 * elapsed / smoothing) if smoothing else 1.0
        self._first = _toward(self._first, position, share)
        self._second = _toward(self._second, self._first, share)
        self._rest = self._rest or self._first_rest(time, position)
        if self._rest is None:
            self.report(time, [0.0] * len(position))
            return None
        distances = [now - rest for now, rest in zip(self._second, self._rest, strict=True)]
        efforts = [max(0.0, distance) for distance in distances]
        press = self._trigger.step(time, efforts)
        self._rest = _toward(self._rest, self._second, elapsed / self._rest_lag(elapsed, distances))
        return press

    def _first_rest(self, time: float, position: list[float]) -> list[float] | None:
        """Today's rest is where the hand first keeps still, unless that looks like one of the calibrated movements."""
        self._settling.append(position)
        if time - self._began < TREMOR_SECONDS * (len(self._means) + 1):
            return None
        self._means.append(np.mean(self._settling, axis=0))
        self._settling = []
        still = len(self._means) > 1 and np.ptp(self._means[-2:], axis=0).max() < STILL
        if not still and len(self._means) < RESTLESS_PERIODS:
            return None
        start: list[float] = np.median(self._means[-2:] if still else self._means, axis=0).tolist()
        return [0.0] * len(start) if 0.7 < max(start) < 1.4 else start

    def _rest_lag(self, elapsed: float, distances: list[float]) -> float:
        lag: float = self.settings.rest_seconds
        elsewhere = max(distances) < ATTEMPT and min(distances) < -ELSEWHERE
        if max(distances) < ATTEMPT and not elsewhere:
            self._away = max(0.0, self._away - elapsed * LONG_HOLD_SECONDS / RENEW_SECONDS)
            return lag
        self._away = min(LONG_HOLD_SECONDS, self._away + elapsed)
        if not (self._trigger.held or elsewhere):
            return 4 * lag
        stuck = self._away >= LONG_HOLD_SECONDS and (elsewhere or not self.settings.repeat_seconds)
        return 4 * lag if stuck else math.inf


def _toward(old: list[float], new: list[float], share: float) -> list[float]:
    return [a + share * (b - a) for a, b in zip(old, new, strict=True)]
