"""All of a profile's parsers as one causal step, the same live and on a recording."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from parsers.base import Parser, parser_blamed
from parsers.fusion.arbiter import Arbiter, Notice
from parsers.fusion.settings import FusionSettings
from parsers.mapping import Mapping
from parsers.registry import parser_class
from parsers.units import Converter
from streams.errors import WingbeatError
from streams.files import validate
from streams.model import Floats, StreamSpec
from streams.stamps import without_strays
from streams.vocabulary import Action, Command, Press


class Pipeline:
    """Sources are addressed by `Mapping.key`. Not thread-safe: the caller holds a lock.

    An exception in a parser comes out as a `PluginError` that names it, with the file and line.
    """

    def __init__(self, mappings: Sequence[Mapping], fusion: dict[str, Any] | None = None, watch: bool = True) -> None:
        """With `watch` off, qualities are measured only if an action could depend on them."""
        self.mappings = {mapping.key: mapping for mapping in mappings}
        self.parsers: dict[str, Parser] = {}
        self.arbiter = Arbiter(mappings, validate(FusionSettings, fusion or {}, "The profile's [fusion] table"))
        self._watch = watch or self.arbiter.needed
        self._columns: dict[str, list[int]] = {}
        self._converters: dict[str, Converter | None] = {}
        self._specs: dict[str, StreamSpec] = {}
        self._classes = {mapping.key: parser_class(mapping.parser) for mapping in mappings}
        self._cue: tuple[float, str] | None = None

    def blamed(self, key: str) -> AbstractContextManager[None]:
        """The block runs code of this source's parser."""
        return parser_blamed(self._classes[key])

    def connect(self, key: str, spec: StreamSpec) -> None:
        """A source's stream has appeared or restarted: its parser starts afresh."""
        mapping = self.mappings[key]
        self._columns[key] = spec.columns(mapping.calibration.channels)
        self.parsers[key] = parser = mapping.build(spec.rate)
        self._specs[key], converter = spec, Converter(mapping.calibration, spec)
        self._converters[key] = converter if converter.needed else None
        if self._watch:
            self.arbiter.connect(key, spec, parser)
        if self._cue:
            with self.blamed(key):
                parser.cue(*self._cue)

    def feed(self, key: str, times: Floats, values: NDArray[Any]) -> list[Action]:
        """Samples of a connected source, with all its stream's channels. Returns the actions to carry out."""
        times, own = without_strays(times), np.asarray(values[:, self._columns[key]], dtype=np.float64)
        parser, converter = self.parsers[key], self._converters[key]
        ready = converter.step(times, own) if converter else (times, own)
        try:
            actions = [self._signed(key, action) for action in parser.step(*ready)]
        except Exception:
            with self.blamed(key):  # only now, as entering it would cost every sample some time
                raise
        return self.arbiter.feed(key, times, np.asarray(values, dtype=np.float64), actions) if self._watch else actions

    def tick(self, now: float) -> list[Action]:
        """Tell the time, so that a silent stream is noticed. Returns actions that were waiting for that stream."""
        return self.arbiter.tick(now) if self._watch else []

    def set_due(self, time: float, due: bool) -> None:
        """From this time on, the game does or does not await an action."""
        self.arbiter.set_due(time, due)

    def active(self, key: str) -> bool:
        """False while other sources give all of this one's commands."""
        return self.arbiter.active(key)

    def take_notices(self) -> list[Notice]:
        """The `quality` and `mode` events since the last call, each with its time."""
        notices, self.arbiter.notices = self.arbiter.notices, []
        return notices

    def cue(self, time: float, cue: str) -> None:
        """Pass a cue to every parser."""
        for error in self.offer_cue(time, cue).values():
            raise error

    def offer_cue(self, time: float, cue: str) -> dict[str, WingbeatError]:
        """As `cue`, but returns the failures by source, so that one parser's fault stops no other."""
        self._cue, refused = (time, cue), {}
        for key, parser in self.parsers.items():
            try:
                with self.blamed(key):
                    parser.cue(time, cue)
            except WingbeatError as error:
                refused[key] = error
        return refused

    def restart_fusion(self) -> None:
        """Forget all qualities and roles, after a fault in fusion. The parsers run on."""
        arbiter = Arbiter(list(self.mappings.values()), self.arbiter.settings)
        arbiter.take_dues(self.arbiter)
        for key, spec in self._specs.items():
            arbiter.connect(key, spec, self.parsers[key])
        self.arbiter = arbiter

    def _signed(self, key: str, action: Action) -> Action:
        """The action with its source, and with the key that the mapping gives to its command."""
        if isinstance(action, Press):
            command = Command(action.command)
            return replace(action, parser=key, command=self.mappings[key].keys.get(command, command))
        return replace(action, parser=key)
