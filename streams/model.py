"""Streams as plain data, the same whether they come from LSL or from a file."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from streams.errors import WingbeatError
from streams.foreign.sites import site_of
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
    factors: tuple[float, ...] = ()  # each channel's `scaling_factor`, which gives its values their unit; or none
    # Of a stream as understood (streams/foreign/interpreter.py):
    scales: tuple[float, ...] = field(default=(), compare=False)  # what each sent value was multiplied by, or none
    guessed: bool = field(default=False, compare=False)  # whether its unit was found from its size, as for EEG
    sent_labels: tuple[str, ...] = field(default=(), compare=False)  # none if `labels` are as they were sent
    assumed: tuple[str, ...] = field(default=(), compare=False)  # a sentence for each thing that was assumed

    @property
    def owner(self) -> str:
        """The tag of the Wingbeat that started this stream for itself; empty if it is for anyone."""
        return owner_of(self.source_id)

    def has(self, labels: Sequence[str]) -> bool:
        """Whether every label is there, in any letter case."""
        return None not in self._find(labels)

    def columns(self, labels: Sequence[str]) -> list[int]:
        """The column of each label, in any letter case. An electrode is also found by its site: C3 as `EEG C3-REF`."""
        found = self._find(labels)
        if missing := [label for label, column in zip(labels, found, strict=True) if column is None]:
            raise WingbeatError(
                f"The stream {self.name} lacks the channels {', '.join(missing)}; it has {', '.join(self.labels)}. "
                "Use the device that was calibrated, or calibrate again."
            )
        return [column for column in found if column is not None]

    def _find(self, labels: Sequence[str]) -> list[int | None]:
        wanted = [plain_label(label) for label in labels]
        own, sent = (_first_columns(map(plain_label, names)) for names in (self.labels, self.sent_labels))
        for columns in (own, sent):
            if all(label in columns for label in wanted):
                return [columns[label] for label in wanted]
        sites = [site_of(label) for label in self.labels]
        alone = {site: column for column, site in enumerate(sites) if site and sites.count(site) == 1}
        return [own.get(label, alone.get(site_of(label))) for label in wanted]


def _first_columns(labels: Iterable[str]) -> dict[str, int]:
    return {label: column for column, label in reversed(list(enumerate(labels)))}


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

        def chosen(items: tuple[Any, ...]) -> Any:
            return tuple(items[column] for column in columns) if items else ()

        parts = ("labels", "units", "kinds", "factors", "scales", "sent_labels")
        spec = replace(self.spec, **{part: chosen(getattr(self.spec, part)) for part in parts})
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
