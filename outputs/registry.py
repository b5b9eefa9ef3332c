"""Outputs by kind. A profile can name only these, so it never brings code."""

from collections.abc import Callable
from typing import Any

from outputs.base import Output
from outputs.bci2000 import Bci2000In, Bci2000Out
from outputs.katana import Katana
from outputs.keyboard import Keyboard
from outputs.pointer import Pointer
from outputs.qualiworld import QualiWorld
from outputs.trigger import Stimulator
from streams.errors import WingbeatError
from streams.files import validate

KINDS: dict[str, type[Output]] = {
    "keyboard": Keyboard,
    "pointer": Pointer,
    "qualiworld": QualiWorld,
    "bci2000-out": Bci2000Out,
    "bci2000-in": Bci2000In,
    "trigger": Stimulator,
    "katana": Katana,
}


def build(name: str, table: Any, place: str, record: Callable[[str], None]) -> Output:
    """The output that one table of a profile describes, not yet opened."""
    if not isinstance(table, dict):
        raise WingbeatError(f"{place} must be a table of settings. Write it as [outputs.{name}].")
    kind = next((str(value) for key, value in table.items() if key.lower() == "kind" and value), name)
    if (output := KINDS.get(kind.strip().lower().replace("_", "-"))) is None:
        raise WingbeatError(f"{place}: there is no output {kind!r}. Set `kind` to one of {', '.join(KINDS)}.")
    return output(validate(output.Settings, table, place), record)
