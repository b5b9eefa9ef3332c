"""Which parsers to offer for a device that was found, or for a stream that is already live."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from input.driver import Driver
from parsers.base import Parser
from parsers.registry import PARSERS, default_traits
from streams.errors import WingbeatError
from streams.matching import AmbiguousStream, Need
from streams.model import StreamSpec

_LOADING = threading.Lock()  # probes run side by side, and two threads that import one package can see it half made


def wanted() -> dict[str, Need]:
    """What each sound parser can read, in the order of preference. The log has the faulty ones."""
    with _LOADING:
        loaded, _ = PARSERS.load_all()
    return {name: parser.wants for name, parser in loaded.items() if _can_be_offered(name, parser)}


def _can_be_offered(name: str, parser: type[Parser]) -> bool:
    """The menu shows what each offered parser declares, and a fault in one must not cost the patient the others."""
    try:
        default_traits(name)
    except WingbeatError:
        return False
    return isinstance(getattr(parser, "wants", None), Need)


def is_named(name: str, declared: StreamSpec) -> bool:
    """Whether a live stream's name is that of a stream that a driver declares."""
    return fnmatchcase(name.casefold(), declared.name.casefold())


def for_device(driver: type[Driver], wants: dict[str, Need]) -> tuple[str, ...]:
    """The parsers that the driver names, then the others that fit one of its streams.

    A driver that names any has passed over the remaining built-in ones on purpose. Plug-ins it could not know.
    """
    named = [name for name in driver.parsers if name in wants]
    passed_over = PARSERS.built_in() if named else {}
    others = [name for name in wants if name not in named and name not in passed_over]
    return (*named, *(name for name in others if any(_may_fit(wants[name], spec) for spec in driver.streams)))


def for_stream(
    spec: StreamSpec, siblings: Sequence[StreamSpec], preferred: Sequence[str], wants: dict[str, Need]
) -> tuple[str, ...]:
    """Every parser that fits a live stream, the `preferred` first. `siblings` are its device's other streams."""
    fitting = [name for name, need in wants.items() if _fits(need, spec) and not _prefers_sibling(need, spec, siblings)]
    if not preferred:  # another program's header may say too little, and then the patient knows best
        fitting += [name for name, need in wants.items() if name not in fitting and _fits(need, spec, loosely=True)]
    return (*(name for name in preferred if name in fitting), *(name for name in fitting if name not in preferred))


def _fits(need: Need, spec: StreamSpec, loosely: bool = False) -> bool:
    return spec.has(need.channels) and need.choose([spec], loosely=loosely) is not None


def _may_fit(need: Need, declared: StreamSpec) -> bool:
    return _fits(need if declared.labels else replace(need, channels=()), declared)


def _prefers_sibling(need: Need, spec: StreamSpec, siblings: Sequence[StreamSpec]) -> bool:
    """A parser that names an armband's orientation is not also offered its gyroscope, just for being of that type."""
    try:
        return need.choose([spec, *siblings]) != 0
    except AmbiguousStream:
        return False
