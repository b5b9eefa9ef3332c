"""Wingbeat's public Python API. Names load on first use, which keeps the command line quick to start."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from parsers.base import Calibration, Check, Parser, Settings
    from streams.errors import WingbeatError
    from streams.matching import Need
    from streams.model import Run, StreamSpec, Track
    from streams.vocabulary import Action, Command, Press, Prompt, Steer

__version__ = "0.1.0"
__all__ = [
    "Action",
    "Calibration",
    "Check",
    "Command",
    "Need",
    "Parser",
    "Press",
    "Prompt",
    "Run",
    "Settings",
    "Steer",
    "StreamSpec",
    "Track",
    "WingbeatError",
]
_HOMES = ("streams.errors", "streams.vocabulary", "streams.model", "streams.matching", "parsers.base")


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'wingbeat' has no attribute {name!r}")
    return next(getattr(module, name) for module in map(import_module, _HOMES) if hasattr(module, name))
