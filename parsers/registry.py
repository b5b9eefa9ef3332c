"""Parsers by name."""

from pydantic import ValidationError

from parsers.base import Parser, parser_blamed
from streams.plugins import Registry
from streams.traits import Traits

GROUP = "wingbeat.parsers"
_PREFERRED = ("finger", "myo-pose", "emg", "brain-switch", "mu", "imagery", "erd", "pointer", "fingers", "place")
PARSERS = Registry[Parser](GROUP, "parser", Parser, first=_PREFERRED)
BUILT_IN = PARSERS.built_in()


def parser_names() -> list[str]:
    """Built-in parsers first, then installed ones."""
    return PARSERS.names()


def parser_class(name: str) -> type[Parser]:
    """Import one parser. A broken plug-in affects only those who use it."""
    return PARSERS.load(name)


def default_traits(name: str) -> Traits:
    """What a parser declares before anybody has chosen its settings."""
    parser = parser_class(name)
    with parser_blamed(parser):
        try:
            settings = parser.Settings()
        except ValidationError:  # a setting has no default
            settings = None
        return parser.declared(settings)
