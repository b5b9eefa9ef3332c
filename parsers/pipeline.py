"""All of a profile's parsers as one causal step, the same live and on a recording."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from parsers.base import Parser
from parsers.mapping import Mapping
from streams.model import Floats, StreamSpec
from streams.vocabulary import Action, Press


class Pipeline:
    """Sources are addressed by `Mapping.key`. Not thread-safe: the caller holds a lock."""

    def __init__(self, mappings: Sequence[Mapping], fusion: dict[str, Any] | None = None) -> None:
        self.mappings = {mapping.key: mapping for mapping in mappings}
        self.parsers: dict[str, Parser] = {}
        self._columns: dict[str, list[int]] = {}

    def connect(self, key: str, spec: StreamSpec) -> None:
        """A source's stream has appeared or restarted: its parser starts afresh."""
        mapping = self.mappings[key]
        self._columns[key] = spec.columns(mapping.calibration.channels)
        self.parsers[key] = mapping.build(spec.rate)

    def feed(self, key: str, times: Floats, values: NDArray[Any]) -> list[Action]:
        """Samples of a connected source, with all its stream's channels. Returns the actions to carry out."""
        mapping = self.mappings[key]
        actions = self.parsers[key].step(times, np.asarray(values[:, self._columns[key]], dtype=np.float64))
        return [
            replace(action, parser=key, command=mapping.keys.get(action.command, action.command))
            if isinstance(action, Press)
            else replace(action, parser=key)
            for action in actions
        ]

    def cue(self, time: float, cue: str) -> None:
        """Pass a cue to every parser."""
        for parser in self.parsers.values():
            parser.cue(time, cue)
