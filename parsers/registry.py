"""Parsers by name. A profile can name only what is built in or installed, so it never brings code."""

from importlib import import_module

from parsers.base import Parser
from streams.errors import WingbeatError

GROUP = "wingbeat.parsers"
BUILT_IN = {
    "finger": "parsers.finger:FingerParser",
    "myo-pose": "parsers.myo_pose:MyoPoseParser",
    "emg": "parsers.emg:EmgParser",
    "brain-switch": "parsers.eeg.brain_switch:BrainSwitchParser",
    "mu": "parsers.eeg.mu:MuParser",
    "imagery": "parsers.eeg.imagery:ImageryParser",
    "erd": "parsers.eeg.erd:ErdParser",
    "pointer": "parsers.pointer:PointerParser",
}


def _installed() -> dict[str, str]:
    from importlib.metadata import entry_points

    return {point.name.lower(): point.value for point in entry_points(group=GROUP)}


def parser_names() -> list[str]:
    """Built-in parsers first, then installed ones."""
    return list(BUILT_IN | _installed())


def parser_class(name: str) -> type[Parser]:
    """Import one parser. A broken plug-in affects only those who use it."""
    key = name.strip().lower()
    target = BUILT_IN.get(key) or _installed().get(key)
    if target is None:
        raise WingbeatError(
            f"There is no parser called {name!r}. Use one of {', '.join(parser_names())}, or install its package."
        )
    module, _, attribute = target.partition(":")
    try:
        found = getattr(import_module(module.strip()), attribute.strip())
    except Exception as error:
        raise WingbeatError(f"The parser {name} could not be loaded ({error!r}). Reinstall its package.") from error
    if not (isinstance(found, type) and issubclass(found, Parser)):
        raise WingbeatError(f"{target} is not a subclass of wingbeat.Parser. Correct the entry point of {name}.")
    return found
