"""Streams as plain data, the same whether they come from LSL or from a file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from streams.errors import WingbeatError
from streams.vocabulary import END

Floats = NDArray[np.float64]
FORMATS = ("float32", "double64", "string", "int32", "int16", "int8", "int64")  # in liblsl's order, from 1
MAX_CHANNELS = 4096
_OWNER = re.compile(r"@wingbeat-([\w-]+)$")


def plain_label(label: str) -> str:
    """A channel label without letter case, outer spaces or the dots that pad EDF labels."""
    return label.strip().rstrip(".").casefold()


@dataclass(frozen=True)
class StreamSpec:
    """A stream's header. `rate` is in Hz, 0 for irregular; `delay` is the device's own lag in seconds."""

    name: str
    type: str
    rate: float
    labels: tuple[str, ...]
    units: tuple[str, ...] = ()  # one a channel, or none
    format: str = "float32"
    source_id: str = ""
    kinds: tuple[str, ...] = ()  # each channel's own type ("EEG", "EOG", ...), or none
    delay: float = 0.0
    host: str = ""
    meta: Mapping[str, str] = field(default_factory=dict, hash=False)  # <desc><acquisition>: model, simulated, ...

    @property
    def owner(self) -> str:
        """The tag of the Wingbeat that started this stream for itself; empty if it is for anyone."""
        return owner_of(self.source_id)

    def has(self, labels: Sequence[str]) -> bool:
        """Whether every label is there, in any letter case."""
        return {plain_label(label) for label in labels} <= {plain_label(label) for label in self.labels}

    def columns(self, labels: Sequence[str]) -> list[int]:
        """The column of each label, in any letter case."""
        own = [plain_label(label) for label in self.labels]
        if missing := [label for label in labels if plain_label(label) not in own]:
            raise WingbeatError(
                f"The stream {self.name} lacks the channels {', '.join(missing)}; it has {', '.join(self.labels)}. "
                "Use the device that was calibrated, or calibrate again."
            )
        return [own.index(plain_label(label)) for label in labels]


def owner_of(source_id: str) -> str:
    """The owner's tag within a source id."""
    return match[1] if (match := _OWNER.search(source_id)) else ""


def owned_id(source_id: str, owner: str) -> str:
    """A source id with `owner` as its only tag."""
    return _OWNER.sub("", source_id) + (f"@wingbeat-{owner}" if owner else "")


@dataclass(frozen=True, eq=False)
class Track:
    """A stream's samples: `times` (n,) in seconds and `values` (n, channels), of dtype object for strings."""

    spec: StreamSpec
    times: Floats
    values: NDArray[Any]

    def pick(self, labels: Sequence[str]) -> "Track":
        """These channels only, in this order."""
        columns = self.spec.columns(labels)

        def chosen(items: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(items[column] for column in columns) if items else ()

        spec = self.spec
        spec = replace(spec, labels=chosen(spec.labels), units=chosen(spec.units), kinds=chosen(spec.kinds))
        return Track(spec, self.times, self.values[:, columns])

    def between(self, start: float, stop: float) -> "Track":
        """The samples with start <= time < stop."""
        inside = (self.times >= start) & (self.times < stop)
        return Track(self.spec, self.times[inside], self.values[inside])


@dataclass(frozen=True, eq=False)
class Run:
    """One stream together with what the person was asked to do: the material of a calibration."""

    track: Track
    cues: Sequence[tuple[float, str]]

    def spans(self) -> Iterator[tuple[float, float, str]]:
        """Each cue as (start, stop, cue). A last cue other than `end` lasts to the last sample."""
        last = float(self.track.times[-1]) if len(self.track.times) else -np.inf
        stops = [time for time, _ in self.cues[1:]] + [last]
        for (start, cue), stop in zip(self.cues, stops, strict=False):
            if cue != END and stop > start:
                yield start, stop, cue
