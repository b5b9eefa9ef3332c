"""Outputs by kind: the entry points of the group `wingbeat.outputs`, Wingbeat's own among them."""

from collections.abc import Callable

from outputs.base import Output, OutputSettings
from streams.errors import WingbeatError
from streams.files import validate
from streams.plugins import PluginError, Registry, blamed

OUTPUTS: Registry[Output] = Registry("wingbeat.outputs", "output", Output)


def build(name: str, table: object, place: str, record: Callable[[str], None]) -> Output:
    """The output that one table of a profile describes, not yet opened."""
    if not isinstance(table, dict):
        raise WingbeatError(f"{place} must be a table of settings. Write it as [outputs.{name}].")
    kind = next((str(value) for key, value in table.items() if key.lower() == "kind" and value), name)
    output = OUTPUTS.load(_registered(kind, place))
    _check(output, kind)
    with blamed(f"The output {kind}", output.__module__):
        return output(validate(output.Settings, table, place), record)


def _registered(kind: str, place: str) -> str:
    names = OUTPUTS.names()
    for name in names:
        if name.replace("_", "-") == kind.strip().lower().replace("_", "-"):
            return name
    raise WingbeatError(
        f"{place}: there is no output {kind!r}. Set `kind` to one of {', '.join(names)}, or install its package."
    )


def _check(output: type[Output], kind: str) -> None:
    where = f"The output {kind} ({output.__module__}.{output.__qualname__})"
    if not (isinstance(output.Settings, type) and issubclass(output.Settings, OutputSettings)):
        raise PluginError(f"{where} has Settings of another kind. Make them a subclass of wingbeat.OutputSettings.")
    if output.hazardous and output.__init__ is not Output.__init__:
        # Merely opening a serial port can raise its pins.
        raise PluginError(
            f"{where} is hazardous and has an __init__, which would run unarmed. Move that code to `open`, "
            "or set `hazardous = False` if the output can neither move nor stimulate anything."
        )


def __getattr__(name: str) -> dict[str, type[Output]]:
    """`KINDS` is every installed output that loads. Listing them imports them all, so it waits until asked for."""
    if name == "KINDS":
        return OUTPUTS.load_all()[0]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
