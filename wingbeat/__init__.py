"""Wingbeat's public Python API (docs/reference.md). Names load on first use, so the command line starts quickly."""

import runpy
import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from input.driver import Driver, DriverSettings, Unit
    from input.link import Link, Refused, Watchdog
    from outputs.base import ClickAt, Message, Mode, Output, OutputSettings
    from parsers.base import Calibration, Check, Parser, Settings, cued_commands
    from parsers.judging import validated
    from parsers.scoring import Tally, judged, score
    from parsers.trigger import Trigger, TriggerSettings
    from streams.errors import WingbeatError
    from streams.matching import Need
    from streams.model import Run, StreamSpec, Track
    from streams.movements import Animation, Movement
    from streams.traits import Traits
    from streams.vocabulary import Action, Command, Move, Press, Prompt, RightClick, Steer
    from wingbeat.reading.notebook import LoadedSession, load_session

__version__ = "0.2.0"

__all__ = [
    "Action",
    "Animation",
    "Calibration",
    "Check",
    "ClickAt",
    "Command",
    "Driver",
    "DriverSettings",
    "Link",
    "LoadedSession",
    "Message",
    "Mode",
    "Move",
    "Movement",
    "Need",
    "Output",
    "OutputSettings",
    "Parser",
    "Press",
    "Prompt",
    "Refused",
    "RightClick",
    "Run",
    "Settings",
    "Steer",
    "StreamSpec",
    "Tally",
    "Track",
    "Traits",
    "Trigger",
    "TriggerSettings",
    "Unit",
    "Watchdog",
    "WingbeatError",
    "cued_commands",
    "judged",
    "load_session",
    "score",
    "validated",
]

_HOMES = {
    "input.driver": ("Driver", "DriverSettings", "Unit"),
    "input.link": ("Link", "Refused", "Watchdog"),
    "outputs.base": ("ClickAt", "Message", "Mode", "Output", "OutputSettings"),
    "parsers.base": ("Calibration", "Check", "Parser", "Settings", "cued_commands"),
    "parsers.judging": ("validated",),
    "parsers.scoring": ("Tally", "judged", "score"),
    "parsers.trigger": ("Trigger", "TriggerSettings"),
    "streams.errors": ("WingbeatError",),
    "streams.matching": ("Need",),
    "streams.model": ("Run", "StreamSpec", "Track"),
    "streams.movements": ("Animation", "Movement"),
    "streams.traits": ("Traits",),
    "streams.vocabulary": ("Action", "Command", "Move", "Press", "Prompt", "RightClick", "Steer"),
    "wingbeat.reading.notebook": ("LoadedSession", "load_session"),
}
_ALWAYS_NEEDED = ("streams", "parsers", "levels")
# What a name needs besides, by the package that it comes from. A user's `game.py` is no obstacle to writing a parser.
_ALSO_NEEDED = {"input": ("input",), "outputs": ("outputs",), "wingbeat": ("recorder", "game", "assets")}


def _refuse_namesakes(*packages: str) -> None:
    """Run by its path, because `streams` may itself be the package that a user's file hides. No names means all."""
    if not getattr(sys, "frozen", False):
        namesakes = runpy.run_path(str(Path(__file__).parent.parent / "streams" / "namesakes.py"))
        namesakes["refuse_namesakes"](*packages)


def _is_the_command() -> bool:
    """Whether this import is the start of `wingbeat` or `python -m wingbeat`, which comes before any `main`."""
    program = sys.argv[0] if getattr(sys, "argv", None) else ""
    if program == "-m":  # Python is still looking for the module, whose name stands just before the arguments
        return sys.orig_argv[-len(sys.argv)] in ("wingbeat", "-mwingbeat")
    return Path(program).name in ("wingbeat", "wingbeat.exe")


def _load(name: str) -> Any:
    home = next((module for module, names in _HOMES.items() if name in names), None)
    if home is None:
        raise AttributeError(f"module 'wingbeat' has no attribute {name!r}")
    if needed := _ALSO_NEEDED.get(home.partition(".")[0]):
        _refuse_namesakes(*needed)
    globals()[name] = found = getattr(import_module(home), name)
    return found


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # with it in sight, a type checker would accept any misspelt name
    __getattr__ = _load

if _is_the_command():
    try:
        _refuse_namesakes()
    except ImportError as error:
        sys.exit(str(error))
else:
    _refuse_namesakes(*_ALWAYS_NEEDED)
import_module("streams")  # keeps the earlier names of this package's modules importable
