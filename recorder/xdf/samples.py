"""The content of a samples chunk: each sample is 08 and a time, or 00 alone, and then its values."""

import struct
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from recorder.xdf.chunks import Tag, chunk, read_varlen, varlen
from streams.model import Floats, StreamSpec

DTYPES = {"float32": "<f4", "double64": "<f8", "int8": "i1", "int16": "<i2", "int32": "<i4", "int64": "<i8"}
_STAMP = struct.Struct("<Bd")


@lru_cache(maxsize=64)
def _stamped_row(form: str, channels: int) -> np.dtype[Any]:
    return np.dtype([("flag", "u1"), ("time", "<f8"), ("values", DTYPES[form], (channels,))])


def encode(stream: int, form: str, times: Floats, values: NDArray[Any]) -> bytes:
    """A whole samples chunk. Every sample carries its time, so no reader has to guess one."""
    if form == "string":
        parts = []
        for time, row in zip(times, values, strict=True):
            parts.append(_STAMP.pack(8, time))
            for value in row:
                raw = value if isinstance(value, bytes) else str(value).encode("utf-8", "replace")
                parts += [varlen(len(raw)), raw]
    else:
        rows = np.empty(len(times), _stamped_row(form, values.shape[1]))
        rows["flag"], rows["time"], rows["values"] = 8, times, values
        parts = [rows.tobytes()]
    return chunk(Tag.SAMPLES, varlen(len(times)), *parts, stream=stream)


def nothing(spec: StreamSpec) -> tuple[Floats, NDArray[Any]]:
    """No samples, in the stream's shape."""
    return np.empty(0), np.empty((0, len(spec.labels)), DTYPES.get(spec.format, object))


def decode(content: bytes, spec: StreamSpec, previous: float) -> tuple[Floats, NDArray[Any]]:
    """Times (n,) and values (n, channels) of a chunk; ValueError if damaged. `previous` is the time before it."""
    count, at = read_varlen(content, 4)
    channels, room = len(spec.labels), len(content) - at
    if count * (1 + channels) > room:
        raise ValueError("more samples than bytes")
    if not count:
        return nothing(spec)
    step = 1 / spec.rate if spec.rate else 0.0
    try:
        if spec.format == "string":
            return _strings(content, at, count, channels, previous, step)
        row = _stamped_row(spec.format, channels)
        if room == count * row.itemsize:
            rows = np.frombuffer(content, row, count, at)
            if content[at :: row.itemsize].count(8) != count:
                raise ValueError("not a sample")
            return rows["time"], rows["values"]
        return _partly_stamped(content, at, count, row, previous, step)
    except (IndexError, struct.error) as error:
        raise ValueError("the samples overrun their chunk") from error


def _partly_stamped(
    content: bytes, at: int, count: int, row: np.dtype[Any], time: float, step: float
) -> tuple[Floats, NDArray[Any]]:
    width = row["values"].itemsize
    times, starts = [], []
    for _ in range(count):
        if content[at]:
            time, at = _STAMP.unpack_from(content, at)[1], at + 9
        else:
            time, at = time + step, at + 1
        times.append(time)
        starts.append(at)
        at += width
    if at != len(content):
        raise ValueError("the samples do not fill their chunk")
    raw = sliding_window_view(np.frombuffer(content, np.uint8), width)[starts]
    return np.array(times), np.ascontiguousarray(raw).view(row["values"].base)


def _strings(
    content: bytes, at: int, count: int, channels: int, time: float, step: float
) -> tuple[Floats, NDArray[Any]]:
    times, values = np.empty(count), np.empty((count, channels), object)
    for index in range(count):
        if content[at]:
            time, at = _STAMP.unpack_from(content, at)[1], at + 9
        else:
            time, at = time + step, at + 1
        times[index] = time
        for channel in range(channels):
            length, start = read_varlen(content, at)
            at = start + length
            values[index, channel] = content[start:at].decode("utf-8", "replace")
    if at != len(content):
        raise ValueError("the samples do not fill their chunk")
    return times, values
