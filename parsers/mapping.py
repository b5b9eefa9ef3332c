"""A mapping is one parser as one person uses it. It is plain data, stored in profiles and in recordings."""

from typing import Any

from pydantic import Field

from parsers.base import Calibration, Parser, parser_blamed
from parsers.registry import parser_class
from streams.drills import Choice, choice_of, declared_for
from streams.files import Stored, validate
from streams.foreign.labels import is_numbered
from streams.foreign.roles import EEG, EMG
from streams.matching import Need
from streams.traits import Traits
from streams.vocabulary import Command


class Mapping(Stored):
    """`name` tells apart two uses of one parser, such as one for each hand; it defaults to the parser's."""

    parser: str
    name: str = ""
    settings: dict[str, Any] = Field(default_factory=dict)
    calibration: Calibration
    keys: dict[Command, Command] = Field(default_factory=dict)  # what the parser says -> the key it presses
    use_anyway: bool = False  # play with it although its calibration was no better than chance

    @property
    def key(self) -> str:
        """Unique within a profile."""
        return self.name or self.parser

    @property
    def choice(self) -> Choice:
        """The movement and side that it was calibrated for, which its name tells."""
        return choice_of(self.name)

    @property
    def playable(self) -> bool:
        """Whether `play` and `keys` use it."""
        return self.calibration.usable or self.use_anyway

    @property
    def commands(self) -> tuple[Command, ...]:
        """The keys that it can press."""
        return tuple(dict.fromkeys(self.keys.get(command, command) for command in self.calibration.commands))

    @property
    def need(self) -> Need:
        """Its stream: the one named in the settings, else the calibrated one, else one of the same type."""
        calibration = self.calibration
        if chosen := self.checked_settings().stream:
            return Need((chosen,), (), calibration.channels, (calibration.type,))
        return Need((calibration.stream,), self._types(), calibration.channels)

    def _types(self) -> tuple[str, ...]:
        """Muscles that were calibrated from an EDF file, which is typed EEG, come live in a stream of type EMG."""
        calibration, wanted = self.calibration, parser_class(self.parser).wants.types
        if wanted in ((EEG,), (EMG,)) and not is_numbered(calibration.channels):  # numbers fit any device
            return tuple(dict.fromkeys([calibration.type, *wanted]))
        return (calibration.type,)

    def checked_settings(self) -> Any:
        """The settings, validated by the parser's own class."""
        return validate(parser_class(self.parser).Settings, self.settings, f"The settings of {self.key}")

    def build(self, rate: float | None = None) -> Parser:
        """A fresh parser for a stream of this nominal rate."""
        parser = parser_class(self.parser)
        with parser_blamed(parser):
            return parser(self.checked_settings(), self.calibration, rate)

    def declared(self) -> Traits:
        """What its parser declares, by the parser's own commands, with this mapping's movement and side."""
        parser = parser_class(self.parser)
        with parser_blamed(parser):
            traits = parser.declared(self.checked_settings())
        return declared_for(traits, self.name, self.calibration.stream)

    def with_thresholds(self, thresholds: dict[Command, float]) -> "Mapping":
        """A copy that fires at these efforts."""
        merged = {**self.checked_settings().thresholds, **thresholds}
        others = {key: value for key, value in self.settings.items() if key.lower() != "thresholds"}
        chosen = {str(command): float(value) for command, value in merged.items()}
        changed = self.model_copy(update={"settings": {**others, "thresholds": chosen}})
        changed.checked_settings()
        return changed
