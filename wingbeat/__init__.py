"""Wingbeat's public Python API. Names load on first use, which keeps the command line quick to start."""

import runpy
import sys
from importlib import import_module
from pathlib import Path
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


def _refuse_namesakes(*packages: str) -> None:
    """Run by its path, because `streams` may itself be the package that a user's file hides."""
    if not getattr(sys, "frozen", False):
        runpy.run_path(str(Path(__file__).parent.parent / "streams" / "namesakes.py"))["refuse_namesakes"](*packages)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'wingbeat' has no attribute {name!r}")
    return next(getattr(module, name) for module in map(import_module, _HOMES) if hasattr(module, name))


_refuse_namesakes("streams", "parsers", "levels")
import_module("streams")  # keeps the earlier names of this package's modules importable
