"""A simulated hand that is slow, weak or stiff, for tests and benchmarks. It reads no clock."""

import math
from dataclasses import dataclass

import numpy as np

from input.simulated import MOVEMENTS, RESTING, all_fingers, smooth
from streams.model import Floats

RESTING_EMG = 2.0
TREMOR_HZ = 6


@dataclass(frozen=True)
class Impairment:
    """The defaults are a quick, healthy hand. Times are in seconds."""

    reaction: float = 0.3  # before each movement, and before letting go
    rise: float = 0.3
    release: float = 0.3
    degrees: float | None = None  # the range of the joint that moves most; None for a healthy range
    tremor: float = 0.8  # degrees
    able: tuple[str, ...] = tuple(MOVEMENTS)  # the cues that the hand can follow
    holds: float = math.inf  # a movement is lost after this long
    tiring: float = 0.0  # the share of its strength that each movement costs


@dataclass
class _Attempt:
    cue: str
    size: float
    start: float
    let_go: float


class PatientModel:
    """Follows cues as far as it can. Change `strength` for a tired hand, and `shift` to move its rest."""

    def __init__(self, impairment: Impairment, seed: int = 0) -> None:
        self.impairment = impairment
        self.strength = 1.0
        self.shift = np.zeros(len(RESTING))  # degrees, for each Leap channel
        self._will, self._noise = np.random.default_rng(seed).spawn(2)
        self._attempts: list[_Attempt] = []

    def busy(self, time: float) -> bool:
        """Whether a movement is planned or under way."""
        return any(time < attempt.let_go + self.impairment.release for attempt in self._attempts)

    def hold(self, time: float, cue: str) -> None:
        """Let go of the last movement, and keep this one until the next cue."""
        start = time + self.impairment.reaction * self._will.uniform(0.9, 1.1)
        # A cue that is gone before the hand has answered it is still answered, as people do.
        for attempt in self._attempts:
            attempt.let_go = min(attempt.let_go, start)
        if cue in self.impairment.able:
            size = self.strength * self._will.normal(1, 0.05)
            self._attempts.append(_Attempt(cue, size, start, start + self.impairment.rise + self.impairment.holds))
            self.strength *= 1 - self.impairment.tiring

    def intend(self, time: float, cue: str, size: float = 1.0) -> None:
        """One movement there and back."""
        self.hold(time, cue)
        if cue in self.impairment.able:
            attempt = self._attempts[-1]
            attempt.size *= size
            attempt.let_go = min(attempt.let_go, attempt.start + self.impairment.rise + 0.6)

    def samples(self, times: Floats) -> tuple[Floats, Floats]:
        """Leap channels (n, 20) and EMG (n, 8) at these times, which only move forward."""
        limits = self.impairment
        sway = limits.tremor * np.sin(2 * np.pi * TREMOR_HZ * times) + 0.5 * np.sin(2 * np.pi * times / 47)
        angles = RESTING + self.shift + np.outer(sway, all_fingers(1, 1))
        amplitude = np.full((len(times), 8), RESTING_EMG)
        for attempt in self._attempts:
            posture, muscles = MOVEMENTS[attempt.cue]
            if limits.degrees is not None:
                posture = posture * limits.degrees / np.abs(posture).max()
            there, back = (times - attempt.start) / limits.rise, (times - attempt.let_go) / limits.release
            share = attempt.size * smooth(there) * (1 - smooth(back))
            angles = angles + np.outer(share, posture)
            amplitude += np.outer(share, muscles)
        self._attempts = [attempt for attempt in self._attempts if times[-1] < attempt.let_go + limits.release]
        emg = np.clip(np.round(self._noise.normal(0, amplitude)), -128, 127)
        return angles + self._noise.normal(0, 0.3, angles.shape), emg
