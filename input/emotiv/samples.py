"""Emotiv's samples to Wingbeat's channels, always by column name. Pure; damaged samples raise ValueError."""

from collections.abc import Sequence
from math import nan
from typing import Any

from streams.model import StreamSpec
from streams.units import MICROVOLTS

SENSORS = ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4")
GYROS = ("GYROX", "GYROY")
QUALITY_COLUMNS = (*SENSORS, "OVERALL", "BatteryPercent")
QUALITY = StreamSpec(
    "EmotivQuality", "Quality", 0, (*SENSORS, "Overall", "Battery"), ("grade",) * 14 + ("percent",) * 2
)


def eeg_spec(rate: float) -> StreamSpec:
    """The header of `EmotivEPOC`."""
    units, kinds = (MICROVOLTS,) * 14 + ("counts",) * 2, ("EEG",) * 14 + ("Motion",) * 2
    return StreamSpec("EmotivEPOC", "EEG", rate, (*SENSORS, "Gyro X", "Gyro Y"), units, kinds=kinds)


def pick(columns: Sequence[Any], values: Any, wanted: Sequence[str]) -> list[float]:
    """The wanted columns of one sample, NaN for those that this model lacks. A column may be a list of columns."""
    try:
        named: dict[Any, Any] = {}
        for column, value in zip(columns, _list(values), strict=True):
            named.update(zip(column, _list(value), strict=True) if isinstance(column, list) else [(column, value)])
        return [number(named[name]) if name in named else nan for name in wanted]
    except TypeError as error:
        raise ValueError("the sample does not fit its columns") from error


def number(value: Any) -> float:
    """A JSON value that must be an ordinary number."""
    if not isinstance(value, int | float) or not abs(value) < 1e15:
        raise ValueError("not a number")
    return float(value)


def _list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise ValueError("not a list")
    return value
