"""Giving a parser its samples in the unit that it was calibrated in."""

from dataclasses import replace
from typing import Any

import numpy as np

from parsers.stored import Calibration
from streams.foreign import sizes
from streams.model import Floats, StreamSpec, Track
from streams.units import is_unstated, microvolts_per

SIGNAL = "signal"  # a key of `figures`. A calibration without it was made on values as they were sent.


def noted(calibration: Calibration, track: Track, muscles: bool) -> Calibration:
    """The calibration, with a note that it was made on this stream as understood, if that holds voltages.

    Only for `muscles` does size tell the unit. A force or an angle may be still at one time and moving at another.
    """
    spec = track.spec
    if not spec.scales or not spec.has(calibration.channels):
        return calibration
    columns = spec.columns(calibration.channels)
    if not (spec.guessed or _stated(spec, columns) or all(is_unstated(_unit(spec, column)) for column in columns)):
        return calibration  # counts, which are never scaled
    note: dict[str, Any] = {"microvolts": _stated(spec, columns)}
    note |= _resting(track, columns) if muscles else {}
    return calibration.model_copy(update={"figures": calibration.figures | {SIGNAL: note}})


def _resting(track: Track, columns: list[int]) -> dict[str, float]:
    """The swing of raw EMG at `rest`, or the resting `level` of an envelope. One that rests at zero has neither."""
    from parsers.emg.features import is_envelope

    values, rate = np.asarray(track.values[:, columns], dtype=float), track.spec.rate
    if not is_envelope(values, rate):
        return {"rest": float(f"{sizes.quiet_size(track.values, rate, columns):.3g}")}
    level = sizes.quiet_size(track.values, rate, columns, sizes.level_of)
    low, high = np.nanquantile(np.median(values, axis=1), [0.05, 0.95])
    return {"level": float(f"{level:.3g}")} if low > level / 4 and high < level * sizes.LOUDEST / 3 else {}


class Converter:
    """From the calibrated channels of a stream as understood to what the parser expects."""

    def __init__(self, calibration: Calibration, spec: StreamSpec) -> None:
        columns, note = spec.columns(calibration.channels), calibration.figures.get(SIGNAL)
        self._undo: Floats | None = None
        self._sizer: sizes.MuscleScale | None = None
        if not isinstance(note, dict):
            scales = np.array([spec.scales[column] for column in columns] if spec.scales else [1.0])
            self._undo = scales if (scales != 1).any() else None
        elif not (note.get("microvolts") and _stated(spec, columns)):
            for key, measure in (("rest", sizes.size_of), ("level", sizes.level_of)):
                if isinstance(rest := note.get(key), float):
                    self._sizer = sizes.MuscleScale(spec.rate, rest, len(columns), measure)

    @property
    def needed(self) -> bool:
        """False where the samples can go to the parser as they are."""
        return self._undo is not None or self._sizer is not None

    def step(self, times: Floats, values: Floats) -> tuple[Floats, Floats]:
        """The samples that are ready."""
        if self._sizer:
            return self._sizer.step(times, values)
        return times, values if self._undo is None else values / self._undo


def as_calibrated(calibration: Calibration, track: Track) -> Track:
    """A whole recording for this calibration's parser."""
    if not track.spec.has(calibration.channels) or not (converter := Converter(calibration, track.spec)).needed:
        return track
    columns, values = track.spec.columns(calibration.channels), track.values.astype(float)
    times, own = converter.step(track.times, values[:, columns])
    values[: len(times), columns] = own
    return replace(track, times=times, values=values[: len(times)])


def _unit(spec: StreamSpec, column: int) -> str:
    return spec.units[column] if spec.units else ""


def _stated(spec: StreamSpec, columns: list[int]) -> bool:
    return not spec.guessed and all(microvolts_per(_unit(spec, column)) == 1 for column in columns)
