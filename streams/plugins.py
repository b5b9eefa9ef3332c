"""Parsers, devices, outputs and games by name. Each is an entry point, Wingbeat's own included.

A profile can name only what is installed, so it never brings code.
"""

import sys
import tomllib
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Generic, TypeVar, cast

from streams.errors import Misuse, WingbeatError, log

T = TypeVar("T")


class PluginError(WingbeatError):
    """A fault in the code of a parser, device, output or game. The message names it, with the file and line."""


def blame(what: str, module: str, error: BaseException) -> PluginError:
    """Log the traceback, and tell the last line of the plug-in's own code that ran.

    `what` is such as "The parser wrist-tilt", and `module` is the name of the module that defines it.
    """
    log.error("%s failed", what, exc_info=error)
    frames = list(traceback.walk_tb(error.__traceback__))
    package = module.partition(".")[0]
    own = [pair for pair in frames if str(pair[0].f_globals.get("__name__")).partition(".")[0] == package]
    place, words = "", str(error)
    if isinstance(error, SyntaxError) and error.filename:
        place, words = f" in {error.filename}, line {error.lineno}", error.msg
    elif own:
        place = f" in {own[-1][0].f_code.co_filename}, line {own[-1][1]}"
    elif file := getattr(sys.modules.get(module), "__file__", None):  # it returned something of no use
        place = f" in {file}"
    if isinstance(error, Misuse):  # it holds its own remedy
        return PluginError(f"{what} failed{place}: {words}")
    return PluginError(
        f"{what} failed{place}: {type(error).__name__}: {words.rstrip('.')}. Correct it, or tell its author."
    )


@contextmanager
def blamed(what: str, module: str) -> Iterator[None]:
    """Run a plug-in's code. A `Misuse`, and any exception that is no `WingbeatError`, becomes a `PluginError`."""
    try:
        yield
    except Misuse as error:
        raise blame(what, module, error) from error
    except WingbeatError:
        raise
    except Exception as error:
        raise blame(what, module, error) from error


@cache
def _own(group: str) -> dict[str, str]:
    """Wingbeat's own entry points. A checkout reads them at their source: its installed copy is stale after a pull."""
    with suppress(OSError, KeyError, ValueError):
        project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
        if project["name"] == "wingbeat":
            return dict(project["entry-points"][group])
    from importlib.metadata import distribution

    return {point.name: point.value for point in distribution("wingbeat").entry_points.select(group=group)}


class Registry(Generic[T]):
    """The subclasses of `base` that are registered in one entry point group. Nothing is imported until it is used."""

    def __init__(self, group: str, noun: str, base: type, first: Sequence[str] = ()) -> None:
        """`first` is the order of preference; other names follow alphabetically."""
        self.group, self.noun, self._base, self._first = group, noun, base, tuple(first)
        self._built_in: dict[str, str] | None = None
        self.from_script: Callable[[], dict[str, type[T]]] = dict  # classes chosen by hand, which go before all others

    def built_in(self) -> dict[str, str]:
        """Wingbeat's own, as name and "module:Class". It is always the same table, so a test may add to it."""
        if self._built_in is None:
            self._built_in = self._ordered(_own(self.group))
        return self._built_in

    def targets(self) -> dict[str, str]:
        """All that are installed now, the built-in ones first. A plug-in cannot take a built-in one's name."""
        from importlib.metadata import entry_points

        own = self.built_in()
        others = {point.name.lower(): point.value for point in entry_points(group=self.group)}
        installed = own | self._ordered({name: target for name, target in others.items() if name not in own})
        return installed | {name: f"{cls.__module__}:{cls.__name__}" for name, cls in self.from_script().items()}

    def names(self) -> list[str]:
        """The names of `targets`."""
        return list(self.targets())

    def load(self, name: str) -> type[T]:
        """Import one, named in any letter case. A broken plug-in affects only those who use it."""
        key = name.strip().lower()
        if chosen := self.from_script().get(key):
            return chosen
        target = self.built_in().get(key) or self.targets().get(key)
        if target is None:
            raise WingbeatError(
                f"There is no {self.noun} called {name[:60]!r}. Use one of {', '.join(self.names())}, "
                "or install its package."
            )
        module, _, attribute = (part.strip() for part in target.partition(":"))
        try:
            found = getattr(import_module(module), attribute)
        except Exception as error:
            raise blame(f"The {self.noun} {key} could not be loaded: it", module, error) from error
        if not (isinstance(found, type) and issubclass(found, self._base)):
            raise PluginError(
                f"{target} is not a subclass of wingbeat.{self._base.__name__}. Correct the entry point of {key}."
            )
        return cast(type[T], found)

    def load_all(self) -> tuple[dict[str, type[T]], list[str]]:
        """Every one that loads, and a sentence for each that does not."""
        loaded, problems = {}, []
        for name in self.names():
            try:
                loaded[name] = self.load(name)
            except WingbeatError as error:
                problems.append(str(error))
        return loaded, problems

    def _ordered(self, targets: dict[str, str]) -> dict[str, str]:
        return {name: targets[name] for name in (*self._first, *sorted(targets)) if name in targets}
