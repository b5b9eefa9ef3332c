"""What can be said of anyone's streams: when they ran, their gaps, and how healthy they look."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from streams.foreign.markers import is_marker_stream
from streams.model import Floats, Track

Span = tuple[float, float]
MIN_GAP_SECONDS = 0.25  # shorter silences are the bursts of Bluetooth and USB
STRAY_SECONDS = 60.0
_BLOCK = 1 << 14


@dataclass(frozen=True)
class Health:
    """One stream. `missing` is the share of samples that hold no number; `strays` lie outside the timeline."""

    track: Track
    name: str  # told apart from its namesakes
    measured_rate: float | None
    gaps: list[Span]
    missing: float
    flat: list[str]
    strays: int


def in_order(track: Track) -> Track:
    """The track sorted by time, without samples whose stamp is not a number."""
    times = track.times
    if np.isfinite(times).all() and (np.diff(times) >= 0).all():
        return track
    order = np.flatnonzero(np.isfinite(times))
    order = order[np.argsort(times[order], kind="stable")]
    return Track(track.spec, times[order], track.values[order])


def is_markers(track: Track) -> bool:
    """Whether its samples are moments and not a signal: text, or numbers of a marker stream."""
    return is_marker_stream(track.spec)


def window(tracks: Sequence[Track]) -> Span:
    """When the recording took place, leaving out stamps that are far from everything else."""
    stamps = [times for track in tracks if len(times := np.sort(track.times[np.isfinite(track.times)]))]
    if not stamps:
        return 0.0, 0.0
    anchor = max(stamps, key=len)
    usual = float(np.quantile(np.diff(anchor), 0.5, method="lower")) if len(anchor) > 1 else 0.0
    reach = max(STRAY_SECONDS, 10 * usual, usual * len(anchor) / 4)
    every = np.sort(np.concatenate(stamps))
    breaks = np.flatnonzero(np.diff(every) > reach)
    starts, stops = every[np.r_[0, breaks + 1]], every[np.r_[breaks, -1]]
    held = np.searchsorted(anchor, stops, "right") - np.searchsorted(anchor, starts)
    kept = np.flatnonzero((held == held.max()) | (held > max(1, len(anchor) // 20)))
    return float(starts[kept[0]]), float(stops[kept[-1]])


def gap_indices(times: Floats, rate: float) -> np.ndarray:
    """The samples after which a steady stream fell silent. A stream that sends only changes has none."""
    steps = np.diff(times)
    if not len(steps):
        return np.zeros(0, dtype=int)
    usual = 1 / rate if rate else float(np.median(steps))
    if not rate and usual > MIN_GAP_SECONDS / 2:
        return np.zeros(0, dtype=int)
    return np.flatnonzero(steps > max(MIN_GAP_SECONDS, 5 * usual))


def health(tracks: Sequence[Track], span: Span) -> list[Health]:
    """Each stream's state, in the file's order."""
    names = [track.spec.name or "Unnamed" for track in tracks]
    return [
        _health(track, f"{name} ({names[: index + 1].count(name)})" if names.count(name) > 1 else name, span)
        for index, (track, name) in enumerate(zip(tracks, names, strict=True))
    ]


def _health(track: Track, name: str, span: Span) -> Health:
    times = np.sort(track.times[(track.times >= span[0]) & (track.times <= span[1])])
    strays = len(track.times) - len(times)
    if is_markers(track) or len(track.times) < 2 or not track.values.shape[1]:
        return Health(track, name, None, [], 0.0, [], strays)
    gaps = [(float(times[i]), float(times[i + 1])) for i in gap_indices(times, track.spec.rate)]
    running = (float(times[-1] - times[0]) if len(times) else 0.0) - sum(stop - start for start, stop in gaps)
    rate = (len(times) - 1 - len(gaps)) / running if running > 0 else None
    empty, lows, highs = 0, [], []
    for first in range(0, len(track.values), _BLOCK):  # in blocks, so that an hour of EEG needs no second copy
        block = track.values[first : first + _BLOCK]
        empty += int(np.isnan(block[np.isnan(block[:, 0])]).all(axis=1).sum())
        lows.append(np.fmin.reduce(block))
        highs.append(np.fmax.reduce(block))
    still = np.fmin.reduce(lows) == np.fmax.reduce(highs)
    flat = [label for label, is_still in zip(track.spec.labels, still, strict=False) if is_still]
    return Health(track, name, rate, gaps, empty / len(track.values), flat, strays)
