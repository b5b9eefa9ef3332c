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
    output = _from_script(kind) or _installed(kind, place)
    with blamed(f"The output {kind}", output.__module__):
        return output(validate(output.Settings, table, place), record)


def _plain(kind: str) -> str:
    return kind.strip().lower().replace("_", "-")


def _from_script(kind: str) -> type[Output] | None:
    """A class in `KINDS`. A script that puts one there has chosen it by hand, so it is taken as it is."""
    return globals().get("KINDS", {}).get(_plain(kind))


def _installed(kind: str, place: str) -> type[Output]:
    output = OUTPUTS.load(_registered(kind, place))
    if not any("hazardous" in vars(parent) for parent in output.__mro__ if parent is not Output):
        output.hazardous = True
    _check(output, kind)
    return output


def _registered(kind: str, place: str) -> str:
    names = OUTPUTS.names()
    for name in names:
        if _plain(name) == _plain(kind):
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
    """`KINDS` is the built-in outputs, which a script may add to. It imports them all, so it waits until asked for."""
    if name == "KINDS":
        globals()[name] = kinds = {kind: OUTPUTS.load(kind) for kind in OUTPUTS.built_in()}
        return kinds
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
