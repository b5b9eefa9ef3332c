"""Parsers by name."""

from parsers.base import Parser
from streams.plugins import Registry

GROUP = "wingbeat.parsers"
PARSERS = Registry[Parser](
    GROUP, "parser", Parser, first=("finger", "myo-pose", "emg", "brain-switch", "mu", "imagery", "erd", "pointer")
)
BUILT_IN = PARSERS.built_in()


def parser_names() -> list[str]:
    """Built-in parsers first, then installed ones."""
    return PARSERS.names()


def parser_class(name: str) -> type[Parser]:
    """Import one parser. A broken plug-in affects only those who use it."""
    return PARSERS.load(name)
