"""A window of EMG as a pattern: a vector of logarithms that ends with the amplitude of each channel."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from streams.model import Floats

WINDOW_SECONDS = 0.2  # a whole number of cycles at both 50 and 60 Hz
HOP_SECONDS = 0.025
MAINS_HERTZ = (50, 60)
ALIASED_HARMONICS = 3  # a sensor without a filter folds these into its band
HUM_SHARE = 0.35  # of a window's power, beyond what muscle has at the same frequencies


def sizes(rate: float) -> tuple[int, int]:
    """The samples in a window, and from one window to the next."""
    return max(1, round(WINDOW_SECONDS * rate)), max(1, round(HOP_SECONDS * rate))


@dataclass(frozen=True)
class Raw:
    """Raw EMG: the matrix logarithm of the channels' covariance, then each channel's log waveform length.

    Log-covariance: Barachant et al. 2013. Waveform length: Hudgins et al. 1993. `floor` is a power that is added to
    every channel, so that a silent one has a logarithm.
    """

    channels: int
    floor: float

    def describe(self, windows: Floats, rate: float) -> tuple[Floats, Floats]:
        """For windows (n, channels, samples): their patterns, and the power of hum where it is plain, else 0."""
        clean, hum = without_hum(windows, rate)
        covariances = clean @ clean.swapaxes(1, 2) / windows.shape[2] + self.floor * np.eye(self.channels)
        lengths = np.abs(np.diff(clean, axis=2)).mean(axis=2) + math.sqrt(self.floor)
        return self.patterns(np.concatenate([covariances[:, _lower(self.channels)], lengths**2], axis=1)), hum

    def powers(self, patterns: Floats) -> Floats:
        """Patterns as powers, in which independent signals add: a gesture and the rest under it, for one."""
        covariances = self._mapped(patterns, np.exp)
        return np.concatenate([covariances, np.exp(2 * patterns[:, -self.channels :])], axis=1)

    def patterns(self, powers: Floats) -> Floats:
        """The reverse of `powers`."""
        logarithms = self._mapped(powers, lambda values: np.log(np.maximum(values, self.floor)))
        return np.concatenate([logarithms, np.log(powers[:, -self.channels :]) / 2], axis=1)

    def positive(self, powers: Floats) -> Floats:
        """A difference of powers without its negative part."""
        covariances = self._mapped(powers, lambda values: np.maximum(values, 0))
        return np.concatenate([covariances, np.maximum(powers[:, -self.channels :], 0)], axis=1)

    def _mapped(self, rows: Floats, function: Callable[[Floats], Floats]) -> Floats:
        """A function of the symmetric matrix whose lower triangle begins each row."""
        matrices = np.zeros((len(rows), self.channels, self.channels))
        matrices[:, _lower(self.channels)] = rows[:, : -self.channels]
        values, axes = np.linalg.eigh(matrices, UPLO="L")
        return np.asarray((axes * function(values)[:, None]) @ axes.swapaxes(1, 2))[:, _lower(self.channels)]


@dataclass(frozen=True)
class Envelope:
    """An envelope is an amplitude already, so its pattern is the logarithm of each channel's mean over `zero`."""

    channels: int
    floor: float
    zero: float = 0.0

    def describe(self, windows: Floats, rate: float) -> tuple[Floats, Floats]:
        """As `Raw.describe`. The mean over whole cycles holds no hum."""
        levels = np.maximum(windows.mean(axis=2) - self.zero, 0)
        return np.log(levels + math.sqrt(self.floor)), np.zeros(len(windows))

    def powers(self, patterns: Floats) -> Floats:
        return np.exp(2 * patterns)

    def patterns(self, powers: Floats) -> Floats:
        return np.log(powers) / 2

    def positive(self, powers: Floats) -> Floats:
        return np.maximum(powers, 0)


Signal = Raw | Envelope


def is_envelope(values: Floats, rate: float) -> bool:
    """Whether samples (n, channels) are an envelope: positive, and changing slowly.

    Raw EMG on an offset is positive too. But it swings about a mean that stays put, so the means of its windows
    differ far less than the samples within one. With an envelope it is the other way round.
    """
    size = max(2, sizes(rate)[0])
    whole = values[np.isfinite(values).all(axis=1)]
    windows = whole[: len(whole) // size * size].reshape(-1, size, values.shape[1])
    if len(windows) < 4:
        return False
    means, spreads = windows.mean(axis=1), windows.std(axis=1)
    low, high = np.percentile(means, [2, 98], axis=0)
    if (low < -0.1 * (high - low)).any():
        return False
    if (high - low).sum() < np.percentile(spreads, 98, axis=0).sum():
        return False
    # The offset of raw EMG may wander further than the muscle swings. Then the swing tells nothing of the mean.
    levels, swings = means.sum(axis=1), spreads.sum(axis=1)
    loud = swings >= np.percentile(swings, 80)
    rises_with_swing = levels[loud].mean() - levels.mean() > 0.5 * levels.std()
    return bool(rises_with_swing or _is_smooth(windows[loud]))


def _is_smooth(windows: Floats) -> bool:
    """Whether samples a tenth of a window apart are much alike. Those of raw EMG are unrelated by then."""
    lag = max(1, windows.shape[1] // 10)
    steps = windows[:, lag:] - windows[:, :-lag]
    return bool(np.mean(steps**2) <= windows.var(axis=1).mean())


def without_hum(windows: Floats, rate: float) -> tuple[Floats, Floats]:
    """Windows (n, channels, samples) less their mean and the mains, and the hum's power where it is plain.

    The sines are fitted within each window. Unlike a notch filter, that has no memory to ring or to settle.
    """
    size = windows.shape[2]
    centred = windows - windows.mean(axis=2, keepdims=True)
    both, families = _mains(size, rate)
    total, hum = (centred**2).sum(axis=(1, 2)), np.zeros(len(windows))
    for family in families:
        power = ((centred @ family) ** 2).sum(axis=(1, 2))
        hum = np.maximum(hum, power * (power > total * (HUM_SHARE + family.shape[1] / size)))
    restored = math.sqrt(size / (size - both.shape[1]))  # the muscle's own power at those frequencies
    return (centred - centred @ both @ both.T) * restored, hum


@cache
def _mains(size: int, rate: float) -> tuple[Floats, list[Floats]]:
    """Orthonormal columns that span the hum of either mains, and those of each alone."""
    families = [_sines(size, rate, hertz) for hertz in MAINS_HERTZ]
    return _orthonormal(np.hstack(families)), [_orthonormal(family) for family in families]


def _sines(size: int, rate: float, hertz: float) -> Floats:
    harmonics = np.arange(1, max(ALIASED_HARMONICS, min(int(rate / 2 / hertz), 10)) + 1)
    phases = 2 * np.pi * hertz * np.outer(np.arange(size) / rate, harmonics)
    sines = np.hstack([np.sin(phases), np.cos(phases)])
    return np.asarray(sines - sines.mean(axis=0))


def _orthonormal(columns: Floats) -> Floats:
    axes, lengths, _ = np.linalg.svd(columns, full_matrices=False)
    return axes[:, lengths > 0.1]


@cache
def _lower(channels: int) -> np.ndarray:
    return np.tri(channels, dtype=bool)
