"""Fitting hours of signal into a page without losing a peak: each run of samples keeps its lowest and highest."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recorder.analysis.signals import gap_indices
from streams.model import Floats

MISSING = 65535  # the code of NaN among 16-bit levels


def packed(values: NDArray[Any], dtype: str) -> str:
    """An array as base64, a third of the size of JSON numbers."""
    return base64.b64encode(np.ascontiguousarray(values, dtype=dtype).tobytes()).decode()


def envelope(times: Floats, values: NDArray[Any], rate: float, budget: int) -> dict[str, Any]:
    """Sorted `times` (n,) and `values` (n, channels) in about `budget` numbers.

    `t` has the middle of each run and `breaks` the runs that follow a gap. `low` and `high` are (channels, runs)
    levels from each channel's `min` to its `max`; `high` is empty when every sample is there.
    """
    count, channels = values.shape
    runs = max(8, budget // (2 * channels + 2))
    size = 1 if count * (channels + 2) <= budget else -(-count // runs)
    gaps = gap_indices(times, rate)
    after_gaps = np.sort(gaps[np.argsort(times[gaps] - times[gaps + 1])[: runs // 4]] + 1)  # the longest
    firsts = np.union1d(np.arange(0, count, size), after_gaps)
    ends = np.r_[firsts[1:], count]
    low, high = (_reduced(extreme, values, firsts, ends) for extreme in (np.fmin, np.fmax))
    bottom, top = np.nan_to_num(np.fmin.reduce(np.r_[low, high])), np.nan_to_num(np.fmax.reduce(np.r_[low, high]))

    def levels(part: Floats) -> str:
        scaled = np.round((part - bottom) / np.where(top > bottom, top - bottom, 1) * (MISSING - 1))
        return packed(np.nan_to_num(scaled, nan=MISSING).T, "<u2")

    return {
        "t": packed(((times[firsts] + times[ends - 1]) / 2).clip(-1e30, 1e30), "<f4"),
        "breaks": np.searchsorted(firsts, after_gaps).tolist(),
        "min": bottom.tolist(),
        "max": top.tolist(),
        "low": levels(low),
        "high": levels(high) if size > 1 else "",
    }


def _reduced(extreme: np.ufunc, values: NDArray[Any], firsts: NDArray[Any], ends: NDArray[Any]) -> Floats:
    if values.size > 2000 * len(firsts):  # `reduceat` strides down each column, which is slow on long wide runs
        found = np.array([extreme.reduce(values[first:end]) for first, end in zip(firsts, ends, strict=True)])
    else:
        found = extreme.reduceat(values, firsts, axis=0)
    with np.errstate(invalid="ignore"):  # a damaged sample can be a signalling NaN
        found = found.astype(np.float64)
        return np.where(np.abs(found) < 1e300, found, np.nan)
