"""`finger`: any joint, tilt or hand height as a key."""

import math
from bisect import bisect_right, insort
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from parsers.activity import ActivityMeter
from parsers.base import Calibration, Check, Parser, Progress, cued_commands, no_progress
from parsers.judging import validated
from parsers.posture import Postures, PostureSignal, learn
from parsers.posture_check import posture_check
from parsers.rest import RestFollower
from parsers.scoring import settled
from parsers.stiffness import is_stiff
from parsers.trigger import Trigger, TriggerSettings
from streams.files import listed
from streams.matching import Need
from streams.model import Floats, Run, StreamSpec
from streams.traits import HAND
from streams.vocabulary import Press, cued_command

GAP_SECONDS = 0.5
LONGEST_ASKED_SECONDS = 60.0  # a cue that was never ended must not keep a shifted rest from being mended


class FingerSettings(TriggerSettings):
    """Settings of `finger`."""

    channels: Annotated[tuple[str, ...], BeforeValidator(listed)] = Field(
        (), description="The channels to choose from; all if empty"
    )
    smoothing_seconds: float = Field(0.1, ge=0, le=2, description="Delay of the tremor filter")
    rest_seconds: float = Field(3.0, ge=0.5, le=600, description="How slowly the rest position is followed")


class FingerParser(Parser[FingerSettings]):
    """Effort is the posture's distance from rest along each calibrated movement, as a share of that movement.

    Two low-pass stages take a 6 Hz tremor down to about a fifth. `RestFollower` tells where rest is.
    """

    name = "finger"
    traits = replace(HAND, way="movement")
    Settings = FingerSettings
    wants = Need(
        ("LeapMotion", "CyberGlove*", "DataGlove*", "MyoOrientation", "CameraHand", "CameraArm"),
        ("Hand", "Glove", "Motion"),
    )

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: FingerSettings, progress: Progress = no_progress) -> Calibration:
        cued_commands(runs)
        signals = [PostureSignal(run.track.spec, settings.channels) for run in runs]
        return validated(cls, settings, lambda some: learn(some, settings.channels), runs, signals)

    @classmethod
    def movement_signal(cls, spec: StreamSpec) -> PostureSignal:
        return PostureSignal(spec)

    @classmethod
    def activity_meter(cls, settings: FingerSettings, spec: StreamSpec) -> ActivityMeter:
        return ActivityMeter(PostureSignal(spec, settings.channels))

    def check(self, run: Run) -> Check:
        """Takes over today's rest, scales smaller movements up, and finds new weights if the sensor has moved."""
        return posture_check(self._rebuilder(run), self.calibration, settled(run))

    def reset(self) -> None:
        model = self.calibration.model
        self._postures = Postures(self.calibration.channels, model["centre"])
        self._weights = np.array(model["weights"])  # (commands, channels)
        self._trigger = Trigger(self)
        self._rest = RestFollower(self.settings.rest_seconds, is_stiff(model))
        self._cues: list[tuple[float, bool]] = []  # from each time on, whether a movement is asked for
        self._first: list[float] = []
        self._second: list[float] = []
        self._last = -math.inf

    def cue(self, time: float, cue: str) -> None:
        insort(self._cues, (time, cued_command(cue) is not None))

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
            self._rest.restart(time)
            elapsed = 0.0
        elapsed, smoothing = max(elapsed, 0.0), self.settings.smoothing_seconds
        share = -math.expm1(-2 * elapsed / smoothing) if smoothing else 1.0
        self._first = _toward(self._first, position, share)
        self._second = _toward(self._second, self._first, share)
        efforts = self._rest.efforts(time, position, self._second, self._asked(time))
        self.rest_shifts, self.rest_in_doubt = self._rest.shifts, self._rest.in_doubt
        if self._rest.rest is None:
            self.report(time, efforts)
            return None
        return self._trigger.step(time, efforts)

    def _asked(self, time: float) -> bool:
        if not (known := bisect_right(self._cues, (time, True))):
            return False
        since, asked = self._cues[known - 1]
        return asked and time - since < LONGEST_ASKED_SECONDS


def _toward(old: list[float], new: list[float], share: float) -> list[float]:
    return [a + share * (b - a) for a, b in zip(old, new, strict=True)]
